#include <splinefem/solver/model/reshaping.hpp>

#include <algorithm>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/places/layout.hpp>

namespace splinefem::detail {
namespace {

/// A point on the chord of a hole is not in the body that has the curve.
bool keeps_points(const Problem& problem, const Outline& outline) {
  const double reach = 10 * tolerance_in(outline.bounds()) + outline.plan().slack / 4;
  const auto is_kept = [&](const auto& place) {
    constexpr std::array<Point, 9> steps{{{0, 0, 0},
                                          {1, 0, 0},
                                          {1, 1, 0},
                                          {0, 1, 0},
                                          {-1, 1, 0},
                                          {-1, 0, 0},
                                          {-1, -1, 0},
                                          {0, -1, 0},
                                          {1, -1, 0}}};
    return std::ranges::any_of(
        steps, [&](const Point& step) { return outline.contains(moved(place.at, reach, step)); });
  };
  return std::ranges::all_of(problem.probes, is_kept) &&
         std::ranges::all_of(problem.supports,
                             [&](const Support& one) {
                               return !is_point(one) || !one.points.empty() || is_kept(one);
                             }) &&
         std::ranges::all_of(problem.masses, is_kept) &&
         std::ranges::all_of(load_tables(problem), [&](const LoadTable& one) {
           return std::ranges::all_of(one.load->points, is_kept);
         });
}

}  // namespace

void replace_plan(Problem& problem, Plan plan) {
  CurveLayout layout = *problem.layout;
  layout.outline.emplace(std::make_shared<const Plan>(std::move(plan)));
  problem.layout = std::make_shared<const CurveLayout>(std::move(layout));
}

bool reshape(Problem& problem, const std::function<Plan()>& make) {
  try {
    const Outline outline(std::make_shared<const Plan>(make()));
    if (!keeps_points(problem, outline)) return false;
    replace_plan(problem, outline.plan());
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace splinefem::detail
