#pragma once

#include <array>
#include <cmath>
#include <map>
#include <vector>

#include <splinefem/assembly/cuts/cut_fluxes.hpp>
#include <splinefem/assembly/cuts/edge_roles.hpp>
#include <splinefem/assembly/cuts/small_parts.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/assembly/spaces/nitsche.hpp>

namespace splinefem::detail {

/// Nitsche's penalties on the parts of a cut space, from the largest ratio of each flux to the
/// energy of the part, its host and the ghost penalty between them. Each is found when first asked.
class CutPenalties {
 public:
  struct OfPart {
    std::array<double, 3> traces{};
    double corners = 0;
    bool is_balanced = false;  ///< the value's flux is the balanced one, which needs less
    /// Beyond these, in a thin layer, the rounding of a penalty would drown the energy.
    std::array<double, 3> limits{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    double corner_limit = HUGE_VAL;
  };

  CutPenalties(const CutSpace& space, const Physics& physics, const EdgeConditions& edges);

  const EdgeRole& role(int edge) const { return roles_[edge]; }
  const EdgeRole& role_of_face(int face) const {
    return roles_[space_.mesh().faces()[face].cut.edge];
  }
  CutFluxes& fluxes() { return fluxes_; }
  SmallParts& small_parts() { return small_parts_; }
  /// Those with a force that a weak condition must answer.
  const std::vector<std::vector<Sector>>& corners() const { return corners_; }

  const OfPart& of(int part);
  /// Whether a trace is held or joined on a face.
  bool is_weak(int face, int trace) const;
  /// With points that suit the material and what is held.
  CutFluxes::Site site_on(int face);
  /// An edge at a corner that holds the value; null if there is none.
  const EdgeRole* holder_of(const std::vector<Sector>& corner) const;
  /// Whether the twisting moment on an arm of a corner is left over by the terms on the edges.
  bool leaves_force(const Sector::Arm& arm, bool is_balanced) const;
  Eigen::MatrixXd energy_in(int part);

 private:
  bool has_conditions(int part) const;
  /// On the functions of the part, and then those that its host adds.
  Eigen::MatrixXd energy_round(int part);
  Eigen::MatrixXd corner_forces(int part, bool is_balanced);
  /// The magnitudes of the elastic coefficients at its centre.
  Eigen::ArrayXd stiffness_of(int part);
  /// How much stiffer than a part any other at an edge is.
  double contrast_of(int part);

  const CutSpace& space_;
  const Physics& physics_;
  std::vector<EdgeRole> roles_;
  Nitsche nitsche_;
  FormEvaluator elastic_;
  FieldEvaluator coefficients_;
  Eigen::ArrayXd stiffest_;  ///< empty until it is needed
  CutFluxes fluxes_;
  SmallParts small_parts_;
  std::vector<std::vector<Sector>> corners_;
  std::multimap<int, const Sector*> sectors_;  ///< by part
  std::map<int, int> users_;                   ///< how many parts draw on the energy of each
  std::map<int, OfPart> known_;
};

}  // namespace splinefem::detail
