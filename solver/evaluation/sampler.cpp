#include <splinefem/solver/evaluation/sampler.hpp>

#include <algorithm>
#include <cassert>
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
        quantities_.store(recovery_ ? recovery_->improved(cell, points, batch) : batch, 0, places,
                          {&samples, 1});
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
  mend(points, swept(points, solution_, {&samples, 1}), samples);
  return samples;
}

std::vector<double> Sampler::swept(const PointSet& points, const Coefficients& input,
                                   std::span<Samples> each) {
  std::vector<double> jacobians(points.size());
  if (points.size() == 0) return jacobians;
  points.sweep(input, quantities_.order(), quantities_.has_constant_coefficients() ? 0 : nudge,
               [&](const Batch& batch, std::span<const std::int64_t> places) {
                 quantities_.store(batch, solution_.components, places, each);
                 for (int q = 0; q < batch.points.count; ++q) {
                   if (places[q] >= 0) jacobians[places[q]] = batch.weights[q];
                 }
               });
  return jacobians;
}

bool Sampler::mend(const PointSet& points, std::span<const double> jacobians, Samples& samples) {
  if (jacobians.empty()) return false;
  // What the sweep has passed over looks singular too, and is tabulated cell by cell.
  const double small = singular * std::ranges::max(jacobians);
  if (std::ranges::min(jacobians) > small) return false;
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
  return true;
}

Samplers::Samplers(const Discretisation& discretisation, const Physics& physics,
                   const Quantities& quantities, std::span<const Coefficients* const> solutions) {
  assert(!solutions.empty());
  for (const Coefficients* solution : solutions)
    each_.emplace_back(discretisation, physics, quantities.copy(), *solution);
  if (each_.size() == 1) return;
  const Coefficients& first = each_.front().solution_;
  bundle_.emplace(first.functions, first.components * static_cast<int>(each_.size()));
  double* entry = bundle_->values.data();
  for (auto function = first.functions.begin; function < first.functions.end; ++function) {
    for (const Sampler& sampler : each_) {
      for (int c = 0; c < first.components; ++c) *entry++ = sampler.solution_(function, c);
    }
  }
}

void Samplers::stop_recovering() {
  for (Sampler& sampler : each_) sampler.stop_recovering();
}

const std::vector<Samples>& Samplers::on(const PointSet& points) {
  Sampler& first = each_.front();
  if (samples_.empty()) samples_.assign(each_.size(), first.quantities().zeros(0));
  for (Samples& samples : samples_) {
    samples.positions.resize(points.size());
    for (Samples::Array& array : samples.arrays)
      array.values.resize(points.size() * array.components);
  }
  const std::vector<double> jacobians =
      first.swept(points, bundle_ ? *bundle_ : first.solution_, samples_);
  for (std::size_t k = 0; k < each_.size(); ++k) {
    if (!each_[k].mend(points, jacobians, samples_[k])) break;
  }
  return samples_;
}

const std::vector<Samples>& Samplers::matched(const PointSet& points) {
  bool is_whole = false;
  each_.front().space().match(
      points, [&](const PointSet& own, std::span<const std::int64_t> places) {
        on(own);
        is_whole = places.size() == points.size();
        if (is_whole) return;
        if (gathered_.empty() || gathered_.front().positions.size() != points.size())
          gathered_.assign(each_.size(), each_.front().quantities().zeros(points.size()));
        for (std::size_t k = 0; k < each_.size(); ++k) {
          for (std::size_t q = 0; q < places.size(); ++q)
            copy_point(samples_[k], q, gathered_[k], places[q], 0);
        }
      });
  return is_whole ? samples_ : gathered_;
}

}  // namespace splinefem::detail
