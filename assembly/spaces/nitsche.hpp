#pragma once

#include <map>
#include <optional>
#include <vector>

#include <Eigen/Core>

#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/forms/sparse_matrix.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>

namespace splinefem::detail {

/// The facet's points, moved just inside the cell, so that a material which jumps at the facet is
/// read on the right side. They move against the normal, or towards a centre if there is one.
std::array<std::vector<double>, 3> moved_inside(const Tabulation& table,
                                                const std::optional<Point>& centre = {});

/// Nitsche's method, for any basis. With the misfit m(u) = trace(u) - data, a facet adds
/// penalty (m(u), trace(v)) - (flux(u), trace(v)) - (m(u), flux(v)).
class Nitsche {
 public:
  struct Rule : PointRule {
    bool is_adapted = false;
  };
  /// The points of a facet, as one of its cells sees them.
  struct Face {
    std::int64_t cell = 0;
    int shares = 1;  ///< how many weak conditions draw on the energy of this cell
    Tabulation table{};
    std::array<std::vector<double>, 3> inside{};  ///< where the material is read
  };
  /// A column for each point of a face, times the root of its weight.
  struct Rows {
    Eigen::MatrixXd misfit;  ///< the trace of each unknown, and last the data, negated
    Eigen::MatrixXd flux;
    Eigen::RowVectorXd prestress{};  ///< the flux where the unknowns are zero; may be empty

    void scale_flux(double factor) {
      flux *= factor;
      prestress *= factor;
    }
  };
  /// Sums over conditions on the same unknowns. The last column is the data's.
  struct Terms {
    Eigen::MatrixXd work;       ///< of each flux on each misfit
    Eigen::MatrixXd penalties;  ///< between misfits

    Terms& add(const Rows& rows, double penalty);
    /// The fluxes must by now be those of the unknowns.
    Block block(std::vector<int> functions) const;
  };

  Nitsche(const Space& space, const Physics& physics);

  /// Points that suit the material and some values, which are the same for each `condition`.
  Rule rule_on(Facet facet, std::pair<int, Trace> condition, std::vector<Field> values,
               int extra_points = 0);
  /// With derivatives up to `order`.
  Face face(Facet facet, const PointRule& rule, int order, int shares) const;
  /// For trace = value, against one pair's flux of any functions, tabulated at the same points.
  Rows rows(const Face& face, Trace trace, const Field& value, const Tabulation& of, Trace flux);
  /// The elastic matrix of a cell, from what the space's own rule gives of it.
  Eigen::MatrixXd energy(std::int64_t cell, std::vector<double> by_own_rule);

  /// Imposes trace = value with each function's own flux, on a cell that is integrated in one part.
  Block hold(const Face& face, Trace trace, const Field& value);
  /// Likewise makes a rotation continuous. Both faces list the same points in the same order.
  Block join(const Face& first, const Face& second, Trace trace);

 private:
  double penalty_for(const Face& face, const Eigen::MatrixXd& flux);

  const Space& space_;
  const Physics& physics_;
  FormEvaluator elastic_;
  AdaptiveQuadrature in_cells_;
  std::map<std::pair<int, Trace>, AdaptiveQuadrature> on_facets_;
  std::vector<OperatorEvaluator> traces_, fluxes_;
};

}  // namespace splinefem::detail
