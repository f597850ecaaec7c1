#include <splinefem/solver/evaluation/sampler.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include <splinefem/assembly/forms/cell_loop.hpp>

namespace splinefem::detail {
namespace {

/// The share of a cell by which points move inward where the material varies, so that one which
/// jumps or vanishes on the cell's rim is read inside.
constexpr double nudge = 1e-9;
/// A Jacobian this far below that of the cell's centre counts as zero.
constexpr double singular = 1e-5;
/// Up to this share of it, the gradient of a component that need not be continuous is mostly error.
constexpr double nearly_singular = 0.5;

bool has_singular_corner(const Space& space, std::int64_t cell) {
  Tabulation table;
  space.tabulate(cell, std::vector<Point>{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {0.5, 0.5}}, 0, table);
  return std::ranges::min(table.weights) <= singular * table.weights.back();
}

void copy_point(const Samples& from, std::size_t source, Samples& to, std::size_t target,
                std::size_t first_array) {
  for (std::size_t a = first_array; a < from.arrays.size(); ++a) {
    const int width = from.arrays[a].components;
    std::copy_n(&from.arrays[a].values[source * width], width,
                &to.arrays[a].values[target * width]);
  }
}

}  // namespace

Quantities displacement_named(const std::string& name, int dimension) {
  return {{{{name, name, Output::Peak::magnitude}, {Physics::displacement()}}}, {}, dimension};
}

Sampler::Sampler(const Discretisation& discretisation, const Physics& physics,
                 Quantities quantities, const Coefficients& solution)
    : space_(discretisation.space().unfolded()),
      unfolded_(discretisation.space().unfold(solution)),
      solution_(unfolded_ ? *unfolded_ : solution),
      quantities_(std::move(quantities)),
      recovery_(quantities_.order() > 1 ? discretisation.recovery(physics, solution) : nullptr),
      has_jumping_component_(physics.has_jumping_component()) {}

Samples Sampler::tabulated(std::int64_t cell, std::span<const Point> reference,
                           std::vector<double>& jacobians) {
  std::vector<Point> points(reference.begin(), reference.end());
  points.push_back(space_.centre_of(cell));
  Tabulation table;
  space_.tabulate(cell, points, quantities_.order(), table);
  jacobians = table.weights;

  const auto exact = table.x;
  for (auto& x : table.x) {
    for (double& coordinate : x) {
      const double inside = coordinate + nudge * (x.back() - coordinate);
      coordinate = inside != coordinate ? inside : std::nextafter(coordinate, x.back());
    }
  }

  Samples samples = quantities_.zeros(reference.size());
  std::vector<std::int64_t> places(points.size(), -1);
  std::iota(places.begin(), places.end() - 1, 0);
  const Sweep sweep{
      .order = quantities_.order(), .input = &solution_, .visit = [&](const Batch& batch) {
        quantities_.store(recovery_ ? recovery_->improved(cell, points, batch) : batch, places,
                          samples);
      }};
  TableSweeper(sweep, space_.dimension())(table);
  for (int axis = 0; axis < space_.dimension(); ++axis) {
    for (std::size_t q = 0; q < reference.size(); ++q) samples.positions[q][axis] = exact[axis][q];
  }
  return samples;
}

// Derivatives have no value where the map is singular, so those of the cell's centre stand in.
Samples Sampler::at(std::int64_t cell, std::span<const Point> reference) {
  std::vector<double> jacobians, unused;
  Samples samples = tabulated(cell, reference, jacobians);
  for (std::size_t q = 0; q < reference.size(); ++q) {
    const double share = jacobians[q] / jacobians.back();
    const bool is_near =
        share < nearly_singular && has_jumping_component_ && has_singular_corner(space_, cell);
    if (share > singular && !is_near) continue;
    const Point centre = space_.centre_of(cell);
    copy_point(tabulated(cell, {&centre, 1}, unused), 0, samples, q, 1);
  }
  return samples;
}

Samples Sampler::on(const PointSet& points) {
  Samples samples = quantities_.zeros(points.size());
  if (points.size() == 0) return samples;
  std::vector<double> jacobians(points.size());
  points.sweep(solution_, quantities_.order(), quantities_.has_constant_coefficients() ? 0 : nudge,
               [&](const Batch& batch, std::span<const std::int64_t> places) {
                 quantities_.store(batch, places, samples);
                 for (int q = 0; q < batch.points.count; ++q) {
                   if (places[q] >= 0) jacobians[places[q]] = batch.weights[q];
                 }
               });

  // What the sweep has passed over looks singular too, and is tabulated cell by cell.
  const double small = singular * std::ranges::max(jacobians);
  std::set<std::int64_t> spoilt;
  for (std::size_t index = 0; index < jacobians.size() && has_jumping_component_; ++index) {
    if (jacobians[index] <= small) spoilt.insert(points[index].cell);
  }
  const auto is_wanted = [&](std::size_t index) {
    return jacobians[index] <= small || (!spoilt.empty() && spoilt.contains(points[index].cell));
  };
  for (std::size_t first = 0; first < points.size(); ++first) {
    if (!is_wanted(first)) continue;
    const std::int64_t cell = points[first].cell;
    std::vector<Point> run;
    for (std::size_t i = first; i < points.size() && is_wanted(i) && points[i].cell == cell; ++i)
      run.push_back(points[i].reference);
    const Samples part = at(cell, run);
    for (std::size_t q = 0; q < run.size(); ++q) {
      copy_point(part, q, samples, first + q, 0);
      samples.positions[first + q] = part.positions[q];
    }
    first += run.size() - 1;
  }
  return samples;
}

}  // namespace splinefem::detail
