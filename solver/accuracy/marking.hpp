#pragma once

#include <vector>

#include <splinefem/solver/accuracy/finding.hpp>
#include <splinefem/solver/meshing/meshing.hpp>

namespace splinefem::detail {

/// The smaller cells that should bring every finding within an accuracy, or a good step towards
/// it. No zone is to become smaller than `least_share` of the domain.
std::vector<Demand> demands_of(const Survey& survey, double accuracy, double least_share);

}  // namespace splinefem::detail
