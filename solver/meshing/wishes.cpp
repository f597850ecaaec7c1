#include <splinefem/solver/meshing/wishes.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/control_net.hpp>

namespace splinefem::detail {
namespace {

/// A share of a cell that rounding cannot reach, nor a wish mean.
constexpr double hair = 1e-3;

/// Decides on the lines of one bundle.
class LineVote {
 public:
  LineVote(const MultiPatch& domain, const Strands& strands,
           const std::vector<Strands::Member>& members, double least_share)
      : domain_(domain), strands_(strands), members_(members), least_share_(least_share) {}

  struct Ballot {
    const SizeWish* wish;
    std::size_t member;
  };

  /// Adds the cuts after `from`, up to `to`.
  void divide(double from, double to, std::vector<Ballot> ballots,
              std::vector<double>& cuts) const {
    std::erase_if(ballots, [&](const Ballot& ballot) { return !wants_halves(ballot, from, to); });
    if (ballots.empty() || share_of(ballots) < least_share_) return cuts.push_back(to);
    divide(from, (from + to) / 2, ballots, cuts);
    divide((from + to) / 2, to, std::move(ballots), cuts);
  }

 private:
  bool wants_halves(const Ballot& ballot, double from, double to) const {
    const Strands::Member& member = members_[ballot.member];
    const int k = member.direction;
    const auto [low, high] =
        std::minmax({strands_.parameter(member, from), strands_.parameter(member, to)});
    const SizeWish& wish = *ballot.wish;
    const double margin = (high - low) * (wish.lower[k] == wish.upper[k] ? 0.5 : -hair);
    return (high - low) / 2 > wish.width[k] && wish.lower[k] - margin < high &&
           wish.upper[k] + margin > low;
  }

  /// Counted at the centres of equal bins.
  double share_of(const std::vector<Ballot>& ballots) const {
    const int bins = domain_.dimension() == 3 ? 16 : 64;
    const auto per_member = static_cast<std::size_t>(std::pow(bins, domain_.dimension() - 1));
    std::vector<bool> is_covered(members_.size() * per_member);
    for (const Ballot& ballot : ballots) {
      if (ballot.wish->needs_lines) return 1;
      const Patch& patch = domain_.patches()[ballot.wish->patch];
      IndexBox box;
      for (int k = 0, axis = 0; k < patch.dimension(); ++k) {
        if (k == members_[ballot.member].direction) continue;
        const KnotVector& knots = patch.knots(k);
        const auto bin = [&](double x) {
          return static_cast<int>(
              std::lround(bins * (x - knots.start()) / (knots.end() - knots.start())));
        };
        box.begin[axis] = bin(ballot.wish->lower[k]);
        box.end[axis++] = bin(ballot.wish->upper[k]);
      }
      for_each_index(box, [&](const Index& i) {
        is_covered[ballot.member * per_member + i[0] + std::size_t{1} * bins * i[1]] = true;
      });
    }
    return static_cast<double>(std::ranges::count(is_covered, true)) /
           static_cast<double>(is_covered.size());
  }

  const MultiPatch& domain_;
  const Strands& strands_;
  const std::vector<Strands::Member>& members_;
  double least_share_;
};

/// A parameter as a number of cells of a level.
double place_on(const DyadicAxis& axis, int level, double x) {
  const std::int64_t cell = axis.base_cell(x);
  const double from = axis.border(0, cell), to = axis.border(0, cell + 1);
  return std::ldexp(static_cast<double>(cell) + (x - from) / (to - from), level);
}

/// The cells of a level that a wish covers, and a margin of so many more.
IndexRun cells_under(const DyadicAxis& axis, int level, double lower, double upper, double margin) {
  return {std::max<std::int64_t>(std::floor(place_on(axis, level, lower) - margin + hair), 0),
          std::min<std::int64_t>(std::floor(place_on(axis, level, upper) + margin - hair),
                                 axis.cell_count(level) - 1)};
}

/// Splits the cells of one level that are too wide for a wish. Returns whether any was.
bool split_for(const SizeWish& wish, int dimension, int level, Splitter& splitter) {
  bool is_too_wide = false;
  std::array<IndexRun, 3> cells;
  for (int k = 0; k < dimension; ++k) {
    const DyadicAxis& axis = splitter.axis(wish.patch, k);
    const bool is_point = wish.lower[k] == wish.upper[k];
    const IndexRun own =
        cells_under(axis, level, wish.lower[k], wish.upper[k], is_point ? 2 * hair : 0);
    for (const std::int64_t cell : {own.first, own.last})
      is_too_wide |= axis.border(level, cell + 1) - axis.border(level, cell) > wish.width[k];

    // A B-spline of the next level needs room, and pairs of cells let the mesh be doubled.
    const double margin = (is_point ? wish.margin : 0) + (axis.degree() > 3 ? 0.5 : 0);
    cells[k] = cells_under(axis, level, wish.lower[k], wish.upper[k], margin);
    cells[k] = {cells[k].first / 2 * 2, cells[k].last / 2 * 2 + 1};
  }
  if (!is_too_wide) return false;
  for (std::int64_t z = cells[2].first; z <= cells[2].last; ++z) {
    for (std::int64_t y = cells[1].first; y <= cells[1].last; ++y) {
      for (std::int64_t x = cells[0].first; x <= cells[0].last; ++x)
        splitter.split(wish.patch, level, {x, y, z});
    }
  }
  return true;
}

}  // namespace

Strands::Cuts with_lines(const MultiPatch& domain, const Strands& strands, Strands::Cuts cuts,
                         std::span<const SizeWish> wishes, double least_share) {
  std::vector<std::vector<const SizeWish*>> on_patch(domain.patches().size());
  for (const SizeWish& wish : wishes) on_patch[wish.patch].push_back(&wish);
  for (std::size_t bundle = 0; bundle < cuts.size(); ++bundle) {
    const std::vector<Strands::Member>& members = strands.bundles()[bundle];
    std::vector<LineVote::Ballot> ballots;
    for (std::size_t member = 0; member < members.size(); ++member) {
      for (const SizeWish* wish : on_patch[members[member].patch])
        ballots.push_back({wish, member});
    }
    const LineVote vote(domain, strands, members, least_share);
    const std::vector<double> given = std::exchange(cuts[bundle], {0});
    for (std::size_t i = 1; i < given.size(); ++i)
      vote.divide(given[i - 1], given[i], ballots, cuts[bundle]);
  }
  return cuts;
}

void add_levels(const MultiPatch& domain, std::span<const SizeWish> wishes, LevelMesh& mesh) {
  Splitter splitter(domain, mesh);
  for (const SizeWish& wish : wishes) {
    int level = 0;
    while (split_for(wish, domain.dimension(), level, splitter)) ++level;
  }
}

}  // namespace splinefem::detail
