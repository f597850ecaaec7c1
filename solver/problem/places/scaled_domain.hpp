#pragma once

#include <splinefem/meshes/domain.hpp>

namespace splinefem::detail {

/// With every coordinate multiplied by a positive factor, and with the same groups. It has only
/// those warnings that its shape gives rise to. Throws InputError if it leaves the range of
/// numbers.
Domain scaled_domain(const Domain& domain, double factor);

}  // namespace splinefem::detail
