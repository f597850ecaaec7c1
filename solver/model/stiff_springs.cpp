#include <splinefem/solver/model/stiff_springs.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <splinefem/assembly/expression/evaluator.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// Times the stiffness of the plate as a whole.
constexpr double stiffest_point = 1e11, stiffest_edge = 1e12;
/// A stiffer wall, or spring on a rotation, is rigid within this share, and would lock the cells.
constexpr double stiffest_wall = 1e9, stiffest_turning = 1e8;

double largest_rigidity(const Problem& problem, const Physics& physics) {
  const Field& rigidity = physics.rigidity();
  double largest = 0;
  for (const auto& [region, at] : geometry_of(problem)->samples(100))
    largest = std::max(largest, values_at(rigidity, {1, {&at[0], &at[1], &at[2]}, {}, region})[0]);
  return largest;
}

}  // namespace

bool has_springs(const Problem& problem) {
  return std::ranges::any_of(problem.supports,
                             [](const Support& one) { return one.stiffness.has_value(); }) ||
         std::ranges::any_of(problem.boundaries, [](const Boundary& one) {
           return one.stiffness || one.rotational_stiffness;
         });
}

void limit_springs(Problem& problem, const Physics& physics, double size) {
  if (!has_springs(problem)) return;
  const double rigidity = largest_rigidity(problem, physics);
  for (Support& support : problem.supports) {
    const bool is_wall = !support.along.empty();
    const double unit = rigidity / std::pow(size, is_wall ? 1 : 0);
    const double most =
        (is_wall ? stiffest_wall : stiffest_point) * unit / std::pow(size, 2 * physics.order() - 2);
    if (support.stiffness && support.stiffness->constant() > most) support.stiffness.reset();
    if (support.rotational_stiffness.constant() > stiffest_turning * unit)
      support.rotational_stiffness = HUGE_VAL;
  }
  for (std::size_t k = 0; k < problem.boundaries.size(); ++k) {
    const auto check = [&](const std::optional<Field>& spring, const char* key, int power) {
      const double most = stiffest_edge * rigidity / std::pow(size, power);
      if (!spring || !(spring->constant() > most)) return;
      throw InputError(message_at(
          problem, fmt::format("boundary.{}.{}", k, key),
          fmt::format("is above {:.0e}, where rounding would spoil the solution; for a rigid edge, "
                      "give a type that holds it",
                      most)));
    };
    check(problem.boundaries[k].stiffness, "stiffness", 3);
    check(problem.boundaries[k].rotational_stiffness, "rotational_stiffness", 1);
  }
}

}  // namespace splinefem::detail
