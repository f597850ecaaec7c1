#pragma once

#include <optional>
#include <string>

#include <splinefem/solver/analysis/setup.hpp>

namespace splinefem::detail {

/// A warning, if the stiffness jumps inside a patch where the basis is too smooth to follow it.
/// It searches some lines across each patch, so a small inclusion may escape.
std::optional<std::string> smeared_jump(const Setup& setup);

}  // namespace splinefem::detail
