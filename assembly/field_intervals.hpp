#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/field_node.hpp>

namespace splinefem::detail {

struct Interval {
  double low = 0;
  double high = 0;
};

/// Encloses, up to rounding, the values that fields take in a box, by interval arithmetic. Unlike
/// sampling, it cannot miss a small feature.
class IntervalEvaluator {
 public:
  explicit IntervalEvaluator(std::span<const Field> fields);

  void evaluate(const Bounds& box, int region);
  Interval values(std::size_t field) const { return intervals_[graph_.results[field]]; }
  /// For a single field: the indices of its switches() that may make it jump or kink in the box.
  std::vector<int> open_switches();

 private:
  FieldGraph graph_;
  std::vector<int> switch_of_step_;  ///< -1 for none
  std::vector<Interval> intervals_;
  std::vector<bool> matters_;
};

}  // namespace splinefem::detail
