#pragma once

#include <string>

#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {

/// Calls `work`, and puts the place before the message of an InputError from it.
template <class Work>
auto at_place(const std::string& place, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace splinefem::detail
