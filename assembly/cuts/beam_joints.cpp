#include <splinefem/assembly/cuts/beam_joints.hpp>

#include <cmath>
#include <numeric>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <splinefem/assembly/cuts/cut_edges.hpp>
#include <splinefem/assembly/cuts/edge_roles.hpp>
#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/spaces/nitsche.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;

/// Times the least penalty, which two conditions at each of two ends may need.
constexpr double beam_margin = 8;
/// In cells: the length over which a beam's moments are fitted, and the least that sets a penalty.
constexpr double fitted_length = 0.7, least_length = 0.03;
/// About the square of the angle below which two held directions are one.
constexpr double distinct_directions = 1e-4;

struct EdgeTip {
  int edge = 0;
  int end = 0;
};

/// A beam as it leaves a vertex.
struct Arm {
  EdgeTip start;
  int mark = 0;
  Tabulation tip{};                  ///< at the vertex
  std::vector<Tabulation> tables{};  ///< of its first faces
  std::vector<double> distances{};   ///< of all their points
  double length = 0, step = 0;
  int side = 0;  ///< of the hinges at the vertex
};

/// Operators on the unknowns of all the arms at a vertex, as columns.
class JointUnknowns {
 public:
  JointUnknowns(std::span<const Arm> arms, int components) : components_(components) {
    for (const Arm& arm : arms) {
      for (const Tabulation& table : arm.tables)
        std::ranges::copy(table.functions, std::back_inserter(functions_));
    }
    std::ranges::sort(functions_);
    functions_.erase(std::unique(functions_.begin(), functions_.end()), functions_.end());
  }

  const std::vector<int>& functions() const { return functions_; }
  Eigen::Index size() const { return std::ssize(functions_) * components_; }

  /// With a last row of zeros, for data.
  MatrixXd columns(const Operator& of, const Tabulation& table) const {
    OperatorEvaluator evaluator({&of, 1}, 2);
    evaluator.evaluate(table.points());
    const std::vector<double> rows = evaluator.rows(0, table, components_);
    MatrixXd found = MatrixXd::Zero(size() + 1, table.count);
    auto entry = rows.begin();
    for (int q = 0; q < table.count; ++q) {
      for (const int function : table.functions) {
        const auto place = std::ranges::lower_bound(functions_, function) - functions_.begin();
        for (int c = 0; c < components_; ++c) found(place * components_ + c, q) += *entry++;
      }
    }
    return found;
  }

 private:
  int components_;
  std::vector<int> functions_;
};

double value_of(const Field& field, const Point& at, const Point& normal, int region) {
  return values_at(field,
                   {1, {&at[0], &at[1], &at[2]}, {&normal[0], &normal[1], &normal[2]}, region})
      .front();
}

class BeamJoiner {
 public:
  BeamJoiner(const CutSpace& space, const Physics& physics, const EdgeConditions& edges)
      : space_(space),
        plan_(space.mesh().plan()),
        physics_(physics),
        edges_(edges),
        roles_(roles_of(plan_, edges)),
        faces_(faces_by_edge(space.mesh())) {
    for (int edge = 0; edge < std::ssize(plan_.edges); ++edge) {
      for (const int end : {0, 1}) vertices_[vertex_of({edge, end})].push_back({edge, end});
    }
    for (int mark = 0; mark < std::ssize(edges.lines); ++mark) {
      if (const auto& section = edges.lines[mark].beam) beams_.try_emplace(mark, physics, *section);
    }
  }

  std::vector<Block> blocks(Range cells, std::map<int, double>& traces) const {
    add_own_traces(cells, traces);
    std::vector<Block> found;
    for (const auto& [vertex, ends] : vertices_) {
      if (runs_on(ends)) continue;
      std::vector<Arm> arms = arms_of(ends);
      if (arms.empty() ||
          !cells.contains(space_.mesh().faces()[first_face(arms.front().start)].part))
        continue;
      const auto is_held = [&](const EdgeTip& end) {
        return roles_[end.edge].held(value_trace) != nullptr ||
               roles_[end.edge].held(normal_rotation) != nullptr;
      };
      if (arms.size() == 1 && std::ranges::none_of(ends, is_held)) continue;
      for (Arm& arm : arms) follow(arm);
      const double trace = trace_of(found.emplace_back(joined(arms, ends)).matrix);
      for (const Arm& arm : arms)
        traces[space_.mesh().faces()[first_face(arm.start)].part] +=
            trace / static_cast<double>(arms.size());
    }
    return found;
  }

 private:
  static double trace_of(const std::vector<double>& matrix) {
    const auto size = std::lround(std::sqrt(matrix.size()));
    return MatrixXd::Map(matrix.data(), size, size).trace();
  }

  void add_own_traces(Range cells, std::map<int, double>& traces) const {
    std::map<int, FormEvaluator> forms;
    for (const auto& [mark, beam] : beams_) forms.try_emplace(mark, beam.elastic, 2);
    for (std::size_t edge = 0; edge < plan_.edges.size(); ++edge) {
      for (const int mark : plan_.edges[edge].marks) {
        if (!forms.contains(mark)) continue;
        for (const int face : faces_[edge][0]) {
          const Facet facet = space_.facet_of(face);
          if (!cells.contains(facet.cell)) continue;
          std::vector<double> matrix;
          space_.integrate(facet, 2, 0, [&](const Tabulation& table) {
            add_local_matrix(forms.at(mark), table, physics_.component_count(), matrix);
          });
          traces[static_cast<int>(facet.cell)] += trace_of(matrix);
        }
      }
    }
  }

  const Point& vertex_of(const EdgeTip& end) const {
    const std::vector<Point>& points = plan_.edges[end.edge].arc.points;
    return end.end == 0 ? points.front() : points.back();
  }

  Point tangent_at(const EdgeTip& end) const {
    const Point velocity = plan_.edges[end.edge].arc.derivative(end.end);
    return scaled(velocity, 1 / norm(velocity));
  }

  int first_face(const EdgeTip& end) const {
    return end.end == 0 ? faces_[end.edge][0].front() : faces_[end.edge][0].back();
  }

  /// Whether nothing happens at a vertex.
  bool runs_on(std::span<const EdgeTip> ends) const {
    return ends.size() == 2 && ends[0].end != ends[1].end &&
           plan_.edges[ends[0].edge].marks == plan_.edges[ends[1].edge].marks &&
           roles_[ends[0].edge].kind == roles_[ends[1].edge].kind &&
           distance(tangent_at(ends[0]), tangent_at(ends[1])) < 1e-9;
  }

  std::vector<Arm> arms_of(std::span<const EdgeTip> ends) const {
    const auto bearing = [&](const EdgeTip& end) {
      return angle_between({1, 0, 0}, scaled(tangent_at(end), end.end == 0 ? 1 : -1));
    };
    std::vector<double> hinges;
    const bool has_hinge =
        std::ranges::any_of(ends, [&](const EdgeTip& end) { return roles_[end.edge].is_hinge; });
    for (const EdgeTip& end : ends) {
      if (has_hinge && (roles_[end.edge].is_hinge || roles_[end.edge].piece >= 0))
        hinges.push_back(bearing(end));
    }
    std::vector<Arm> arms;
    for (const EdgeTip& end : ends) {
      // One that runs along a hinge is on the side of its left bank.
      const auto passed = std::ranges::count_if(hinges, [&](double hinge) {
        return end.end == 0 ? hinge <= bearing(end) : hinge < bearing(end);
      });
      for (const int mark : plan_.edges[end.edge].marks) {
        if (beams_.contains(mark) && !faces_[end.edge][0].empty())
          arms.push_back({.start = end,
                          .mark = mark,
                          .side = passed == std::ssize(hinges) ? 0 : static_cast<int>(passed)});
      }
    }
    return arms;
  }

  void follow(Arm& arm) const {
    const int end = arm.start.end;
    const Facet first = space_.facet_of(first_face(arm.start));
    space_.tabulate(first, std::vector{space_.tiles(first, 0).front().reference({1.0 * end, 0, 0})},
                    {}, 1, arm.tip);
    arm.step = space_.steps_of(first.cell)[0];
    for (EdgeTip at = arm.start;;) {
      std::vector<int> faces = faces_[at.edge][0];
      if (end == 1) std::ranges::reverse(faces);
      for (const int face : faces) {
        const Facet facet = space_.facet_of(face);
        const Point start = moved(plan_.origin, 1, space_.mesh().faces()[face].cut.ends[end]);
        space_.integrate(facet, 2, 0,
                         [&](const Tabulation& table) { arm.tables.push_back(table); });
        const Tabulation& table = arm.tables.back();
        for (int q = 0; q < table.count; ++q)
          arm.distances.push_back(arm.length + distance(start, table.position_at(q)));
        arm.length += std::reduce(table.weights.begin(), table.weights.end());
        if (arm.length >= fitted_length * arm.step) return;
      }
      const std::vector<EdgeTip>& next = vertices_.at(vertex_of({at.edge, 1 - end}));
      if (!runs_on(next)) return;
      at = next[next[0].end == end ? 0 : 1];
    }
  }

  /// The columns of a beam's end: its force, and then its two moments.
  struct EndForces {
    MatrixXd fluxes;
    std::array<double, 2> penalties;  ///< of the value and the rotation
  };

  // The moments are fitted by a polynomial, whose end value and slope the energy bounds by a
  // formula.
  EndForces end_forces(const Arm& arm, const JointUnknowns& unknowns) const {
    const int degree = std::max(space_.degree() - 2, 1);
    const BeamSection& section = *edges_.lines[arm.mark].beam;
    const auto count = std::ssize(arm.distances);
    std::array<MatrixXd, 2> moments{MatrixXd(unknowns.size() + 1, count),
                                    MatrixXd(unknowns.size() + 1, count)};
    MatrixXd powers(count, degree + 1);
    Eigen::VectorXd weights(count);
    double stiffness = 0;
    Eigen::Index first = 0;
    for (const Tabulation& table : arm.tables) {
      for (int axis = 0; axis < 2; ++axis)
        moments[axis].middleCols(first, table.count) =
            unknowns.columns(beams_.at(arm.mark).moments[axis], table);
      for (const Field& field : {section.bending, section.torsion})
        stiffness = std::max(stiffness, std::ranges::max(values_at(field, table.points())));
      for (const double weight : table.weights) {
        for (int k = 0; k <= degree; ++k)
          powers(first, k) = std::pow(arm.distances[first] / arm.length, k);
        weights[first++] = weight / arm.length;
      }
    }
    const MatrixXd weighted = powers.transpose() * weights.asDiagonal();
    const MatrixXd fit = MatrixXd(weighted * powers).ldlt().solve(weighted).transpose();

    // The penalty of a crumb is cut down, and its flux with it.
    const double length = std::max(arm.length, least_length * arm.step),
                 share = arm.length / length;
    const Point tangent = tangent_at(arm.start);
    EndForces found{MatrixXd(unknowns.size() + 1, 3), {}};
    found.fluxes.col(0) =
        (tangent[0] * moments[0] + tangent[1] * moments[1]) * fit.col(1) * (share * share / length);
    for (int axis = 0; axis < 2; ++axis)
      found.fluxes.col(1 + axis) =
          moments[axis] * fit.col(0) * (arm.start.end == 1 ? share : -share);
    for (int k = 0; k <= degree; ++k) {
      const double penalty = beam_margin * stiffness * (2 * k + 1) / length;
      found.penalties[0] += penalty * std::pow(k * (k + 1) / length, 2);
      found.penalties[1] += penalty;
    }
    return found;
  }

  /// For each side of the hinges, two columns: the rotation of its first arm, made to meet what the
  /// edges hold and the hinges join.
  MatrixXd common_rotations(std::span<const Arm> arms, std::span<const EdgeTip> ends,
                            const JointUnknowns& unknowns) const {
    const Eigen::Index width = 2 * (std::ranges::max(arms, {}, &Arm::side).side + Eigen::Index{1});
    MatrixXd rotations = MatrixXd::Zero(unknowns.size() + 1, width);
    std::vector<Eigen::Index> sides;
    for (const Arm& arm : arms) {
      const Eigen::Index column = Eigen::Index{2} * arm.side;
      if (std::ranges::count(sides, column) > 0) continue;
      sides.push_back(column);
      for (int axis = 0; axis < 2; ++axis)
        rotations.col(column + axis) =
            unknowns.columns(beams_.at(arm.mark).rotation[axis], arm.tip);
    }

    // The normal equations of the conditions.
    MatrixXd products = MatrixXd::Zero(width, width),
             misfits = MatrixXd::Zero(rotations.rows(), width);
    const auto require = [&](const Point& way, Eigen::Index side, std::optional<Eigen::Index> less,
                             double value) {
      Eigen::VectorXd row = Eigen::VectorXd::Zero(width);
      row.segment<2>(side) << way[0], way[1];
      if (less) row.segment<2>(*less) << -way[0], -way[1];
      products += row * row.transpose();
      misfits += rotations * row * row.transpose();
      misfits.bottomRows(1) -= value * row.transpose();
    };
    const Point at = arms.front().tip.position_at(0);
    for (const EdgeTip& end : ends) {
      const EdgeRole& role = roles_[end.edge];
      const Point tangent = tangent_at(end), normal{tangent[1], -tangent[0], 0};
      const auto held = [&](const Field& field) {
        return value_of(field, at, normal, plan_.edges[end.edge].left);
      };
      for (const Eigen::Index side : sides) {
        if (const Field* slope = role.held(normal_rotation))
          require(normal, side, {}, held(*slope));
        if (const Field* slope = role.held(tangent_rotation))
          require(tangent, side, {}, held(*slope));
        if (role.is_hinge && side != sides.front()) require(tangent, side, sides.front(), 0);
      }
    }
    const Eigen::SelfAdjointEigenSolver<MatrixXd> spectrum(products);
    const Eigen::ArrayXd values = spectrum.eigenvalues();
    const Eigen::VectorXd inverses = (values > distinct_directions).select(values.inverse(), 0);
    return rotations - misfits * spectrum.eigenvectors() * inverses.asDiagonal() *
                           spectrum.eigenvectors().transpose();
  }

  Block joined(std::span<const Arm> arms, std::span<const EdgeTip> ends) const {
    const JointUnknowns unknowns(arms, physics_.component_count());
    const Tabulation& tip = arms.front().tip;
    const auto holder = std::ranges::find_if(
        ends, [&](const EdgeTip& end) { return roles_[end.edge].held(value_trace) != nullptr; });
    MatrixXd value = unknowns.columns(Physics::displacement(), tip);
    if (holder != ends.end()) {
      const Point tangent = tangent_at(*holder);
      value.setZero();
      value(unknowns.size()) = value_of(*roles_[holder->edge].held(value_trace), tip.position_at(0),
                                        {tangent[1], -tangent[0], 0}, tip.region);
    }
    const MatrixXd rotations = common_rotations(arms, ends, unknowns);

    Nitsche::Terms terms;
    for (const Arm& arm : arms) {
      const auto [fluxes, penalties] = end_forces(arm, unknowns);
      terms.add({unknowns.columns(Physics::displacement(), arm.tip) - value,
                 fluxes.col(0).head(unknowns.size())},
                penalties[0]);
      for (int axis = 0; axis < 2; ++axis) {
        terms.add({unknowns.columns(beams_.at(arm.mark).rotation[axis], arm.tip) -
                       rotations.col(2 * arm.side + axis),
                   fluxes.col(1 + axis).head(unknowns.size())},
                  penalties[1]);
      }
    }
    Block block = terms.block(unknowns.functions());
    block.is_internal = holder == ends.end();
    if (holder != ends.end()) {
      block.piece = roles_[holder->edge].piece;
      block.support = roles_[holder->edge].support;
    }
    return block;
  }

  const CutSpace& space_;
  const Plan& plan_;
  const Physics& physics_;
  const EdgeConditions& edges_;
  std::vector<EdgeRole> roles_;
  std::vector<std::array<std::vector<int>, 2>> faces_;
  std::map<Point, std::vector<EdgeTip>> vertices_;
  std::map<int, BeamOperators> beams_;  ///< by mark
};

}  // namespace

std::vector<Block> beam_joints(const CutSpace& space, const Physics& physics,
                               const EdgeConditions& edges, Range cells,
                               std::map<int, double>& traces) {
  if (std::ranges::none_of(edges.lines,
                           [](const LineCondition& line) { return line.beam.has_value(); }))
    return {};
  return BeamJoiner(space, physics, edges).blocks(cells, traces);
}

}  // namespace splinefem::detail
