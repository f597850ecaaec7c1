#include <splinefem/assembly/cuts/cut_basis.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <unordered_map>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>

namespace splinefem::detail {
namespace {

/// The parts of a mesh, and after them the connected unions of parts in each split cell.
struct PartTree {
  struct Group {
    GridCell cell;
    int parent = -1;
  };

  explicit PartTree(const CutMesh& mesh) {
    for (const CutPart& part : mesh.parts()) add({part.cell});
    links.resize(levels.size());
    for (const CutLink& link : mesh.links()) add(link);
    for (auto level = std::ssize(levels) - 1; level > 0; --level) add_parents(level);
  }

  std::vector<Group> groups;
  std::vector<std::vector<int>> levels;     ///< their groups
  std::vector<std::vector<CutLink>> links;  ///< of groups, on the level of the finer one

 private:
  int add(const Group& group) {
    if (group.cell.level >= std::ssize(levels)) levels.resize(group.cell.level + 1);
    levels[group.cell.level].push_back(static_cast<int>(groups.size()));
    groups.push_back(group);
    return levels[group.cell.level].back();
  }
  void add(const CutLink& link) {
    links[std::max(groups[link.parts[0]].cell.level, groups[link.parts[1]].cell.level)].push_back(
        link);
  }

  void add_parents(std::ptrdiff_t level) {
    const std::vector<int>& members = levels[level];
    const auto place = [&](int group) {
      return std::ranges::lower_bound(members, group) - members.begin();
    };
    const auto is_inner = [&](const CutLink& link) {
      return groups[link.parts[0]].cell.parent() == groups[link.parts[1]].cell.parent();
    };
    DisjointSets unions(std::ssize(members));
    for (const CutLink& link : links[level]) {
      if (is_inner(link)) unions.join(place(link.parts[0]), place(link.parts[1]));
    }
    for (int k = 0; k < std::ssize(members); ++k) {
      const int first = members[unions.lowest(k)];
      const int parent =
          first == members[k] ? add({groups[first].cell.parent()}) : groups[first].parent;
      groups[members[k]].parent = parent;
    }
    for (CutLink link : links[level]) {
      if (is_inner(link)) continue;
      for (int& group : link.parts) {
        if (groups[group].cell.level == level) group = groups[group].parent;
      }
      add(link);
    }
  }
};

/// The coefficient of each B-spline of each group, in terms of those of the functions. A B-spline
/// whose piece of support lies wholly on its level has its own; one that leaks into a coarser part
/// inherits from the level before.
class SplinePieces {
 public:
  using Sum = std::vector<std::pair<int, double>>;

  SplinePieces(const PartTree& tree, int degree)
      : tree_(tree),
        order_(degree + 1),
        pieces_(std::ssize(tree.groups) * order_ * order_),
        leaks_(tree.groups.size() * order_ * order_),
        halving_{std::ldexp(1, -degree)} {
    for (int k = 1; k <= order_; ++k) halving_.push_back(halving_.back() * (order_ + 1 - k) / k);
    std::vector<int> leaking;
    for (const std::vector<CutLink>& links : tree.links) {
      for (const CutLink& link : links) follow(link, leaking);
    }
    for (const int slot : leaking) leaks_[pieces_.lowest(slot)] = true;
  }

  /// A piece is known by its lowest slot.
  int piece_of(int group, int spline) { return pieces_.lowest(group * order_ * order_ + spline); }
  bool leaks(int piece) const { return leaks_[piece]; }

  /// Of a piece that leaks, over pieces that do not.
  const Sum& inherited(int piece) {
    if (const auto known = sums_.find(piece); known != sums_.end()) return known->second;
    const auto& [cell, parent] = tree_.groups[piece / (order_ * order_)];
    const auto weight = [&](int axis, int own, int coarse) {
      const auto k = (cell.index[axis] & 1) + order_ - 1 + own - std::int64_t{2} * coarse;
      return k >= 0 && k <= order_ ? halving_[k] : 0;
    };
    std::map<int, double> sum;
    for (int spline = 0; spline < order_ * order_; ++spline) {
      const double share = weight(0, piece % order_, spline % order_) *
                           weight(1, piece / order_ % order_, spline / order_);
      if (share == 0) continue;
      const int source = piece_of(parent, spline);
      if (!leaks(source)) {
        sum[source] += share;
        continue;
      }
      for (const auto& [origin, value] : inherited(source)) sum[origin] += share * value;
    }
    return sums_[piece] = {sum.begin(), sum.end()};
  }

 private:
  void follow(const CutLink& link, std::vector<int>& leaking) {
    const auto [below, above] = link.parts;
    const int gap = tree_.groups[below].cell.level - tree_.groups[above].cell.level;
    const int along = link.axis == 0 ? 1 : order_, across = link.axis == 0 ? order_ : 1;
    for (int b = 0; b < order_; ++b) {
      for (int a = 0; a + 1 < order_; ++a) {
        const int upper = above * order_ * order_ + a * along + b * across;
        const int lower = below * order_ * order_ + (a + 1) * along + b * across;
        gap == 0 ? pieces_.join(lower, upper) : leaking.push_back(gap > 0 ? lower : upper);
      }
    }
  }

  const PartTree& tree_;
  int order_;
  DisjointSets pieces_;
  std::vector<bool> leaks_;
  std::vector<double> halving_;  ///< a B-spline, in those of the next level
  std::map<int, Sum> sums_;
};

}  // namespace

CutBasis::CutBasis(const CutMesh& mesh, int degree) {
  const PartTree tree(mesh);
  const int splines = (degree + 1) * (degree + 1);
  if (std::ssize(tree.groups) * splines > std::numeric_limits<int>::max())
    throw InputError("the mesh is too large for 32-bit indices; use fewer subdivisions");
  SplinePieces coefficients(tree, degree);
  std::vector<int> numbers(tree.groups.size() * splines, -1), pieces(splines);
  const auto number_of = [&](int piece) {
    if (numbers[piece] < 0) numbers[piece] = size_++;
    return numbers[piece];
  };

  std::unordered_multimap<double, int> by_checksum;
  std::vector<Share> shares;
  std::vector<int> places(numbers.size(), -1);
  for (int part = 0; part < std::ssize(mesh.parts()); ++part) {
    shares.clear();
    for (int spline = 0; spline < splines; ++spline)
      pieces[spline] = coefficients.piece_of(part, spline);
    const auto add_share = [&](int spline, int piece, double value) {
      int& place = places[number_of(piece)];
      if (place < 0) {
        place = static_cast<int>(functions_.size() - starts_.back());
        functions_.push_back(number_of(piece));
      }
      shares.push_back({spline, place, value});
    };
    const bool is_plain =
        std::ranges::none_of(pieces, [&](int piece) { return coefficients.leaks(piece); });
    for (int spline = 0; spline < splines; ++spline) {
      const int piece = pieces[spline];
      if (is_plain) {
        functions_.push_back(number_of(piece));
      } else if (!coefficients.leaks(piece)) {
        add_share(spline, piece, 1);
      } else {
        for (const auto& [origin, value] : coefficients.inherited(piece))
          add_share(spline, origin, value);
      }
    }
    for (const int function : std::span(functions_).subspan(starts_.back())) places[function] = -1;
    starts_.push_back(functions_.size());

    double checksum = 0;
    for (const auto& [spline, function, value] : shares)
      checksum += value * (spline + 0.37) * (function + 0.61);
    const auto [first, last] = by_checksum.equal_range(checksum);
    auto known = std::find_if(first, last,
                              [&](const auto& entry) { return patterns_[entry.second] == shares; });
    if (known == last) {
      known = by_checksum.emplace(checksum, static_cast<int>(patterns_.size()));
      patterns_.push_back(shares);
    }
    pattern_of_.push_back(known->second);
  }
}

}  // namespace splinefem::detail
