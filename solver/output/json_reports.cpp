#include <splinefem/solver/output/json_reports.hpp>

#include <splinefem/solver/output/json_objects.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

void add_extent(const Bounds& extent, int dimension, Json& json) {
  json["from"] = coordinates(extent.lower, dimension);
  json["to"] = coordinates(extent.upper, dimension);
}

void add_geometry(const GeometryReport& report, Json& json) {
  for (const char* list : {"patches", "interfaces", "regions", "boundaries"}) {
    json[list] = Json::array();
  }
  for (const GeometryReport::PatchRow& row : report.patches) {
    Json& patch = json["patches"].emplace_back();
    patch["degrees"] = row.degrees;
    patch["spans"] = row.spans;
    patch["rational"] = row.rational;
    patch["left_handed"] = row.left_handed;
    add_extent(row.extent, report.dimension, patch);
  }
  for (const auto& sides : report.interfaces) json["interfaces"].emplace_back(sides);
  for (const Group& group : report.regions) {
    Json& region = json["regions"].emplace_back();
    region["name"] = group.name;
    region["number"] = group.number;
  }
  for (const GeometryReport::BoundaryRow& row : report.boundaries) {
    Json& boundary = json["boundaries"].emplace_back();
    boundary["name"] = row.name;
    boundary["number"] = row.number;
    boundary["pieces"] = row.pieces;
    boundary["sides"] = row.sides;
    boundary["conditions"] = row.conditions;
    add_extent(row.extent, report.dimension, boundary);
  }
}

Json drawing_object(const DrawingReport& drawing) {
  Json json;
  json["units"] = drawing.units;
  if (drawing.extent) add_extent(*drawing.extent, 2, json);
  for (const char* list : {"layers", "loops"}) json[list] = Json::array();
  for (const DrawingReport::LayerRow& row : drawing.layers) {
    Json& layer = json["layers"].emplace_back();
    layer["name"] = row.name;
    layer["visible"] = row.is_visible;
    layer["entities"] = row.entities;
    layer["loops"] = row.loops ? Json(*row.loops) : Json();
    layer["open"] = row.open_chains ? Json(*row.open_chains) : Json();
  }
  for (const DrawingReport::LoopRow& row : drawing.loops) {
    Json& loop = json["loops"].emplace_back();
    loop["layer"] = row.layer;
    loop["length"] = row.length;
    add_extent(row.extent, 2, loop);
  }
  return json;
}

}  // namespace

std::string run_json(const Problem& problem, const RunReport& report) {
  return dump(run_object(problem, report));
}

std::string check_json(const Problem& problem, const Inspection& inspection,
                       const GeometryReport& report, const std::optional<DrawingReport>& drawing,
                       const std::vector<std::string>& files) {
  Json json = start_report(problem);
  json["dimension"] = report.dimension;
  json["degree"] = inspection.degree;
  json["elements"] = inspection.elements;
  json["dofs"] = inspection.dofs;
  json["measure"] = inspection.measure;
  json["solver"]["description"] = inspection.method;
  json["estimated_bytes"] = static_cast<std::int64_t>(inspection.bytes);
  if (const auto wanted = wanted_accuracy(problem)) json["wanted_accuracy"] = *wanted;
  if (drawing) json["drawing"] = drawing_object(*drawing);
  add_geometry(report, json);
  json["files"] = files;
  json["warnings"] = inspection.warnings;
  return dump(json);
}

std::string failed_check_json(const std::optional<DrawingReport>& drawing,
                              const std::vector<std::string>& files, const std::string& error) {
  Json json;
  json["format"] = json_format;
  json["failure"] = error;
  if (drawing) json["drawing"] = drawing_object(*drawing);
  json["files"] = files;
  return dump(json);
}

std::string files_json(const std::vector<std::string>& files,
                       const std::vector<std::string>& warnings) {
  Json json;
  json["format"] = json_format;
  json["files"] = files;
  json["warnings"] = warnings;
  return dump(json);
}

}  // namespace splinefem::detail
