#pragma once

#include <splinefem/solver/model/model.hpp>

namespace splinefem::detail {

/// Of a model that has its edges and bearings.
std::vector<Term> terms_of(const Model& model);

/// The forms of the beams: their mass, and the stiffness that their axial forces add.
std::vector<Term> beam_masses(const Model& model);
std::vector<Term> axial_terms(const Model& model);

}  // namespace splinefem::detail
