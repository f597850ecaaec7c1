#include <splinefem/solver/analysis/material_jumps.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

constexpr int lines_across = 8, steps_along = 32;
constexpr double least_jump = 0.02;

/// Finds where a field jumps in one patch.
class JumpSearch {
 public:
  JumpSearch(const Field& field, const Patch& patch, int region)
      : field_({&field, 1}), patch_(patch), region_(region) {}

  /// The parameters of a jump between two others, by halving towards the larger change.
  std::optional<Point> between(Point from, Point to) {
    double first = value_at(from), last = value_at(to);
    const double least = least_jump * std::max(std::abs(first), std::abs(last));
    for (int halving = 0; halving < 24; ++halving) {
      if (std::abs(last - first) <= least) return std::nullopt;
      const Point middle = detail::between(from, to, 0.5);
      const double value = value_at(middle);
      const bool is_before = std::abs(value - first) > std::abs(last - value);
      (is_before ? to : from) = middle;
      (is_before ? last : first) = value;
    }
    return from;
  }

 private:
  double value_at(const Point& parameters) {
    const Point x = patch_(parameters);
    field_.evaluate({1, {&x[0], &x[1], &x[2]}, {}, region_});
    return *field_.values(0);
  }

  FieldEvaluator field_;
  const Patch& patch_;
  int region_;
};

bool can_follow(const KnotVector& knots, double parameter, int continuity) {
  return std::ranges::any_of(knots.breaks(), [&](double knot) {
    return std::abs(knot - parameter) < 1e-6 * (knots.end() - knots.start()) &&
           knots.degree() - knots.multiplicity(knot) <= continuity;
  });
}

std::optional<Point> smeared_along(int k, const PatchBasis& basis, int continuity,
                                   JumpSearch& search) {
  Index3 counts{1, 1, 1};
  std::fill_n(counts.begin(), basis.dimension(), lines_across);
  counts[k] = steps_along;
  const auto parameters = [&](const Index3& i) {
    Point point{};
    for (int a = 0; a < basis.dimension(); ++a) {
      const KnotVector& knots = basis.direction(a).knots;
      // An irrational offset keeps the lines off the knots.
      point[a] = std::lerp(knots.start(), knots.end(), (i[a] + std::sqrt(0.2)) / counts[a]);
    }
    return point;
  };
  std::optional<Point> found;
  for_each_index(counts, [&](const Index3& i) {
    Index3 next = i;
    if (found || ++next[k] == counts[k]) return;
    const auto jump = search.between(parameters(i), parameters(next));
    if (jump && !can_follow(basis.direction(k).knots, (*jump)[k], continuity)) found = jump;
  });
  return found;
}

/// A point at which the field jumps, other than on knots of at most this continuity.
std::optional<Point> smeared(const Field& field, const PatchSpace& space, int continuity) {
  if (switches(field).empty()) return std::nullopt;
  for (const PatchBasis& basis : space.bases()) {
    const Patch& patch = space.domain().patches()[basis.region()];
    JumpSearch search(field, patch, basis.region());
    for (int k = 0; k < basis.dimension(); ++k) {
      if (const auto jump = smeared_along(k, basis, continuity, search)) return patch(*jump);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> smeared_jump(const Setup& setup) {
  if (setup.patches() == nullptr) return std::nullopt;
  const PatchSpace& space = setup.patches()->space();
  const Physics& physics = setup.physics;
  const auto warning = [&](const Point& at, const std::string& remedy) {
    return message_at(
        setup.problem, "material",
        fmt::format("it jumps near {}, where the basis cannot follow, so results converge "
                    "slowly; put the jump between patches, or on a knot{}",
                    describe(at, space.dimension()), remedy));
  };
  const Unknown highest{0, {physics.elastic.order(), 0, 0}};
  const int continuity = setup.problem.equation == Equation::kirchhoff ? 1 : 0;
  if (const auto at = smeared(physics.elastic.terms.at({highest, highest}), space, continuity)) {
    return warning(*at, fmt::format(" with basis.continuity = {}", continuity));
  }
  // These leave the solution smooth, but the Gauss rule misses them inside a cell.
  const bool has_mass = setup.problem.analysis == Analysis::modes;
  for (const Field& field : {physics.bedding, has_mass ? physics.mass.terms.at({}) : Field()}) {
    if (const auto at = smeared(field, space, space.degree())) return warning(*at, "");
  }
  return std::nullopt;
}

}  // namespace splinefem::detail
