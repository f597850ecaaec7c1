#include <splinefem/assembly/simplex/weak_edges.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <optional>

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <splinefem/assembly/simplex/triangle_matrix.hpp>
#include <splinefem/assembly/simplex/triangle_tables.hpp>
#include <splinefem/assembly/spaces/nitsche.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Multiplies the energy of the lifted misfit. With P the projection and L the lifting, the form is
/// at least |Pu|^2 - 2 (Pu, Lu) + factor |Lu|^2 in energy, so by Young's inequality it keeps
/// 1 - 1 / factor of |Pu|^2. Any factor above 1 would do; this one keeps three quarters.
constexpr double lifting_factor = 4;

// The penalties hold what no polynomial flux sees, in multiples of the stiffness of the triangle.
// No theory sets them, as any positive values keep the form consistent and positive: they are by
// experiment. Too little lets an edge give way between knot lines, and too much locks it.

/// On w or u along a side. Cubics have more ways to give.
constexpr double value_penalty(int degree) { return degree == 2 ? 50 : 300; }
/// On the slope across a side.
constexpr double slope_penalty = 20;
/// On the slope along a side. Without it, a supported edge gives way at obtuse corners.
constexpr double tangent_penalty(int degree) { return degree == 2 ? 10 : 40; }
/// On w at a vertex of a curve. No flux term makes that consistent, so the pin gives way by about
/// the inverse of this, and the matrix loses as many digits.
constexpr double pin_penalty = 1e6;

/// Gauss points on each stretch of a side, beyond those that products of two splines need: for data
/// and materials that vary.
constexpr int extra_side_points = 1;

/// Column m has the coefficients of monomial m: its blossom at all but the last knots of the
/// clouds.
MatrixXd monomials_as_splines(const TrianglePieces& pieces) {
  const SimplexBasis& basis = pieces.basis();
  MatrixXd result(pieces.functions().size(), basis.per_triangle());
  for (int row = 0; row < result.rows(); ++row) {
    const int function = pieces.functions()[row];
    const auto clouds = basis.clouds(function / basis.per_triangle(), pieces.triangle());
    Jet<double> sums{1};  // the coefficients of the product of the knots' 1 + s a + t b
    for (int corner = 0; corner < 3; ++corner) {
      for (const Vec2 knot : std::span(clouds[corner]).first(basis.ranks(function)[corner])) {
        for (int m = slot_count(2, basis.degree() - 1) - 1; m >= 0; --m) {
          sums[joint_slot(m, 1)] += knot.x * sums[m];
          sums[joint_slot(m, 2)] += knot.y * sums[m];
        }
      }
    }
    for (int m = 0; m < result.cols(); ++m) {
      result(row, m) = sums[m];
      for (int k = 0; k < order_in(m); ++k) result(row, m) /= basis.degree() - k;
    }
  }
  return result;
}

class EdgeHolder {
 public:
  EdgeHolder(const SimplexSpace& space, const Physics& physics)
      : physics_(physics),
        order_(physics.order()),
        strained_(space.basis().per_triangle() - slot_count(2, order_ - 1)),
        pieces_(space.basis()),
        stiffness_(physics.elastic, space.degree()),
        nitsche_(space, physics) {}

  void hold(const EdgeHold& hold, std::vector<Block>& blocks) {
    const auto& neighbours = pieces_.basis().links().across[hold.facet.cell];
    assert(neighbours[hold.facet.side] < 0);
    assert(hold.value || (!hold.pins && !hold.junctions[0] && !hold.junctions[1]));
    assert(order_ == 2 || (!hold.slope && !hold.pins));
    project(static_cast<int>(hold.facet.cell));
    terms_ = {};
    of_partners_ = {};
    shares_ = static_cast<int>(std::ranges::count(neighbours, -1));
    hold_side(hold);
    for (int end = 0; end < 2; ++end) hold_end(hold, end);
    // A side of a supported curve may lie between two pins.
    if (terms_.work.size() == 0) return;

    const MatrixXd strain_work = terms_.work.bottomRows(strained_);
    const MatrixXd lifted = lifting_factor * shares_ * energy_.llt().solve(strain_work);
    terms_.penalties += lifted.transpose() * strain_work;
    const auto book = [&](Nitsche::Terms& terms, int piece) {
      terms.work = projection_.transpose() * terms.work;
      blocks.push_back(terms.block(pieces_.functions()));
      blocks.back().piece = piece;
    };
    for (int end = 0; end < 2; ++end) {
      if (of_partners_[end].work.size() == 0) continue;
      terms_.work -= of_partners_[end].work;
      terms_.penalties -= of_partners_[end].penalties;
      book(of_partners_[end], hold.partners[end].value());
    }
    book(terms_, hold.value ? hold.facet.piece : -1);
  }

 private:
  void project(int triangle) {
    pieces_.load(triangle);
    stiffness_.compute(pieces_);
    const MatrixXd monomials = monomials_as_splines(pieces_);
    std::vector<double> stiffness;
    for (int i = 0; i < monomials.rows(); ++i) {
      for (int j = 0; j < monomials.rows(); ++j) stiffness.push_back(stiffness_(i, j));
    }
    const MatrixXd strains = monomials.rightCols(strained_).transpose();
    const MatrixXd products = strains * nitsche_.energy(triangle, std::move(stiffness));
    energy_ = products * strains.transpose();
    projection_ = MatrixXd::Zero(monomials.cols(), monomials.rows());
    projection_.bottomRows(strained_) = energy_.llt().solve(products);
    if (order_ == 1) return;

    // Energy does not see the slope, which forces in the plane do: match it at the corners.
    set_splines(pieces_, unit_triangle, 0, face_.table);
    set_monomials(pieces_, unit_triangle, 0, monomials_);
    const MatrixXd misfit =
        MatrixXd::Map(face_.table.values.data(), monomials.rows(), 3) -
        projection_.transpose() * MatrixXd::Map(monomials_.values.data(), monomials.cols(), 3);
    for (const int axis : {1, 2})
      projection_.row(axis) = (misfit.col(axis) - misfit.col(0)).transpose();
  }

  /// The energy of the simplest strain across a side that moves the far corner by about 1.
  double stiffness_across(int side) const {
    const Vec2 step = unit_side(side);
    const auto [s, t] = Vec2{-step.y, step.x};
    const VectorXd strain = order_ == 1 ? VectorXd{{s, t}} : VectorXd{{s * s, s * t, t * t}};
    return strain.dot(energy_.topLeftCorner(order_ + 1, order_ + 1) * strain);
  }

  void move_to(Facet facet, const PointRule& rule) {
    face_ = nitsche_.face(facet, rule, order_ - 1, shares_);
    std::vector<Vec2> points;
    points.reserve(rule.points.size());
    for (const Point& point : rule.points) points.push_back({point[0], point[1]});
    monomials_ = face_.table;
    set_monomials(pieces_, points, 2 * order_ - 1, monomials_);
  }

  /// At the present points: the trace of the splines, and the flux of the monomials.
  Nitsche::Rows rows(Trace trace, const Field& value, Trace flux) {
    return nitsche_.rows(face_, trace, value, monomials_, flux);
  }

  void add(Trace trace, const Field& value, double penalty) {
    terms_.add(rows(trace, value, trace), penalty);
  }

  void hold_side(const EdgeHold& hold) {
    const int side = hold.facet.side;
    const Vec2 step = pieces_.map()(unit_side(side));
    const double length = std::hypot(step.x, step.y);
    const double height = pieces_.map().determinant() / length;
    const double stiffness = stiffness_across(side) / length;
    const double rotary_stiffness = stiffness * height * height;
    const int degree = pieces_.basis().degree();
    const auto rule =
        nitsche_.rule_on(hold.facet, {hold.kind, value_trace},
                         {hold.value.value_or(0), hold.slope.value_or(0)}, extra_side_points);
    move_to(hold.facet, rule);
    if (hold.value && !hold.pins) {
      add(value_trace, *hold.value, value_penalty(degree) * stiffness);
      if (order_ == 2) {
        add(tangent_rotation, physics_.edge[tangent_rotation].trace(*hold.value),
            tangent_penalty(degree) * rotary_stiffness);
      }
    }
    if (!hold.slope) return;
    const Vec2 normal = outward_normal(step);
    for (int q = 0; q < face_.table.count; ++q) {
      const Vec2 offset = Vec2{rule.points[q][0], rule.points[q][1]} - unit_triangle[side];
      const double along = dot(pieces_.map()(offset), step) / dot(step, step);
      const double tilt = std::lerp(hold.tilt[0], hold.tilt[1], along);
      face_.table.normal[0][q] = std::cos(tilt) * normal.x - std::sin(tilt) * normal.y;
      face_.table.normal[1][q] = std::sin(tilt) * normal.x + std::cos(tilt) * normal.y;
    }
    add(normal_rotation, *hold.slope, slope_penalty * rotary_stiffness);
  }

  void hold_end(const EdgeHold& hold, int end) {
    const int side = hold.facet.side;
    const bool is_pinned = hold.pins && (*hold.pins)[end];
    const auto& junction = hold.junctions[end];
    if (!is_pinned && !junction) return;
    const Vec2 vertex = unit_triangle[(side + end) % 3];
    move_to(hold.facet, {{{vertex.x, vertex.y, 0}}, {}});
    face_.table.weights = {1};
    if (is_pinned) {
      Nitsche::Rows pin = rows(value_trace, *hold.value, value_trace);
      pin.scale_flux(0);
      const double penalty = pin_penalty * stiffness_across(side);
      terms_.add(pin, penalty);
      if (hold.partners[end]) of_partners_[end].add(pin, penalty / 2);
      return;
    }

    const double sign = end == 0 ? 1 : -1;
    set_normal(junction->normal, monomials_);
    Nitsche::Rows corner = rows(value_trace, *hold.value, tangent_rotation);
    corner.scale_flux(sign);
    terms_.add(corner, 0);
    if (hold.partners[end]) of_partners_[end].add(corner, 0);
    set_normal(junction->normal, face_.table);
    const MatrixXd given = rows(value_trace, junction->prescribed, tangent_rotation).misfit;
    terms_.penalties.rightCols(1) -= sign * given * given.bottomRows(1).transpose();
  }

  const Physics& physics_;
  int order_;
  int strained_;  ///< the last monomials, which have energy
  TrianglePieces pieces_;
  TriangleMatrix stiffness_;
  Nitsche nitsche_;
  MatrixXd energy_;      ///< of the strained monomials
  MatrixXd projection_;  ///< monomials by splines
  int shares_ = 1;       ///< the sides that draw on the energy of the triangle
  Nitsche::Face face_;
  Tabulation monomials_;
  Nitsche::Terms terms_;
  std::array<Nitsche::Terms, 2> of_partners_;  ///< the parts of them whose force is not this side's
};

}  // namespace

std::vector<Block> hold_weakly(const SimplexSpace& space, const Physics& physics,
                               const std::vector<EdgeHold>& holds) {
  assert(physics.component_count() == 1);
  EdgeHolder holder(space, physics);
  std::vector<Block> blocks;
  blocks.reserve(holds.size());
  for (const EdgeHold& hold : holds) holder.hold(hold, blocks);
  return blocks;
}

}  // namespace splinefem::detail
