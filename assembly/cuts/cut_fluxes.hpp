#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <Eigen/Core>

#include <splinefem/assembly/cuts/cut_edges.hpp>
#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/equations/physics.hpp>

namespace splinefem::detail {

/// The traces and fluxes of a part's functions, with a row for each unknown and a column for each
/// point, times the root of its weight.
///
/// Where the slope along an edge follows the value, its flux is integrated by parts: the value's
/// flux is then Kirchhoff's effective shear, and each arm of a corner adds a force. Only that shear
/// is continuous between materials.
class CutFluxes {
 public:
  /// Points of one part, on a face or at a corner.
  struct Site {
    Tabulation table{};
    std::array<std::vector<double>, 3> inside{};  ///< where the material is read
    std::vector<double> curvatures{};
  };

  CutFluxes(const CutSpace& space, const Physics& physics);

  bool is_by_parts() const { return is_by_parts_; }
  /// Of those that are held or joined one by one.
  int trace_count() const { return static_cast<int>(traces_.size()) - (is_by_parts_ ? 1 : 0); }
  bool can_balance() const { return balanced_.has_value(); }

  Site on_face(int face, const PointRule& rule) const;
  /// The same points for either bank.
  Site on_joint(const CutJoint& joint, int bank) const;
  Site at_corner(int part, const Sector::Arm& arm) const;

  Eigen::MatrixXd trace(const Site& site, int trace);
  Eigen::MatrixXd flux(const Site& site, int trace, bool is_balanced = false);
  /// What a prestress adds to that flux; empty if there is none.
  Eigen::RowVectorXd prestress(const Site& site, int trace, bool is_balanced = false);

  /// A field, as one row.
  static Eigen::RowVectorXd data(const Site& site, const Field& field);

 private:
  Eigen::MatrixXd applied(OperatorEvaluator& evaluator, const Site& site, bool turns = false) const;

  const CutSpace& space_;
  int components_;
  int order_ = 0;
  bool is_by_parts_;
  std::vector<OperatorEvaluator> traces_, fluxes_;
  std::optional<OperatorEvaluator> balanced_;
  std::unique_ptr<CutFluxes> prestress_;  ///< whose fluxes are the prestress times the displacement
};

}  // namespace splinefem::detail
