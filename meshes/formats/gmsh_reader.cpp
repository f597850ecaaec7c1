#include <algorithm>
#include <climits>
#include <map>

#include <fmt/format.h>

#include <splinefem/meshes/formats/gmsh_mesh.hpp>
#include <splinefem/meshes/formats/gmsh_stream.hpp>
#include <splinefem/meshes/formats/readers.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Every element gets a copy of its groups, so their number bounds the memory for a file's size.
constexpr std::size_t max_groups_per_entity = 100;

struct ElementType {
  int code;
  int corners;
  int nodes;
  int order;
};

/// Points, and lines, triangles and quadrilaterals up to order 5. Corners come first in each, and
/// then order - 1 nodes for each edge in turn.
constexpr auto element_types = std::to_array<ElementType>(
    {{15, 1, 1, 1},  {1, 2, 2, 1},   {8, 2, 3, 2},   {26, 2, 4, 3},  {27, 2, 5, 4},  {28, 2, 6, 5},
     {2, 3, 3, 1},   {9, 3, 6, 2},   {20, 3, 9, 3},  {21, 3, 10, 3}, {22, 3, 12, 4}, {23, 3, 15, 4},
     {24, 3, 15, 5}, {25, 3, 21, 5}, {3, 4, 4, 1},   {16, 4, 8, 2},  {10, 4, 9, 2},  {39, 4, 12, 3},
     {36, 4, 16, 3}, {40, 4, 16, 4}, {41, 4, 20, 5}, {37, 4, 25, 4}, {38, 4, 36, 5}});

/// Whether the body of a section is more than a count of 0, in text or binary.
bool has_content(std::string_view body) {
  return std::ranges::any_of(trimmed(body), [](char c) { return c != '0' && c != '\0'; });
}

/// Null for a code that is not of a common volume element.
const char* volume_name(int code) {
  if (code == 4 || code == 11 || (code >= 29 && code <= 33)) return "tetrahedra";
  if (code == 5 || code == 12 || code == 17 || code == 92 || code == 93) return "hexahedra";
  if (code == 6 || code == 13 || code == 18) return "prisms";
  if (code == 7 || code == 14 || code == 19) return "pyramids";
  return nullptr;
}

/// Version 2 repeats an element for each physical group that it is in.
void merge_repeats(std::vector<GmshMesh::Element>& faces) {
  std::map<std::array<std::int64_t, 4>, std::size_t> seen;
  std::vector<GmshMesh::Element> distinct;
  for (const GmshMesh::Element& face : faces) {
    std::array<std::int64_t, 4> key = face.nodes;
    std::ranges::sort(key);
    const auto [entry, fresh] = seen.emplace(key, distinct.size());
    if (fresh) {
      distinct.push_back(face);
    } else if (!face.groups.empty()) {
      std::vector<int>& groups = distinct[entry->second].groups;
      groups.insert(std::ranges::lower_bound(groups, face.groups[0]), face.groups[0]);
    }
  }
  faces = std::move(distinct);
}

class GmshReader {
 public:
  GmshReader(std::string_view contents, const std::string& file) : in_(contents, file) {}

  GmshMesh read() && {
    for (auto name = in_.open_section(); !name.empty(); name = in_.open_section()) {
      if (read_section(name)) {
        in_.close_section();
      } else if (has_content(in_.skip_section())) {
        mesh_.skipped.emplace(name);
      }
    }
    if (!has_elements_) in_.fail("the file has no $Elements; it may be truncated");
    if (version_ == 2) merge_repeats(mesh_.faces);
    return std::move(mesh_);
  }

 private:
  /// Returns false for a section that is of no use here.
  bool read_section(std::string_view name) {
    if (name == "MeshFormat") {
      read_format();
    } else if (version_ == 0 && name != "Comments") {
      in_.fail("$MeshFormat must come first; save the mesh in Gmsh's format 2.2 or 4.1");
    } else if (name == "PhysicalNames") {
      read_names();
    } else if (name == "Entities" && version_ == 4) {
      read_entities();
    } else if (name == "PartitionedEntities") {
      in_.fail("the mesh is partitioned; save it whole");
    } else if (name == "ParametricNodes") {
      in_.fail("save the mesh in format 4.1, or without parametric coordinates");
    } else if (name == "Nodes") {
      version_ == 2 ? read_node_list() : read_blocks("nodes", &GmshReader::read_node_block);
    } else if (name == "Elements") {
      version_ == 2 ? read_element_list()
                    : read_blocks("elements", &GmshReader::read_element_block);
      has_elements_ = true;
    } else {
      return false;
    }
    return true;
  }

  void read_format() {
    const std::vector<std::string_view> words = split_words(in_.line());
    if (version_ != 0 || words.size() != 3) {
      in_.fail("expected, once, the version, the file type and the data size");
    }
    const double version = parse_number(words[0]).value_or(0);
    if (version != 4.1 && (version < 2 || version > 2.2)) {
      in_.fail(fmt::format("version {} is not supported; save the mesh in format 2.2 or 4.1",
                           excerpt(words[0])));
    }
    version_ = static_cast<int>(version);
    if (words[1] == "0") return;
    if (words[1] != "1" || (words[2] != "8" && (words[2] != "4" || version_ == 2))) {
      in_.fail("the file type must be 0 or 1, and the data size 8");
    }
    in_.start_binary(words[2] == "8" ? 8 : 4);
  }

  /// A count that stands on a line of its own, as text even in a binary file.
  std::int64_t count_line() {
    const std::int64_t count = in_.text_integer();
    if (!in_.line().empty()) in_.fail("expected a count alone on its line");
    return in_.count(count);
  }

  void read_names() {
    for (std::int64_t left = count_line(); left > 0; --left) {
      const std::int64_t dimension = in_.text_integer();
      const std::int64_t number = in_.text_integer();
      std::string_view name = in_.line();
      if (name.size() >= 2 && name.starts_with('"') && name.ends_with('"')) {
        name = name.substr(1, name.size() - 2);
      }
      if (name.find('\0') != std::string_view::npos || std::abs(number) > INT_MAX) {
        in_.fail("the name or number of a group is damaged");
      }
      mesh_.names[{static_cast<int>(dimension), static_cast<int>(number)}] = from_legacy(name);
    }
  }

  std::vector<int> tag_list() {
    std::vector<int> tags;
    // A sign gives an orientation, which does not matter here.
    for (auto left = in_.count(in_.size()); left > 0; --left) {
      tags.push_back(std::abs(in_.integer()));
    }
    std::ranges::sort(tags);
    return tags;
  }

  void skip_reals(int count) {
    for (int i = 0; i < count; ++i) in_.real();
  }

  void read_entities() {
    std::array<std::int64_t, 4> counts{};
    for (std::int64_t& count : counts) count = in_.count(in_.size());
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::int64_t i = 0; i < counts[dimension]; ++i) {
        const int tag = in_.integer();
        skip_reals(dimension == 0 ? 3 : 6);
        const std::vector<int>& groups = entity_groups_[{dimension, tag}] = tag_list();
        if (groups.size() > max_groups_per_entity) {
          in_.fail(fmt::format("entity {} is in more than {} groups", tag, max_groups_per_entity));
        }
        if (dimension > 0) tag_list();
      }
    }
  }

  /// Reads the numbers of nodes and elements, which are wider in version 4.
  std::int64_t number() { return version_ == 2 ? in_.integer() : in_.size(); }

  void read_node(std::int64_t number) {
    const Point point{in_.real(), in_.real(), in_.real()};
    if (!is_in_range(point)) in_.fail(fmt::format("node {} is out of range", number));
    if (!mesh_.nodes.emplace(number, point).second) {
      in_.fail(fmt::format("there are two nodes with the number {}", number));
    }
  }

  void read_node_list() {
    for (std::int64_t left = count_line(); left > 0; --left) read_node(number());
  }

  void read_blocks(const char* items, std::int64_t (GmshReader::*read_block)()) {
    const std::int64_t blocks = in_.count(in_.size());
    const std::int64_t declared = in_.count(in_.size());
    in_.size();  // the least and greatest number
    in_.size();
    std::int64_t found = 0;
    for (std::int64_t i = 0; i < blocks; ++i) found += (this->*read_block)();
    if (found != declared) {
      in_.fail(fmt::format("the count says {} {}, but there are {}", declared, items, found));
    }
  }

  std::int64_t read_node_block() {
    const int dimension = in_.integer();
    in_.integer();  // the entity
    const bool parametric = in_.integer() != 0;
    std::vector<std::int64_t> numbers;
    for (auto left = in_.count(in_.size()); left > 0; --left) numbers.push_back(number());
    for (const std::int64_t node : numbers) {
      read_node(node);
      if (parametric) skip_reals(dimension);
    }
    return std::ssize(numbers);
  }

  ElementType element_type() {
    const int code = in_.integer();
    const auto type = std::ranges::find(element_types, code, &ElementType::code);
    if (type != element_types.end()) return *type;
    if (const char* name = volume_name(code)) {
      in_.fail(
          fmt::format("this is a volume mesh, with {}; only flat meshes of triangles and "
                      "quadrilaterals are supported (gmsh -2)",
                      name));
    }
    in_.fail(
        fmt::format("element type {} is not supported; only lines, triangles and "
                    "quadrilaterals up to order 5 are, and no volume elements",
                    code));
  }

  void read_element(std::int64_t own_number, const ElementType& type, std::vector<int> groups) {
    GmshMesh::Element element{own_number, type.corners, {}, std::move(groups)};
    for (int i = 0; i < type.nodes; ++i) {
      const std::int64_t node = number();
      if (i < type.corners) {
        element.nodes[i] = node;
      } else if (const int edge = (i - type.corners) / (type.order - 1);
                 type.corners > 2 && edge < type.corners) {
        if ((i - type.corners) % (type.order - 1) == 0) {
          mesh_.edge_nodes.push_back(
              {{element.nodes[edge], element.nodes[(edge + 1) % type.corners]}});
        }
        mesh_.edge_nodes.back().inner.push_back(node);
      }
    }
    if (type.corners == 1) mesh_.point_groups.insert(element.groups.begin(), element.groups.end());
    if (type.corners == 2)
      mesh_.lines.push_back(std::move(element));
    else if (type.corners > 2)
      mesh_.faces.push_back(std::move(element));
  }

  /// In version 2 an element's first tag is its physical group, or 0 for none.
  std::vector<int> group_in_tags(std::int64_t tags) {
    std::vector<int> groups;
    for (std::int64_t i = 0; i < tags; ++i) {
      const int tag = std::abs(in_.integer());
      if (i == 0 && tag != 0) groups.push_back(tag);
    }
    return groups;
  }

  void read_element_list() {
    for (std::int64_t left = count_line(); left > 0;) {
      left -= in_.is_binary() ? read_element_run(left) : read_element_line();
    }
  }

  std::int64_t read_element_line() {
    const std::int64_t own_number = number();
    const ElementType type = element_type();
    read_element(own_number, type, group_in_tags(in_.count(in_.integer())));
    return 1;
  }

  std::int64_t read_element_run(std::int64_t most) {
    const ElementType type = element_type();
    const std::int64_t count = in_.count(in_.integer());
    if (count > most) in_.fail("there are more elements than the count says");
    const std::int64_t tags = in_.count(in_.integer());
    for (std::int64_t i = 0; i < count; ++i) {
      const std::int64_t own_number = number();
      read_element(own_number, type, group_in_tags(tags));
    }
    return count;
  }

  std::int64_t read_element_block() {
    const int dimension = in_.integer();
    const std::vector<int>& groups = entity_groups_[{dimension, in_.integer()}];
    const ElementType type = element_type();
    const std::int64_t count = in_.count(in_.size());
    for (std::int64_t i = 0; i < count; ++i) read_element(number(), type, groups);
    return count;
  }

  GmshStream in_;
  int version_ = 0;
  bool has_elements_ = false;
  std::map<std::pair<int, int>, std::vector<int>> entity_groups_;
  GmshMesh mesh_;
};

}  // namespace

bool is_binary_gmsh(std::string_view bytes) {
  if (take_word(bytes) != "$MeshFormat") return false;
  take_word(bytes);
  return take_word(bytes) == "1";
}

Triangulation parse_gmsh(std::string_view contents, const std::string& file) {
  const GmshMesh mesh = GmshReader(contents, file).read();
  return at_place(file, [&] { return make_triangulation(mesh); });
}

}  // namespace splinefem::detail
