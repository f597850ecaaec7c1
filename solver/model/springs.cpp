#include <splinefem/solver/model/springs.hpp>

#include <cmath>
#include <numeric>

#include <Eigen/Core>

#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// What stands for a rigid support, times the stiffness of the plate as a whole.
constexpr double rigid_point = 1e8;

/// The same along a line, times the stiffness of a cell. The line gives way by the cube of the
/// cell's size, which the estimates see. More would lock the plate, and soonest on simplex splines.
double rigid_line(const Space& space) {
  if (!space.reference_cell().is_simplex) return 3e3;
  return space.degree() == 2 ? 1e2 : 1e3;
}

double width_of(const Space& space, std::int64_t cell) {
  Tabulation table;
  space.map_points(cell, std::vector<Point>{{0, 0.5, 0}, {0.5, 0.5, 0}, {0.5, 0, 0}}, table);
  return 2 * std::min(distance(table.position_at(0), table.position_at(1)),
                      distance(table.position_at(2), table.position_at(1)));
}

class SpringMaker {
 public:
  SpringMaker(const Model& model, const Integrator& integrator)
      : model_(model), integrator_(integrator), space_(integrator.space()) {}

  void add_on_column(int index, const AreaMeans& means) {
    if (!integrator_.cells().contains(means.cell)) return;
    const Bed& bed = model_.beds[index];
    const std::vector<Combination> rows =
        bed.turns ? std::vector(means.tilts.begin(), means.tilts.end()) : std::vector{means.value};
    const Point& at = model_.bearings[bed.support].at;
    Tabulation table;
    space_.map_points(means.cell, std::vector(rows.size(), space_.centre_of(means.cell)), table);
    const std::vector<double> rigid = rigid_at_point(table);
    for (int axis = 0; axis < 2; ++axis) std::ranges::fill(table.x[axis], at[axis]);
    table.weights.assign(rows.size(), bed.turns ? 1 / (means.radius * means.radius) : 1);
    for (const auto& term : means.value)
      table.functions.push_back(term.first / model_.physics.component_count());
    for (const Combination& row : rows) {
      for (const auto& term : row) table.values.push_back(term.second);
    }
    add(index, {{means.cell, no_side}, -1}, table, rigid);
  }

  void add_on_place(int index) {
    const Bed& bed = model_.beds[index];
    const Field stiffness = bed.stiffness.value_or(1);
    if (std::holds_alternative<Everywhere>(bed.place)) return add_everywhere(index, stiffness);
    integrator_.visit_tables(
        bed.place, {&stiffness, 1}, 0, 0, [&](const BoundaryFacet& facet, const Tabulation& table) {
          add(index, facet, table,
              std::holds_alternative<AtPoint>(bed.place) ? rigid_at_point(table)
                                                         : rigid_along_line(facet.cell, table));
        });
  }

  std::vector<Springs> finish() && { return std::move(found_); }

 private:
  // A correction of the usual rule would have negative weights, so the rule is replaced.
  void add_everywhere(int index, const Field& stiffness) {
    const Range cells = integrator_.cells();
    AdaptiveQuadrature quadrature(space_, {&stiffness, 1}, cells);
    std::vector<std::int64_t> rough = quadrature.rough_cells(cells);
    std::ranges::sort(rough);
    for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
      const auto visit = [&](const Tabulation& table) {
        add(index, {{cell, no_side}, -1}, table, {});
      };
      if (std::ranges::binary_search(rough, cell)) {
        quadrature.integrate({cell, no_side}, space_.tiles({cell, no_side}, 0), 0, visit);
      } else {
        space_.integrate(cell, 0, 0, visit);
      }
    }
  }

  std::vector<double> rigid_at_point(const Tabulation& table) const {
    return values_at(rigid_point / std::pow(model_.size(), 2) * model_.physics.rigidity(),
                     table.points());
  }

  std::vector<double> rigid_along_line(std::int64_t cell, const Tabulation& table) const {
    const double width = width_of(space_, cell);
    Field softness = std::pow(width, 3) / model_.physics.rigidity();
    if (model_.physics.component_count() > 1)
      softness = softness + width / 30 / model_.physics.elastic.terms.at({{1, {}}, {1, {}}});
    return values_at(rigid_line(space_) / softness, table.points());
  }

  void add(int index, const BoundaryFacet& facet, const Tabulation& table,
           std::vector<double> rigid) {
    const Bed& bed = model_.beds[index];
    Springs springs{index,
                    facet.cell,
                    facet.piece,
                    bed.support,
                    table.functions,
                    table.values,
                    bed.stiffness ? values_at(*bed.stiffness, table.points()) : std::move(rigid),
                    table.weights};
    std::ranges::transform(springs.stiffnesses, table.weights, springs.stiffnesses.begin(),
                           std::multiplies<>());
    if (std::ranges::max(springs.stiffnesses) == 0) return;
    for (const auto& [load_case, level] : bed.levels)
      springs.levels.emplace_back(load_case, values_at(level, table.points()));
    for (int q = 0; q < table.count; ++q) springs.positions.push_back(table.position_at(q));
    found_.push_back(std::move(springs));
  }

  const Model& model_;
  const Integrator& integrator_;
  const Space& space_;
  std::vector<Springs> found_;
};

}  // namespace

std::vector<double> Springs::values_of(const Coefficients& solution) const {
  std::vector<double> values(size());
  auto entry = rows.begin();
  for (double& value : values) {
    for (const int function : functions) value += *entry++ * solution(function, 0);
  }
  return values;
}

std::vector<double> Springs::levels_in(const std::function<double(int)>& factor_of) const {
  std::vector<double> sums(size());
  for (const auto& [load_case, own] : levels) {
    const double factor = factor_of(load_case);
    for (std::size_t k = 0; k < size(); ++k) sums[k] += factor * own[k];
  }
  return sums;
}

Block Springs::block(std::span<const double> own_stiffnesses, std::span<const double> slack,
                     int components) const {
  const auto count = std::ssize(functions), points = std::ssize(stiffnesses),
             width = count * components;
  const auto values = Eigen::MatrixXd::Map(rows.data(), count, points);
  const Eigen::MatrixXd weighted =
      values * Eigen::VectorXd::Map(own_stiffnesses.data(), points).asDiagonal();
  Block found{functions, std::vector<double>(width * width), std::vector<double>(width), piece,
              support};
  const auto own = Eigen::seqN(0, count, components);
  Eigen::MatrixXd::Map(found.matrix.data(), width, width)(own, own) =
      Eigen::MatrixXd(weighted * values.transpose());
  Eigen::VectorXd::Map(found.vector.data(), width)(own) =
      Eigen::VectorXd(weighted * Eigen::VectorXd::Map(slack.data(), points));
  return found;
}

std::vector<Springs> springs_of(const Model& model, const Integrator& integrator,
                                const std::map<int, AreaMeans>& means) {
  SpringMaker maker(model, integrator);
  for (int bed = 0; bed < std::ssize(model.beds); ++bed) {
    const auto column = means.find(model.beds[bed].support);
    column == means.end() ? maker.add_on_place(bed) : maker.add_on_column(bed, column->second);
  }
  return std::move(maker).finish();
}

}  // namespace splinefem::detail
