#include <splinefem/assembly/tensor/patch_basis.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <splinefem/basis/refinement.hpp>
#include <splinefem/meshes/patch_map.hpp>

namespace splinefem::detail {
namespace {

void add_point(BasisTable& table, const KnotVector& knots, int first, double parameter) {
  const std::size_t count = static_cast<std::size_t>(table.order + 1) * table.width;
  table.first.push_back(first);
  table.values.resize(table.values.size() + count);
  knots.evaluate(first + knots.degree(), parameter, table.order,
                 std::span(table.values).last(count));
}

Index3 control_sizes(const std::vector<Direction>& directions) {
  return {directions[0].geometry.size(), directions[1].geometry.size(),
          directions[2].geometry.size()};
}

/// Whether the control points are an affine image of the Greville points, to rounding.
bool has_affine_points(const Patch& patch, const std::vector<Direction>& directions) {
  const Index3 sizes = control_sizes(directions);
  const std::vector<Point>& points = patch.points();
  std::array<std::vector<double>, 3> greville;
  std::array<Point, 3> edges{};
  double extent = 0;
  for (int k = 0, stride = 1; k < patch.dimension(); stride *= sizes[k++]) {
    greville[k] = patch.knots(k).greville();
    for (int a = 0; a < 3; ++a) {
      edges[k][a] = points[(sizes[k] - 1) * stride][a] - points[0][a];
      extent = std::max(extent, std::abs(edges[k][a]));
    }
  }
  double worst = 0;
  auto point = points.begin();
  for_each_index(sizes, [&](const Index3& i) {
    for (int a = 0; a < 3; ++a) {
      double gap = (*point)[a] - points[0][a];
      for (int k = 0; k < patch.dimension(); ++k) {
        const auto& g = greville[k];
        gap -= edges[k][a] * (g[i[k]] - g.front()) / (g.back() - g.front());
      }
      worst = std::max(worst, std::abs(gap));
    }
    ++point;
  });
  return worst <= 1e-15 * extent;
}

}  // namespace

Direction::Direction(const KnotVector& knots, const KnotVector& geometry)
    : knots(knots),
      geometry(geometry),
      breaks(knots.breaks()),
      refinement(reaches(false) && reaches(true) ? refinement_matrix(geometry, knots)
                                                 : BandMatrix(1, 1, {0})) {
  for (std::size_t cell = 0; cell + 1 < breaks.size(); ++cell) {
    const double middle = (breaks[cell] + breaks[cell + 1]) / 2;
    first.push_back(knots.span(middle) - knots.degree());
    geometry_first.push_back(geometry.span(middle) - geometry.degree());
  }
}

Axis::Axis(const Direction& direction, int order)
    : basis{direction.degree() + 1, order, {}, {}},
      geometry{direction.geometry.degree() + 1, std::max(order, 1), {}, {}} {}

Axis::Axis(const Direction& direction, int order, Range cells, const QuadratureRule& rule)
    : Axis(direction, order) {
  for (int cell = static_cast<int>(cells.begin); cell < cells.end; ++cell) {
    for (std::size_t q = 0; q < rule.points.size(); ++q) {
      add(direction, cell, direction.parameter(cell, rule.points[q]),
          rule.weights[q] * direction.width(cell));
    }
  }
}

void Axis::add(const Direction& direction, int cell, double parameter, double weight) {
  cells.push_back(cell);
  weights.push_back(weight);
  add_point(basis, direction.knots, direction.first[cell], parameter);
  add_point(geometry, direction.geometry, direction.geometry_first[cell], parameter);
}

PatchBasis::PatchBasis(const Patch& patch, const std::vector<KnotVector>& knots, int region,
                       int offset, std::vector<int> numbers)
    : dimension_(patch.dimension()),
      region_(region),
      offset_(offset),
      numbers_(std::move(numbers)),
      origin_(patch.points().front()),
      orientation_(is_left_handed(patch) ? -1 : 1),
      is_rational_(patch.is_rational()),
      has_weights_(is_rational_) {
  const KnotVector constant(0, {0, 1});
  for (int k = 0; k < 3; ++k) {
    directions_.emplace_back(k < dimension_ ? knots[k] : constant,
                             k < dimension_ ? patch.knots(k) : constant);
  }
  is_affine_ = !is_rational_ && has_affine_points(patch, directions_);
  for (std::size_t i = 0; i < patch.points().size(); ++i) {
    const double weight = is_rational_ ? patch.weights()[i] : 1;
    for (int a = 0; a < dimension_; ++a) {
      homogeneous_.push_back(weight * (patch.points()[i][a] - origin_[a]));
    }
    homogeneous_.push_back(weight);
  }
}

PatchBasis PatchBasis::window(const Patch& patch, const std::vector<KnotVector>& knots, int region,
                              int offset) {
  PatchBasis basis(patch, knots, region, offset, {});
  basis.has_weights_ = false;
  return basis;
}

std::vector<KnotVector> PatchBasis::knots() const {
  std::vector<KnotVector> all;
  all.reserve(dimension_);
  for (int k = 0; k < dimension_; ++k) all.push_back(direction(k).knots);
  return all;
}

std::int64_t PatchBasis::size() const {
  return std::int64_t{direction(0).size()} * direction(1).size() * direction(2).size();
}

std::int64_t PatchBasis::cell_count() const {
  return std::int64_t{direction(0).cells()} * direction(1).cells() * direction(2).cells();
}

std::int64_t PatchBasis::cell_index(const Index3& cell) const {
  return cell[0] + direction(0).cells() * (cell[1] + std::int64_t{direction(1).cells()} * cell[2]);
}

Index3 PatchBasis::cell_at(std::int64_t index) const {
  Index3 cell{};
  for (int k = 0; k < 3; ++k) {
    cell[k] = static_cast<int>(index % direction(k).cells());
    index /= direction(k).cells();
  }
  return cell;
}

double PatchBasis::weight_across(int control, const Index3& line) const {
  const Index3 sizes = control_sizes(directions_);
  const BandMatrix &b = direction(1).refinement, &c = direction(2).refinement;
  double sum = 0;
  for_each_index(Index3{1, b.width(), c.width()}, [&](const Index3& j) {
    const int point =
        control + sizes[0] * (b.first(line[1]) + j[1] + sizes[1] * (c.first(line[2]) + j[2]));
    sum += b.row(line[1])[j[1]] * c.row(line[2])[j[2]] *
           homogeneous_[point * (dimension_ + 1) + dimension_];
  });
  return sum;
}

double PatchBasis::weight(const Index3& i) const {
  if (!has_weights_) return 1;
  const BandMatrix& along = direction(0).refinement;
  double sum = 0;
  for (int j = 0; j < along.width(); ++j)
    sum += along.row(i[0])[j] * weight_across(along.first(i[0]) + j, i);
  return sum;
}

const LargeArray<double>& PatchBasis::weights_on(Range layers) const {
  if (layers.begin == weighted_layers_.begin && layers.end == weighted_layers_.end) return weights_;
  weights_ = LargeArray<double>(locals_on(layers).size());
  weighted_layers_ = layers;
  if (!has_weights_) {
    std::fill_n(weights_.data(), weights_.size(), 1.0);
    return weights_;
  }
  std::array<Range, 3> lines = functions_in(last().functions_on(layers));
  const Range along = std::exchange(lines[0], {0, 1});
  const BandMatrix& refinement = direction(0).refinement;
  std::vector<double> coarse(refinement.columns());
  double* next = weights_.data();
  for_each_index(lines, [&](const Index3& line) {
    for (int j = 0; j < refinement.columns(); ++j) coarse[j] = weight_across(j, line);
    for (auto i = static_cast<int>(along.begin); i < along.end; ++i) {
      const auto row = refinement.row(i);
      *next++ = std::inner_product(row.begin(), row.end(), &coarse[refinement.first(i)], 0.0);
    }
  });
  return weights_;
}

AxisGrid PatchBasis::gauss_grid(Range layers, int order, int extra_points) const {
  const auto axis = [&](int k) {
    const int count = k < dimension_ ? direction(k).degree() + 1 + extra_points : 1;
    return Axis(direction(k), order, cells_along(k, layers), gauss_legendre(count));
  };
  return {axis(0), axis(1), axis(2)};
}

}  // namespace splinefem::detail
