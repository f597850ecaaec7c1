#include <splinefem/solver/output/json_objects.hpp>

namespace splinefem::detail {
namespace {

void add_values(const Results& results, Json& json) {
  if (results.integral) json["integral"] = *results.integral;
  json["probes"] = Json::object();
  for (const ProbeResult& probe : results.probes) {
    Json& values = json["probes"][probe.name];
    values["at"] = coordinates(probe.at, results.dimension);
    for (const Quantity& quantity : probe.quantities) {
      values[quantity.name] =
          quantity.is_vector ? Json(quantity.components) : Json(quantity.components.front());
    }
  }
  for (const Extreme& extreme : results.extremes) {
    Json& entry = json["extremes"][extreme.name];
    entry["value"] = extreme.value;
    entry["at"] = coordinates(extreme.at, results.dimension);
    if (!extreme.singularity.empty()) entry["singularity"] = extreme.singularity;
  }
  for (const auto& [norm, error] : results.errors) json["errors"][norm] = error;
  if (!results.omega.empty()) json["omega"] = results.omega;
  if (!results.frequency.empty()) json["frequency"] = results.frequency;
  if (!results.load_factors.empty()) json["load_factors"] = results.load_factors;
}

void add_forces(const Results& results, Json& json) {
  if (results.load) json["load"] = *results.load;
  if (results.reaction) json["reaction"] = *results.reaction;
  for (const Reaction& edge : results.edge_reactions) {
    json["reactions"]["edges"][edge.name] = edge.force;
  }
  for (const Reaction& support : results.support_reactions) {
    json["reactions"]["supports"][support.name] = support.force;
  }
  if (results.foundation_reaction) json["reactions"]["foundation"] = *results.foundation_reaction;
  for (const Reaction& edge : results.outflows) json["outflow"][edge.name] = edge.force;
  if (results.absorbed) json["absorbed"] = *results.absorbed;
}

}  // namespace

std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json coordinates(const Point& point, int dimension) {
  return std::vector<double>(point.begin(), point.begin() + dimension);
}

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json start_report(const Problem& problem) {
  Json json;
  json["format"] = json_format;
  json["title"] = problem.title;
  return json;
}

Json run_object(const Problem& problem, const RunReport& report) {
  const Results& results = report.results;
  Json json = start_report(problem);
  json["dimension"] = results.dimension;
  json["degree"] = results.degree;
  json["elements"] = results.elements;
  json["dofs"] = results.dofs;
  json["measure"] = results.measure;
  add_values(results, json);
  add_forces(results, json);
  json["solver"]["method"] = results.solver.method;
  json["solver"]["description"] = results.solver.description;
  json["solver"]["iterations"] = results.solver.iterations;
  json["solver"]["residual"] = results.solver.residual;
  json["seconds"]["assemble"] = results.seconds.assemble;
  json["seconds"]["solve"] = results.seconds.solve;
  json["seconds"]["evaluate"] = results.seconds.evaluate;
  json["seconds"]["write"] = report.write_seconds;
  json["seconds"]["total"] = results.seconds.total;
  json["peak_bytes"] = static_cast<std::int64_t>(report.peak_bytes);
  json["files"] = report.files;
  json["warnings"] = problem.warnings;
  for (const std::string& warning : results.warnings) json["warnings"].push_back(warning);
  return json;
}

}  // namespace splinefem::detail
