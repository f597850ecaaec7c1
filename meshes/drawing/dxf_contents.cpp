#include <splinefem/meshes/drawing/dxf_contents.hpp>

#include <algorithm>
#include <array>
#include <set>
#include <unordered_map>

#include <fmt/format.h>

#include <splinefem/meshes/drawing/dxf_curves.hpp>
#include <splinefem/meshes/drawing/dxf_names.hpp>
#include <splinefem/meshes/formats/text_file.hpp>

namespace splinefem::detail {
namespace {

/// By the number in $INSUNITS.
std::string units_numbered(double number) {
  constexpr std::array names{"",
                             "inches",
                             "feet",
                             "miles",
                             "millimetres",
                             "centimetres",
                             "metres",
                             "kilometres",
                             "microinches",
                             "mils",
                             "yards",
                             "angstroms",
                             "nanometres",
                             "micrometres",
                             "decimetres",
                             "decametres",
                             "hectometres",
                             "gigametres",
                             "astronomical units",
                             "light years",
                             "parsecs",
                             "US survey feet",
                             "US survey inches",
                             "US survey yards",
                             "US survey miles"};
  return number >= 0 && number < names.size() ? names[static_cast<int>(number)] : "";
}

class ContentsReader {
 public:
  ContentsReader(std::string_view bytes, const std::string& file)
      : stream_(bytes, file), contents_{stream_.source()} {
    layer_index("0");
    contents_.blocks.push_back({"model space", true});
  }

  DxfContents read() && {
    std::set<std::string> missing{"tables", "blocks", "entities"};
    // What follows those is often most of the file, and has no geometry.
    while (!missing.empty() && !is_at_end()) {
      const DxfRecord start = stream_.next();
      if (start.type != "SECTION") continue;
      const std::string name = lower_case(start.text(2));
      read_section(name, start);
      missing.erase(name);
    }
    if (missing.contains("entities")) {
      throw InputError(stream_.place() + ": the file ends without an ENTITIES section");
    }
    return std::move(contents_);
  }

 private:
  bool is_at_end() const {
    const std::string type = stream_.next_type();
    return type.empty() || type == "EOF";
  }

  void read_section(const std::string& name, const DxfRecord& start) {
    if (name == "header") read_header(start);
    int block = name == "entities" ? 0 : -1;
    while (true) {
      const std::string type = stream_.next_type();
      if (type == "ENDSEC" || type == "SECTION" || type == "EOF") return;
      if (type.empty()) {
        throw InputError(fmt::format("{}: the file is cut off inside its section {}",
                                     stream_.place(), excerpt(start.text(2))));
      }
      const DxfRecord record = stream_.next();
      if (name == "tables" && type == "LAYER") {
        read_layer(record);
      } else if (name == "blocks" && (type == "BLOCK" || type == "ENDBLK")) {
        block = type == "BLOCK" ? read_block(record) : -1;
      } else if (block >= 0) {
        read_entity(record, block);
      }
    }
  }

  void read_header(const DxfRecord& header) {
    bool is_unicode = stream_.is_unicode();
    for (std::size_t i = 0; i + 1 < header.tags.size(); ++i) {
      const std::string_view variable = header.tags[i].text;
      const DxfTag& tag = header.tags[i + 1];
      if (variable == "$ACADVER" && tag.text >= "AC1021") is_unicode = true;  // R2007
      if (variable == "$DWGCODEPAGE") code_page_ = tag.text;
      if (variable == "$INSUNITS") contents_.units = units_numbered(header.value(tag));
    }
    if (is_unicode) code_page_ = {};
  }

  void read_layer(const DxfRecord& record) {
    if (record.text(2).empty()) return;
    DxfContents::Layer& layer = contents_.layers[layer_index(record.text(2))];
    layer.is_frozen = record.integer(70) & 1;
    layer.is_off = record.integer(62) < 0;
  }

  int read_block(const DxfRecord& record) {
    const int index = block_index(record.text(2));
    DxfContents::Block& block = contents_.blocks[index];
    block = {block.name, true, (record.integer(70) & 12) != 0, record.point(10)};
    return index;
  }

  void read_entity(const DxfRecord& record, int block) {
    std::vector<PolylineVertex> vertices;
    if (record.type == "POLYLINE") vertices = read_vertices();
    count(record, entities_, 1, max_drawing_entities, "entities");
    const bool is_on_paper = block == 0 && record.integer(67) == 1;
    if (is_on_paper || record.integer(60) == 1) return;

    DxfContents::Entity entity{record.type, record.position, layer_index(record.text(8, "0"))};
    try {
      if (record.type == "POINT") {
        entity.shape = record.point(10);
      } else if (record.type == "INSERT" || record.type == "MINSERT") {
        entity.shape = read_insert(record);
      } else if (const std::optional<Point> at = hatch_point(record)) {
        entity.shape = DxfContents::Hatch{*at};
      } else {
        std::vector<BezierArc> arcs = record.type == "POLYLINE"
                                          ? polyline_arcs(record, std::move(vertices))
                                          : entity_arcs(record);
        if (arcs.empty()) return;
        for (const BezierArc& arc : arcs) {
          count(record, points_, arc.degree() + 1, max_drawing_points, "control points");
        }
        entity.shape = std::move(arcs);
      }
    } catch (const UnreadEntity& unread) {
      entity.shape = DxfContents::Unread{unread.what()};
    }
    contents_.blocks[block].entities.push_back(std::move(entity));
  }

  std::vector<PolylineVertex> read_vertices() {
    constexpr int spline_frame = 16;  // guides the fitted vertices, and is not drawn
    std::vector<PolylineVertex> vertices;
    while (stream_.next_type() == "VERTEX") {
      const DxfRecord vertex = stream_.next();
      count(vertex, entities_, 1, max_drawing_entities, "entities");
      if (vertex.integer(70) & spline_frame) continue;
      vertices.push_back({vertex.point(10), vertex.number(42)});
    }
    return vertices;
  }

  DxfContents::Insert read_insert(const DxfRecord& record) {
    const Point factors{record.number(41, 1), record.number(42, 1), record.number(43, 1)};
    if (factors[0] == 0 || factors[1] == 0) throw UnreadEntity("its scale in x or y is 0");
    const Point x = direction_at_degrees(record.number(50));
    const AffineFrame turned = object_frame(record.point(210, {0, 0, 1}))(
        AffineFrame{record.point(10), {{x, {-x[1], x[0], 0}, {0, 0, 1}}}});
    AffineFrame frame = turned;
    for (int axis = 0; axis < 3; ++axis) frame.axes[axis] = scaled(frame.axes[axis], factors[axis]);
    // An array turns with its block, but is not scaled with it.
    const double column_spacing = record.number(44), row_spacing = record.number(45);
    return {block_index(record.text(2)),
            frame,
            column_spacing == 0 ? 1 : std::max(record.integer(70), 1),
            row_spacing == 0 ? 1 : std::max(record.integer(71), 1),
            scaled(turned.axes[0], column_spacing),
            scaled(turned.axes[1], row_spacing)};
  }

  static void count(const DxfRecord& record, int& total, int more, int limit, const char* what) {
    total += more;
    if (total <= limit) return;
    throw InputError(fmt::format(
        "{}: the drawing has more than the limit of {} {}; export only the layers that are needed",
        record.source->place(record.position), limit, what));
  }

  /// Finds the items of a list by name, and adds those that are new.
  struct NameIndex {
    std::unordered_map<std::string_view, int> by_bytes;
    std::unordered_map<std::string, int> by_folded_name;

    template <class Item>
    int operator()(std::string_view bytes, std::string_view code_page, std::vector<Item>& items) {
      if (const auto known = by_bytes.find(bytes); known != by_bytes.end()) return known->second;
      const std::string name = decode_dxf_name(bytes, code_page);
      const auto [entry, is_new] = by_folded_name.emplace(folded_case(name), items.size());
      if (is_new) items.push_back({name});
      return by_bytes[bytes] = entry->second;
    }
  };

  int layer_index(std::string_view name) { return layers_(name, code_page_, contents_.layers); }
  int block_index(std::string_view name) { return blocks_(name, code_page_, contents_.blocks); }

  DxfStream stream_;
  DxfContents contents_;
  std::string_view code_page_;
  NameIndex layers_;
  NameIndex blocks_;
  int entities_ = 0;
  int points_ = 0;
};

}  // namespace

DxfContents read_dxf_contents(std::string_view bytes, const std::string& file) {
  return ContentsReader(bytes, file).read();
}

}  // namespace splinefem::detail
