#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include <splinefem/basis/errors.hpp>

namespace splinefem::testing {

inline void require(bool holds) {
  if (!holds) std::abort();
}

/// Hands the bytes to a reader, which may refuse them with an InputError and in no other way.
template <class Read>
int fuzz(const std::uint8_t* data, std::size_t size, Read read) {
  try {
    read(std::string_view(reinterpret_cast<const char*>(data), size));
  } catch (const InputError& error) {
    require(*error.what() != '\0');
  }
  return 0;
}

}  // namespace splinefem::testing
