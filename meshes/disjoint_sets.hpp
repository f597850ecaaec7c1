#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace splinefem::detail {

/// The numbers below a size, in sets that can be joined. Each set is known by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(std::int64_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int lowest(std::int64_t member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return static_cast<int>(member);
  }

  void join(std::int64_t a, std::int64_t b) {
    const auto [low, high] = std::minmax({lowest(a), lowest(b)});
    parent_[high] = low;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace splinefem::detail
