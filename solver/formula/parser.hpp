#pragma once

#include <map>
#include <string>
#include <string_view>

#include <splinefem/assembly/field.hpp>

namespace splinefem::detail {

using Parameters = std::map<std::string, Field>;

/// The field of a formula, with no check of its values. A parameter hides a built-in name. Throws
/// InputError, naming the place in the formula.
Field parse_formula(std::string_view text, const Parameters& parameters);

}  // namespace splinefem::detail
