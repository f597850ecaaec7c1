#pragma once

#include <optional>
#include <string>

#include <splinefem/solver/analysis/setup.hpp>

namespace splinefem::detail {

/// A warning, if the material jumps inside a patch where the basis cannot follow it.
/// It searches some lines across each patch, so a small inclusion may escape.
std::optional<std::string> smeared_jump(const Setup& setup);

}  // namespace splinefem::detail
