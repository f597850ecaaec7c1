#include <splinefem/meshes/geometry/geometry.hpp>

#include <limits>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/geometry/kinds.hpp>

namespace splinefem::detail {

std::vector<Group> Geometry::groups_and_labelled_pieces() const {
  std::vector<Group> groups = boundary_groups();
  for (int piece = 0; piece < piece_count(); ++piece) {
    const std::string label = piece_label(piece);
    if (!label.empty()) groups.push_back({label, 0, {piece}});
  }
  return groups;
}

std::unique_ptr<Geometry> geometry_of(const Domain& domain) {
  return std::visit([](const auto& kind) { return make_geometry(kind); }, domain);
}

std::unique_ptr<Geometry> geometry_of(const Outline& outline) {
  return make_geometry(outline.plan());
}

std::optional<int> as_number(std::string_view text) {
  const std::optional<std::int64_t> number = parse_integer(trimmed(text));
  if (!number || *number < 1 || *number > std::numeric_limits<int>::max()) return {};
  return static_cast<int>(*number);
}

}  // namespace splinefem::detail
