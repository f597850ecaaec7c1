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

/// Finds where a positive field jumps in one patch.
class JumpSearch {
 public:
  JumpSearch(const Field& field, const Patch& patch, int region)
      : field_({&field, 1}), patch_(patch), region_(region) {}

  /// The parameters of a jump between two others, by halving towards the larger change.
  std::optional<Point> between(Point from, Point to) {
    double first = log_at(from), last = log_at(to);
    for (int halving = 0; halving < 24; ++halving) {
      if (std::abs(last - first) < least_jump) return std::nullopt;
      const Point middle = detail::between(from, to, 0.5);
      const double value = log_at(middle);
      const bool is_before = std::abs(value - first) > std::abs(last - value);
      (is_before ? to : from) = middle;
      (is_before ? last : first) = value;
    }
    return from;
  }

 private:
  double log_at(const Point& parameters) {
    const Point x = patch_(parameters);
    field_.evaluate({1, {&x[0], &x[1], &x[2]}, {}, region_});
    return std::log(*field_.values(0));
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

}  // namespace

std::optional<std::string> smeared_jump(const Setup& setup) {
  const Unknown highest{0, {setup.physics.elastic.order(), 0, 0}};
  const Field& stiffness = setup.physics.elastic.terms.at({highest, highest});
  if (setup.patches() == nullptr || switches(stiffness).empty()) return std::nullopt;
  const int continuity = setup.problem.equation == Equation::kirchhoff ? 1 : 0;
  const PatchSpace& space = setup.patches()->space();
  for (const PatchBasis& basis : space.bases()) {
    const Patch& patch = space.domain().patches()[basis.region()];
    JumpSearch search(stiffness, patch, basis.region());
    for (int k = 0; k < basis.dimension(); ++k) {
      const std::optional<Point> jump = smeared_along(k, basis, continuity, search);
      if (!jump) continue;
      return message_at(
          setup.problem, "material",
          fmt::format("it jumps near {}, where the basis is too smooth to follow, so results "
                      "converge slowly; put the jump between patches, or on a knot with "
                      "basis.continuity = {}",
                      describe(patch(*jump), basis.dimension()), continuity));
    }
  }
  return std::nullopt;
}

}  // namespace splinefem::detail
