#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include <splinefem/meshes/drawing/dxf_contents.hpp>
#include <splinefem/meshes/formats/text_file.hpp>

namespace splinefem::detail {
namespace {

/// Counts what blocks would expand to, looking at each only once.
class ExpansionCounter {
 public:
  struct Size {
    double points = 0;
    int depth = 0;  ///< of the blocks within
  };

  explicit ExpansionCounter(const DxfContents& contents)
      : contents_(contents), sizes_(contents.blocks.size()), is_begun_(contents.blocks.size()) {}

  Size size_of(int block, int level) {
    if (sizes_[block]) return *sizes_[block];
    is_begun_[block] = true;
    Size size;
    for (const DxfContents::Entity& entity : contents_.blocks[block].entities) {
      if (const auto* insert = std::get_if<DxfContents::Insert>(&entity.shape)) {
        const Size inner = inserted_size(entity, insert->block, level + 1);
        size.points += (1 + inner.points) * insert->columns * insert->rows;
        size.depth = std::max(size.depth, inner.depth + 1);
      } else if (const auto* arcs = std::get_if<std::vector<BezierArc>>(&entity.shape)) {
        for (const BezierArc& arc : *arcs) size.points += arc.degree() + 1;
      } else {
        ++size.points;
      }
      if (size.points > max_drawing_points) {
        refuse(entity, fmt::format("blocks and arrays expand to more than the limit of {} points",
                                   max_drawing_points));
      }
    }
    return *(sizes_[block] = size);
  }

 private:
  Size inserted_size(const DxfContents::Entity& entity, int block, int level) {
    if (is_begun_[block] && !sizes_[block]) {
      refuse(entity, "the block " + excerpt(contents_.blocks[block].name) + " contains itself");
    }
    const Size size = level > max_block_depth ? Size{} : size_of(block, level);
    if (level + size.depth > max_block_depth) {
      refuse(entity, fmt::format("blocks are nested deeper than the limit of {}", max_block_depth));
    }
    return size;
  }

  [[noreturn]] void refuse(const DxfContents::Entity& entity, const std::string& cause) const {
    throw InputError(contents_.source.place(entity.position) + ": " + cause);
  }

  const DxfContents& contents_;
  std::vector<std::optional<Size>> sizes_;
  std::vector<bool> is_begun_;
};

}  // namespace

void check_expansion(const DxfContents& contents) { ExpansionCounter(contents).size_of(0, 0); }

}  // namespace splinefem::detail
