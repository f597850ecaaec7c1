#include <splinefem/solver/accuracy/comparison.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>

#include <Eigen/Core>
#include <Eigen/LU>

#include <splinefem/assembly/machine/pack.hpp>
#include <splinefem/assembly/machine/simd.hpp>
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

constexpr std::size_t most_points_in_a_zone = 64;
using ZoneValues = std::array<double, most_points_in_a_zone>;

/// The samples of all rungs at the points of one zone.
struct ZonePoints {
  const Samples &fine, &coarse, &own;
  const Samples &coarsest, &raw;  ///< `coarse` and `fine` again, where there are none
  std::span<const std::int64_t> indices;
  std::span<const Point> references;
  bool is_run;  ///< whether the indices follow each other

  std::size_t size() const { return indices.size(); }
  /// In the samples themselves, or else in `copy`.
  const double* of(const Samples& samples, Column column, ZoneValues& copy) const {
    const Samples::Array& array = samples.arrays[column.array];
    if (is_run && array.components == 1) return &array.values[indices.front()];
    for (std::size_t q = 0; q < size(); ++q)
      copy[q] = array.values[indices[q] * array.components + column.component];
    return copy.data();
  }
};

/// One column of ZonePoints, to read `Width` points at a time.
template <int Width>
class ZoneColumn {
 public:
  using Some = Pack<Width>;

  ZoneColumn(const ZonePoints& points, Column column)
      : fine_(points.of(points.fine, column, copies_[0])),
        coarse_(points.of(points.coarse, column, copies_[1])),
        coarsest_(&points.coarsest == &points.coarse
                      ? coarse_
                      : points.of(points.coarsest, column, copies_[2])),
        raw_(&points.raw == &points.fine ? fine_ : points.of(points.raw, column, copies_[3])),
        own_(&points.own == &points.fine ? fine_ : coarse_) {}
  ZoneColumn(const ZoneColumn&) = delete;
  ZoneColumn& operator=(const ZoneColumn&) = delete;

  Some own(std::size_t q) const { return Some::at(own_ + q); }
  Some difference(std::size_t q) const { return Some::at(fine_ + q) - Some::at(coarse_ + q); }
  Some lower_difference(std::size_t q) const {
    return Some::at(coarse_ + q) - Some::at(coarsest_ + q);
  }
  Some smoothing(std::size_t q) const { return Some::at(fine_ + q) - Some::at(raw_ + q); }

 private:
  std::array<ZoneValues, 4> copies_;
  const double *fine_, *coarse_, *coarsest_, *raw_, *own_;
};

/// From the affine map that fits the points best.
Zone shape_of(const ZonePoints& points, std::span<const Point> positions, ReferenceCell cell) {
  using Eigen::Vector3d;
  const auto position = [&](std::size_t q) {
    return Vector3d::Map(positions[points.indices[q]].data());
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

template <int Width>
EnergyGap energy_gap(const ZonePoints& points, std::size_t pairs, ReferenceCell cell, int count,
                     double measure) {
  const std::size_t size = points.size();
  const double weight = measure / static_cast<double>(size);
  EnergyGap gap;
  Pack<Width> energy{}, lower{}, own{};
  ZoneValues strains, stresses, density{};
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const ZoneColumn<Width> strain(points, {2 * pair}), stress(points, {2 * pair + 1});
    for (std::size_t q = 0; q < size; q += Width) {
      const Pack<Width> product = strain.difference(q) * stress.difference(q);
      strain.difference(q).store(&strains[q]);
      stress.difference(q).store(&stresses[q]);
      (Pack<Width>::at(&density[q]) + product).store(&density[q]);
      energy += product;
      lower += strain.lower_difference(q) * stress.lower_difference(q);
      own += strain.own(q) * stress.own(q);
    }
    for (int k = 0, stride = 1; k < cell.dimension && !cell.is_simplex; ++k, stride *= count)
      gap.variation[k] +=
          weight * varying_product(std::span(strains).first(size), stresses, count, stride);
  }
  gap.energy = std::abs(weight * energy.sum());
  gap.lower_energy = weight * lower.sum();
  gap.own_energy = weight * own.sum();
  gap.hottest = on_nearest_rim(
      points
          .references[std::max_element(density.begin(), density.begin() + size) - density.begin()],
      cell, count);
  return gap;
}

template <int Width>
ValueGap value_gap(const ZonePoints& points, Column which) {
  using Some = Pack<Width>;
  const ZoneColumn<Width> column(points, which);
  const double share = 1 / static_cast<double>(points.size());
  Some sum{}, lower_sum{}, magnitude{}, low = column.own(0), high = low;
  for (std::size_t q = 0; q < points.size(); q += Width) {
    sum += column.difference(q);
    lower_sum += column.lower_difference(q);
    low = min(low, column.own(q));
    high = max(high, column.own(q));
    magnitude += abs(column.own(q));
  }
  ValueGap gap{.mean = share * sum.sum(),
               .lower_mean = share * lower_sum.sum(),
               .low = low.least(),
               .high = high.greatest(),
               .magnitude = share * magnitude.sum()};

  Some squares{}, largest{}, lower_largest{};
  for (std::size_t q = 0; q < points.size(); q += Width) {
    const Some deviation = column.difference(q) + -gap.mean;
    squares += deviation * deviation;
    largest = max(largest, abs(deviation));
    lower_largest = max(lower_largest, abs(column.lower_difference(q) + -gap.lower_mean));
  }
  gap.deviation = std::sqrt(share * squares.sum());
  gap.largest = largest.greatest();
  gap.lower_largest = lower_largest.greatest();
  if (&points.raw == &points.fine) return gap;

  Some change{}, roughness{};
  for (std::size_t q = 0; q < points.size(); q += Width) {
    change += column.smoothing(q);
    roughness += column.smoothing(q) * column.smoothing(q);
  }
  gap.smoothing = std::abs(share * change.sum());
  gap.roughness = std::sqrt(share * roughness.sum());
  return gap;
}

template <int Width>
void fill_in(const ZonePoints& points, std::size_t pairs, ReferenceCell cell, int count,
             std::size_t zone, ZoneGaps& gaps) {
  vectorised([&](auto) {
    gaps.energies[zone] = energy_gap<Width>(points, pairs, cell, count, gaps.zones[zone].measure);
    for (std::size_t c = 0; c < gaps.columns.size(); ++c)
      gaps.values[zone * gaps.columns.size() + c] = value_gap<Width>(points, gaps.columns[c]);
  });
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

std::vector<ZoneGaps> compare(const Physics& physics, const std::vector<Output>& outputs,
                              std::span<const Rivals> each) {
  const Rivals& ladder = each.front();
  const Space& space = ladder.coarse.basis->space();
  const ReferenceCell cell = space.reference_cell();
  const int count = cell.dimension == 3 || cell.is_simplex || space.degree() < 4 ? 4 : 6;
  const auto per_zone = static_cast<std::size_t>(std::pow(count, cell.dimension));
  assert(per_zone <= most_points_in_a_zone);

  std::vector<Output> sampled = energy_pairs(physics);
  const std::size_t pairs = sampled.size() / 2;
  sampled.insert(sampled.end(), outputs.begin(), outputs.end());
  const auto derived = outputs.empty() ? std::vector<DerivedOutput>() : physics.derived_outputs;
  std::vector<Column> columns;
  for (std::size_t array = 2 * pairs; array < sampled.size() + derived.size(); ++array) {
    const int width =
        array < sampled.size() ? static_cast<int>(sampled[array].components.size()) : 1;
    for (int component = 0; component < width; ++component) columns.push_back({array, component});
  }
  std::vector<ZoneGaps> found;
  for (const std::size_t zones = space.cell_count(); found.size() < each.size();)
    found.push_back({std::vector<Zone>(zones), std::vector<EnergyGap>(zones), columns,
                     std::vector<ValueGap>(zones * columns.size())});

  on_every_rank([&] {
    const Quantities quantities(sampled, derived, cell.dimension);
    const auto samplers_of = [&](const auto& rung) {
      std::vector<const Coefficients*> solutions;
      for (const Rivals& rivals : each)
        solutions.push_back(&std::invoke(rung, rivals).coefficients);
      return std::make_unique<Samplers>(*std::invoke(rung, ladder).basis, physics, quantities,
                                        solutions);
    };
    const auto fine = samplers_of(&Rivals::fine), coarse = samplers_of(&Rivals::coarse);
    const auto coarsest =
        ladder.coarsest
            ? samplers_of([](const Rivals& of) -> const WholeSolution& { return *of.coarsest; })
            : nullptr;
    // Recovery blurs a sharp peak alike on all rungs, which their differences do not show.
    const auto raw =
        !outputs.empty() && (*fine)[0].recovers() ? samplers_of(&Rivals::fine) : nullptr;
    if (raw) raw->stop_recovering();

    space.spread(space.share(this_rank(), rank_count()), count, [&](const PointSet& points) {
      const std::vector<Samples>&upper = fine->matched(points), &middle = coarse->on(points),
            &lower = coarsest ? coarsest->matched(points) : middle,
            &unsmoothed = raw ? raw->matched(points) : upper;
      const ByCell sorted(points, per_zone);
      const bool is_in_order = std::ranges::is_sorted(sorted.indices);
      for (std::size_t k = 0; k < each.size(); ++k) {
        for (std::size_t first = 0; first < points.size(); first += per_zone) {
          const std::size_t zone = sorted.first_cell + first / per_zone;
          const ZonePoints here{upper[k],
                                middle[k],
                                ladder.reports_coarse ? middle[k] : upper[k],
                                lower[k],
                                unsmoothed[k],
                                std::span(sorted.indices).subspan(first, per_zone),
                                std::span(sorted.references).subspan(first, per_zone),
                                is_in_order};
          if (k == 0) {
            const auto frame = space.frame_of(static_cast<std::int64_t>(zone));
            found[0].zones[zone] =
                frame ? shape_of(*frame) : shape_of(here, middle[0].positions, cell);
          }
          found[k].zones[zone] = found[0].zones[zone];
          (per_zone % 4 == 0 ? fill_in<4> : fill_in<2>)(here, pairs, cell, count, zone, found[k]);
        }
      }
    });
  });
  for (ZoneGaps& gaps : found) {
    share_records(gaps.zones);
    share_records(gaps.energies);
    share_records(gaps.values);
    // The caller's samples have no pairs.
    for (Column& column : gaps.columns) column.array -= 2 * pairs;
  }
  return found;
}

}  // namespace splinefem::detail
