#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace splinefem::detail {

/// The bytes that the text encodes, blanks aside; nothing if it is not base64.
std::optional<std::string> decode_base64(std::string_view text);

}  // namespace splinefem::detail
