#pragma once

#include <string>
#include <variant>
#include <vector>

#include <splinefem/meshes/drawing/drawing.hpp>
#include <splinefem/meshes/drawing/dxf_stream.hpp>
#include <splinefem/meshes/drawing/frame.hpp>

namespace splinefem::detail {

/// What a DXF file defines, before its blocks are put in place.
struct DxfContents {
  struct Layer {
    std::string name;
    bool is_off = false;
    bool is_frozen = false;  ///< which also hides all of a block that is inserted on it
  };

  struct Insert {
    int block = 0;
    AffineFrame frame{};  ///< of the first copy, for points measured from the block's base
    int columns = 1;
    int rows = 1;
    Point column_step{};
    Point row_step{};
  };

  struct Unread {
    std::string reason;
  };

  struct Hatch {
    Point at{};
  };

  struct Entity {
    std::string type;
    std::size_t position = 0;
    int layer = 0;
    std::variant<std::vector<BezierArc>, Point, Insert, Unread, Hatch> shape{};
  };

  struct Block {
    std::string name;
    bool is_defined = false;
    bool is_external = false;
    Point base{};
    std::vector<Entity> entities{};
  };

  DxfSource source;
  std::string units{};
  std::vector<Layer> layers{};  ///< the first is "0", which in a block stands for the insert's
  std::vector<Block> blocks{};  ///< the first is model space
};

DxfContents read_dxf_contents(std::string_view bytes, const std::string& file);

/// Throws InputError for a block that contains itself, and past the limits of depth and points.
void check_expansion(const DxfContents& contents);

}  // namespace splinefem::detail
