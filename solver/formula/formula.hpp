#pragma once

#include <map>
#include <string>
#include <string_view>

#include <splinefem/assembly/field.hpp>

namespace splinefem {

/// The field of a formula as problem files write them, such as "q * sin(pi * x)". Throws
/// InputError for a mistake in it, as does evaluation wherever its value is not finite.
Field formula(std::string_view text, const std::map<std::string, Field>& parameters = {});

}  // namespace splinefem
