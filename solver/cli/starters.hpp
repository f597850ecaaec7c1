#pragma once

#include <string>
#include <string_view>

namespace splinefem::detail {

/// The problem file that `init` writes for "poisson" or "plate". Throws InputError for any other.
std::string_view starter(const std::string& kind);

}  // namespace splinefem::detail
