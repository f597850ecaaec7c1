#pragma once

#include <string>
#include <string_view>

namespace splinefem::detail {

/// The name of a layer or block in UTF-8, with its \U+XXXX and \M+NXXXX spelled out. The code page
/// is as in $DWGCODEPAGE, or empty for UTF-8. What does not fit it is read by `from_legacy`.
std::string decode_dxf_name(std::string_view bytes, std::string_view code_page);

/// With small letters for the capitals of the Latin, Greek and Cyrillic alphabets.
std::string folded_case(std::string_view name);

}  // namespace splinefem::detail
