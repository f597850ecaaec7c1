#include <algorithm>

#include <fmt/format.h>

#include <splinefem/meshes/formats/gmsh_mesh.hpp>
#include <splinefem/meshes/group_tools.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// The share of its length by which an edge must bulge to count as curved.
constexpr double least_bulge = 1e-3;
constexpr std::string_view curved_edges_phrase = "curved edges of order 2 or more";

void note_sections(const GmshMesh& mesh, std::vector<std::string>& warnings) {
  if (mesh.skipped.contains("Periodic")) {
    warnings.emplace_back(
        "$Periodic is ignored: periodic boundaries are not supported, so the curves that it ties "
        "are independent, and each takes its own condition");
  }
  for (const char* name : {"NodeData", "ElementData", "ElementNodeData"}) {
    if (!mesh.skipped.contains(name)) continue;
    warnings.push_back(fmt::format(
        "${} is ignored; give values in the problem file, as formulas or CSV data", name));
  }
}

void note_curved_edges(const GmshMesh& mesh, std::vector<std::string>& warnings) {
  for (const auto& [ends, numbers] : mesh.edge_nodes) {
    if (!mesh.nodes.contains(numbers[0])) continue;
    const Point &from = mesh.nodes.at(ends[0]), &to = mesh.nodes.at(ends[1]);
    const Point& inner = mesh.nodes.at(numbers[0]);
    if (distance_to_segment(inner, from, to) <= least_bulge * distance(from, to)) continue;
    warnings.push_back(fmt::format("{}, as at {}, are replaced by their straight chords",
                                   curved_edges_phrase, describe(inner, 2)));
    return;
  }
}

void note_points(const GmshMesh& mesh, Triangulation::Labels& labels) {
  std::map<int, std::string> names;
  for (const int number : mesh.point_groups) names[number];
  for (const auto& [key, name] : mesh.names) {
    if (key.first == 0) names[key.second] = name;
  }
  const std::string advice = "give the coordinates in [[support]], [[load.point]] or [[probe]]";
  for (const auto& [number, name] : names) {
    labels.idle_groups.push_back(
        {0, name, number, "is a physical point, which cannot be selected; " + advice});
  }
  if (names.empty()) return;
  labels.warnings.push_back(fmt::format("physical points, such as {}, are ignored; {}",
                                        describe_group(names.begin()->second, names.begin()->first),
                                        advice));
}

void note_empty_groups(const GmshMesh& mesh, Triangulation::Labels& labels) {
  const auto is_untagged = [](const GmshMesh::Element& element) { return element.groups.empty(); };
  const bool lost_tags = !mesh.names.empty() && mesh.point_groups.empty() &&
                         std::ranges::all_of(mesh.lines, is_untagged) &&
                         std::ranges::all_of(mesh.faces, is_untagged);
  const std::string loss =
      "no element carries the tag of a physical group, as happens with Mesh.SaveAll (-save_all) in "
      "format 2.2; save the mesh without that option, or in format 4.1";
  if (lost_tags) labels.warnings.push_back("the groups are empty: " + loss);
  const std::string reason = lost_tags ? ": " + loss : "";

  for (const auto& [name, number, edges] : labels.boundaries) {
    if (!edges.empty()) continue;
    labels.idle_groups.push_back({1, name, number, "has no line elements" + reason});
  }
  for (const auto& [name, number, members] : labels.region_groups) {
    if (!members.empty()) continue;
    labels.idle_groups.push_back({2, name, number, "has no triangles" + reason});
    if (lost_tags) continue;
    labels.warnings.push_back(
        fmt::format("the physical surface {} has no triangles", describe_group(name, number)));
  }
}

}  // namespace

bool is_about_straightened_edges(const std::string& warning) {
  return warning.starts_with(curved_edges_phrase);
}

void note_omissions(const GmshMesh& mesh, Triangulation::Labels& labels) {
  note_sections(mesh, labels.warnings);
  note_curved_edges(mesh, labels.warnings);
  note_points(mesh, labels);
  note_empty_groups(mesh, labels);
}

}  // namespace splinefem::detail
