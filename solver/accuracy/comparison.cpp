#include <splinefem/solver/accuracy/comparison.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include <Eigen/Core>
#include <Eigen/LU>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Outputs in pairs, a strain and its stress, whose products sum to the density of energy.
std::vector<Output> energy_pairs(const Physics& physics) {
  const auto of = [](const Unknown& unknown) {
    Operator derivative = Operator::unknown(unknown.component);
    for (int axis = 0; axis < 3; ++axis) {
      for (int k = 0; k < unknown.derivative[axis]; ++k) derivative = derivative.derivative(axis);
    }
    return derivative;
  };
  // The displacement comes first, as in all samples.
  std::map<Unknown, Operator> stresses{{{}, abs(physics.foundation) * Physics::displacement()}};
  for (const auto& [pair, coefficient] : physics.elastic.terms)
    stresses[pair.first] += coefficient * of(pair.second);
  std::vector<Output> pairs;
  for (const auto& [strain, stress] : stresses) {
    pairs.push_back({{}, {of(strain)}});
    pairs.push_back({{}, {stress}});
  }
  return pairs;
}

/// The samples of all rungs at the points of one zone.
struct ZonePoints {
  const Samples &fine, &coarse, &own;
  const Samples *coarsest, *raw;
  std::span<const std::int64_t> indices;
  std::span<const Point> references;

  std::size_t size() const { return indices.size(); }
  double of(const Samples& samples, Column column, std::size_t point) const {
    const Samples::Array& array = samples.arrays[column.array];
    return array.values[indices[point] * array.components + column.component];
  }
  double difference(Column column, std::size_t point) const {
    return of(fine, column, point) - of(coarse, column, point);
  }
  double lower_difference(Column column, std::size_t point) const {
    return coarsest == nullptr ? 0 : of(coarse, column, point) - of(*coarsest, column, point);
  }
};

/// From the affine map that fits the points best.
Zone shape_of(const ZonePoints& points, ReferenceCell cell) {
  using Eigen::Vector3d;
  const auto position = [&](std::size_t q) {
    return Vector3d::Map(points.coarse.positions[points.indices[q]].data());
  };
  const Vector3d middle = Vector3d::Map(cell.centre().data());
  Vector3d shift = Vector3d::Zero();
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero(), spreads = Eigen::Matrix3d::Zero();
  for (std::size_t q = 0; q < points.size(); ++q) {
    const Vector3d step = Vector3d::Map(points.references[q].data()) - middle;
    shift += (position(q) - position(0)) / static_cast<double>(points.size());
    moments += (position(q) - position(0)) * step.transpose();
    spreads += step * step.transpose();
  }
  for (int k = cell.dimension; k < 3; ++k) moments(k, k) = spreads(k, k) = 1;
  const Eigen::Matrix3d jacobian = moments * spreads.inverse();

  Zone zone{.measure = std::abs(jacobian.determinant()) / (cell.is_simplex ? 2 : 1)};
  // The least of its heights.
  zone.width = 1 / jacobian.inverse().topRows(cell.dimension).rowwise().norm().maxCoeff();
  Vector3d::Map(zone.centre.data()) = position(0) + shift;
  zone.box = {zone.centre, zone.centre};
  for (int corner = 0; corner < 1 << cell.dimension; ++corner) {
    const Point reference{1.0 * (corner & 1), 1.0 * (corner >> 1 & 1), 1.0 * (corner >> 2)};
    if (!cell.contains(reference)) continue;
    const Vector3d step = jacobian * (Vector3d::Map(reference.data()) - middle);
    extend(zone.box, moved(zone.centre, 1, {step[0], step[1], step[2]}));
    zone.diameter = std::max(zone.diameter, 2 * step.norm());
  }
  return zone;
}

Zone shape_of(const Space::Frame& frame) {
  const Point sides = difference(frame.box.upper, frame.box.lower);
  return {between(frame.box.lower, frame.box.upper, 0.5), frame.box, frame.measure, norm(sides),
          std::min(sides[0], sides[1])};
}

/// The sum of the products of two tables, each less its means along one direction of a grid.
double varying_product(std::span<const double> a, std::span<const double> b, std::size_t count,
                       std::size_t stride) {
  double sum = 0;
  for (std::size_t block = 0; block < a.size(); block += count * stride) {
    for (std::size_t first = block; first < block + stride; ++first) {
      double of_a = 0, of_b = 0;
      for (std::size_t q = first; q < first + count * stride; q += stride) {
        of_a += a[q];
        of_b += b[q];
        sum += a[q] * b[q];
      }
      sum -= of_a * of_b / static_cast<double>(count);
    }
  }
  return sum;
}

Point on_nearest_rim(Point reference, ReferenceCell cell, int count) {
  if (cell.is_simplex) {
    if (reference[0] + reference[1] < 1.0 / count) return {0, 0, 0};
    if (std::max(reference[0], reference[1]) > 1 - 1.0 / count)
      return {std::round(reference[0]), std::round(reference[1]), 0};
    return reference;
  }
  for (double& t : reference) t = std::min(t, 1 - t) < 1.0 / count ? std::round(t) : t;
  return reference;
}

EnergyGap energy_gap(const ZonePoints& points, std::size_t pairs, ReferenceCell cell, int count,
                     double measure) {
  const double weight = measure / static_cast<double>(points.size());
  EnergyGap gap;
  std::vector<double> strains(points.size()), stresses(points.size()), density(points.size());
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const Column strain{2 * pair}, stress{2 * pair + 1};
    for (std::size_t q = 0; q < points.size(); ++q) {
      strains[q] = points.difference(strain, q);
      stresses[q] = points.difference(stress, q);
      density[q] += strains[q] * stresses[q];
      gap.energy += weight * strains[q] * stresses[q];
      gap.lower_energy +=
          weight * points.lower_difference(strain, q) * points.lower_difference(stress, q);
      gap.own_energy +=
          weight * points.of(points.own, strain, q) * points.of(points.own, stress, q);
    }
    for (int k = 0, stride = 1; k < cell.dimension && !cell.is_simplex; ++k, stride *= count)
      gap.variation[k] += weight * varying_product(strains, stresses, count, stride);
  }
  gap.energy = std::abs(gap.energy);
  gap.hottest = on_nearest_rim(
      points.references[std::ranges::max_element(density) - density.begin()], cell, count);
  return gap;
}

ValueGap value_gap(const ZonePoints& points, Column column) {
  const double share = 1 / static_cast<double>(points.size());
  ValueGap gap{.low = HUGE_VAL, .high = -HUGE_VAL};
  for (std::size_t q = 0; q < points.size(); ++q) {
    const double value = points.of(points.own, column, q);
    gap.mean += share * points.difference(column, q);
    gap.lower_mean += share * points.lower_difference(column, q);
    const double change = points.raw == nullptr ? 0
                                                : points.of(points.fine, column, q) -
                                                      points.of(*points.raw, column, q);
    gap.smoothing += share * change;
    gap.roughness += share * change * change;
    gap.low = std::min(gap.low, value);
    gap.high = std::max(gap.high, value);
    gap.magnitude += share * std::abs(value);
  }
  for (std::size_t q = 0; q < points.size(); ++q) {
    const double deviation = points.difference(column, q) - gap.mean;
    gap.deviation += share * deviation * deviation;
    gap.largest = std::max(gap.largest, std::abs(deviation));
    gap.lower_largest =
        std::max(gap.lower_largest, std::abs(points.lower_difference(column, q) - gap.lower_mean));
  }
  gap.smoothing = std::abs(gap.smoothing);
  gap.roughness = std::sqrt(gap.roughness);
  gap.deviation = std::sqrt(gap.deviation);
  return gap;
}

/// The points of a set in the order of their cells, which follow each other and have equally many.
struct ByCell {
  std::int64_t first_cell;
  std::size_t per_cell;
  std::vector<std::int64_t> indices;
  std::vector<Point> references;

  ByCell(const PointSet& points, std::size_t per_cell)
      : first_cell(points[0].cell),
        per_cell(per_cell),
        indices(points.size()),
        references(points.size()) {
    std::vector<std::size_t> filled(points.size() / per_cell);
    for (std::size_t index = 0; index < points.size(); ++index) {
      const CellPoint point = points[index];
      const std::size_t cell = point.cell - first_cell;
      references[cell * per_cell + filled[cell]] = point.reference;
      indices[cell * per_cell + filled[cell]++] = static_cast<std::int64_t>(index);
    }
  }
};

}  // namespace

Samples sample_matched(Sampler& sampler, const PointSet& points) {
  Samples all;
  sampler.space().match(points, [&](const PointSet& own, std::span<const std::int64_t> places) {
    Samples part = sampler.on(own);
    if (places.size() == points.size()) return void(all = std::move(part));
    if (all.arrays.empty()) all = sampler.quantities().zeros(points.size());
    for (std::size_t a = 0; a < part.arrays.size(); ++a) {
      const std::size_t width = part.arrays[a].components;
      for (std::size_t q = 0; q < places.size(); ++q)
        std::copy_n(&part.arrays[a].values[q * width], width,
                    &all.arrays[a].values[places[q] * width]);
    }
  });
  return all;
}

ZoneGaps compare(const Physics& physics, const std::vector<Output>& outputs, const Rivals& rivals) {
  const Space& space = rivals.coarse.basis->space();
  const ReferenceCell cell = space.reference_cell();
  const int count = cell.dimension == 3 || cell.is_simplex || space.degree() < 4 ? 4 : 6;

  std::vector<Output> sampled = energy_pairs(physics);
  const std::size_t pairs = sampled.size() / 2;
  sampled.insert(sampled.end(), outputs.begin(), outputs.end());
  const auto derived = outputs.empty() ? std::vector<DerivedOutput>() : physics.derived_outputs;
  ZoneGaps found{
      std::vector<Zone>(space.cell_count()), std::vector<EnergyGap>(space.cell_count()), {}, {}};
  for (std::size_t array = 2 * pairs; array < sampled.size() + derived.size(); ++array) {
    const int width =
        array < sampled.size() ? static_cast<int>(sampled[array].components.size()) : 1;
    for (int component = 0; component < width; ++component)
      found.columns.push_back({array, component});
  }
  found.values.resize(found.zones.size() * found.columns.size());

  on_every_rank([&] {
    const auto sampler_of = [&](const WholeSolution& solution) {
      return Sampler(*solution.basis, physics, {sampled, derived, cell.dimension},
                     solution.coefficients);
    };
    Sampler fine = sampler_of(rivals.fine), coarse = sampler_of(rivals.coarse);
    std::optional<Sampler> coarsest;
    if (rivals.coarsest) coarsest.emplace(sampler_of(*rivals.coarsest));
    // Recovery blurs a sharp peak alike on all rungs, which their differences do not show.
    std::optional<Sampler> raw;
    if (!outputs.empty() && fine.recovers()) raw.emplace(sampler_of(rivals.fine)).stop_recovering();

    space.spread(space.share(this_rank(), rank_count()), count, [&](const PointSet& points) {
      const Samples upper = sample_matched(fine, points), middle = coarse.on(points),
                    lower = coarsest ? sample_matched(*coarsest, points) : Samples(),
                    unsmoothed = raw ? sample_matched(*raw, points) : Samples();
      const ByCell sorted(points, static_cast<std::size_t>(std::pow(count, cell.dimension)));
      for (std::size_t first = 0; first < points.size(); first += sorted.per_cell) {
        const std::size_t zone = sorted.first_cell + first / sorted.per_cell;
        const ZonePoints here{upper,
                              middle,
                              rivals.reports_coarse ? middle : upper,
                              coarsest ? &lower : nullptr,
                              raw ? &unsmoothed : nullptr,
                              std::span(sorted.indices).subspan(first, sorted.per_cell),
                              std::span(sorted.references).subspan(first, sorted.per_cell)};
        const auto frame = space.frame_of(static_cast<std::int64_t>(zone));
        found.zones[zone] = frame ? shape_of(*frame) : shape_of(here, cell);
        found.energies[zone] = energy_gap(here, pairs, cell, count, found.zones[zone].measure);
        for (std::size_t c = 0; c < found.columns.size(); ++c)
          found.values[zone * found.columns.size() + c] = value_gap(here, found.columns[c]);
      }
    });
  });
  share_records(found.zones);
  share_records(found.energies);
  share_records(found.values);
  // The caller's samples have no pairs.
  for (Column& column : found.columns) column.array -= 2 * pairs;
  return found;
}

}  // namespace splinefem::detail
