#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace splinefem::detail {

/// Working space that stays off the heap for all usual degrees.
class Scratch {
 public:
  /// Leaves the entries unset.
  explicit Scratch(std::size_t size)
      : heap_(size > stack_size ? size : 0),
        entries_(heap_.empty() ? stack_.data() : heap_.data(), size) {
    stack_[0] = 0;  // GCC cannot tell that the size is never zero, and warns.
  }
  explicit Scratch(std::span<const double> values) : Scratch(values.size()) {
    std::ranges::copy(values, entries_.begin());
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  double* data() { return entries_.data(); }
  std::span<double> entries() { return entries_; }
  double& operator[](std::size_t i) { return entries_[i]; }

 private:
  static constexpr std::size_t stack_size = 128;

  std::array<double, stack_size> stack_;
  std::vector<double> heap_;
  std::span<double> entries_;
};

}  // namespace splinefem::detail
