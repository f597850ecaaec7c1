#pragma once

#include <span>
#include <vector>

#include <splinefem/meshes/point.hpp>

namespace splinefem::detail {

/// Finds which of many boxes in the plane meet another.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::span<const Bounds> boxes);

  /// Calls visit(index) for each box that meets this one, if only at its rim.
  template <class Visit>
  void for_each_meeting(const Bounds& box, Visit&& visit) const {
    const Box probe{box.lower[0], box.lower[1], box.upper[0], box.upper[1]};
    for (std::size_t k = 0; k < nodes_.size();) {
      const Node& node = nodes_[k];
      if (!node.box.meets(probe)) {
        k += node.size;
        continue;
      }
      if (node.size == 1) visit(node.index);
      ++k;
    }
  }

 private:
  struct Box {
    double left, bottom, right, top;

    bool meets(const Box& other) const {
      return left <= other.right && other.left <= right && bottom <= other.top &&
             other.bottom <= top;
    }
  };

  struct Node {
    Box box;
    int size;   ///< of its subtree, which follows it
    int index;  ///< of a leaf's box
  };

  void add_subtree(std::span<Node> leaves);

  std::vector<Node> nodes_;
};

}  // namespace splinefem::detail
