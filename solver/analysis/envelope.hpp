#pragma once

#include <splinefem/solver/analysis/results.hpp>

namespace splinefem::detail {

/// Of some static results of one problem, value by value.
Envelope envelope_of(const std::vector<Results>& all);

}  // namespace splinefem::detail
