#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <string_view>

namespace splinefem::detail {

/// The number stored at the start of the bytes, of which there must be enough.
template <class Number>
Number load_number(std::string_view bytes, std::endian order) {
  std::array<char, sizeof(Number)> raw{};
  bytes.copy(raw.data(), raw.size());
  if (order != std::endian::native) std::ranges::reverse(raw);
  return std::bit_cast<Number>(raw);
}

}  // namespace splinefem::detail
