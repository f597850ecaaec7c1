#include <splinefem/meshes/plan/box_tree.hpp>

#include <algorithm>

namespace splinefem::detail {

BoxTree::BoxTree(std::span<const Bounds> boxes) {
  std::vector<Node> leaves(boxes.size());
  for (int i = 0; i < std::ssize(boxes); ++i) {
    const auto& [lower, upper] = boxes[i];
    leaves[i] = {{lower[0], lower[1], upper[0], upper[1]}, 1, i};
  }
  nodes_.reserve(2 * leaves.size());
  if (!leaves.empty()) add_subtree(leaves);
}

void BoxTree::add_subtree(std::span<Node> leaves) {
  if (leaves.size() == 1) {
    nodes_.push_back(leaves[0]);
    return;
  }
  Box hull = leaves[0].box;
  double widths = 0, heights = 0;
  for (const auto& [box, size, index] : leaves) {
    hull = {std::min(hull.left, box.left), std::min(hull.bottom, box.bottom),
            std::max(hull.right, box.right), std::max(hull.top, box.top)};
    widths += box.right - box.left;
    heights += box.top - box.bottom;
  }
  const int count = static_cast<int>(leaves.size());
  nodes_.push_back({hull, 2 * count - 1, -1});

  // Long boxes that lie side by side are parted across their length.
  const bool by_x =
      hull.right - hull.left - widths / count > hull.top - hull.bottom - heights / count;
  std::ranges::nth_element(leaves, leaves.begin() + count / 2, {}, [by_x](const Node& leaf) {
    return by_x ? leaf.box.left + leaf.box.right : leaf.box.bottom + leaf.box.top;
  });
  add_subtree(leaves.first(count / 2));
  add_subtree(leaves.subspan(count / 2));
}

}  // namespace splinefem::detail
