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
  for (const LineResult& line : results.lines) {
    for (const Extreme& total : line.totals) json["lines"][line.name][total.name] = total.value;
  }
  for (const BeamResult& beam : results.beams) {
    for (const Extreme& extreme : beam.extremes) {
      json["beams"][beam.name][extreme.name] = extreme.value;
      json["beams"][beam.name][extreme.name + "_at"] = coordinates(extreme.at, results.dimension);
    }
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
  for (const SupportPart& part : results.support_parts) {
    Json& entry = json["support_parts"][part.name].emplace_back();
    entry["at"] = coordinates(part.at, results.dimension);
    entry["force"] = part.force;
    if (!part.singularity.empty()) entry["singularity"] = part.singularity;
  }
}

/// Calls visit(table, name, total) for those of each line and each beam.
template <class Visit>
void for_each_total(const Results& results, const Visit& visit) {
  for (const LineResult& line : results.lines) {
    for (const Extreme& total : line.totals) visit("lines", line.name, total);
  }
  for (const BeamResult& beam : results.beams) {
    for (const Extreme& extreme : beam.extremes) visit("beams", beam.name, extreme);
  }
}

/// Puts what `make` gives for each case, each combination and the envelope in its place.
template <class Make>
void add_scenarios(const Results& results, const Make& make, Json& json) {
  for (const Results& one : results.cases) json["cases"][one.name] = make(one);
  for (const Results& one : results.combinations) json["combinations"][one.name] = make(one);
  if (!results.envelope) return;
  json["envelope"]["max"] = make(results.envelope->max);
  json["envelope"]["min"] = make(results.envelope->min);
}

void add_sources(const Envelope& envelope, Json& json) {
  for (const auto& [path, is_component, of_max, of_min] : envelope.sources) {
    for (const auto& [key, name] :
         {std::pair("max_from", &of_max), std::pair("min_from", &of_min)}) {
      Json* place = &json[key];
      for (const std::string& step : path) place = &(*place)[step];
      (is_component ? place->emplace_back() : *place) = *name;
    }
  }
}

/// Shaped like the result, less the values that have no estimate.
Json estimated_errors(const Results& results) {
  Json json = Json::object();
  if (results.integral_error) json["integral"] = *results.integral_error;
  for (const ProbeResult& probe : results.probes) {
    for (const Quantity& quantity : probe.quantities) {
      if (quantity.errors.empty() || !quantity.singularity.empty()) continue;
      json["probes"][probe.name][quantity.name] =
          quantity.is_vector ? Json(quantity.errors) : Json(quantity.errors.front());
    }
  }
  const auto has_error = [](const auto& value) { return value.error && value.singularity.empty(); };
  for (const Extreme& extreme : results.extremes) {
    if (has_error(extreme)) json["extremes"][extreme.name]["value"] = *extreme.error;
  }
  if (!results.omega_errors.empty()) json["omega"] = results.omega_errors;
  if (!results.frequency_errors.empty()) json["frequency"] = results.frequency_errors;
  if (!results.load_factor_errors.empty()) json["load_factors"] = results.load_factor_errors;

  if (results.reaction_error) json["reaction"] = *results.reaction_error;
  for (const Reaction& edge : results.edge_reactions) {
    if (has_error(edge)) json["reactions"]["edges"][edge.name] = *edge.error;
  }
  for (const Reaction& support : results.support_reactions) {
    if (has_error(support)) json["reactions"]["supports"][support.name] = *support.error;
  }
  if (results.foundation_reaction_error) {
    json["reactions"]["foundation"] = *results.foundation_reaction_error;
  }
  for (const Reaction& edge : results.outflows) {
    if (has_error(edge)) json["outflow"][edge.name] = *edge.error;
  }
  if (results.absorbed_error) json["absorbed"] = *results.absorbed_error;
  for (const SupportPart& part : results.support_parts) {
    Json& entry = json["support_parts"][part.name].emplace_back(Json::object());
    if (has_error(part)) entry["force"] = *part.error;
  }
  for_each_total(results, [&](const char* table, const std::string& name, const Extreme& total) {
    if (has_error(total)) json[table][name][total.name] = *total.error;
  });
  add_scenarios(results, estimated_errors, json);
  return json;
}

/// Apart from the values, since scripts take all that a probe or `reactions` holds for numbers.
void add_singularities(const Results& results, Json& json) {
  const auto marks = [&]() -> Json& { return json["singularities"]; };
  for (const ProbeResult& probe : results.probes) {
    for (const Quantity& quantity : probe.quantities) {
      if (quantity.singularity.empty()) continue;
      marks()["probes"][probe.name][quantity.name] = quantity.singularity;
    }
  }
  for (const Reaction& edge : results.edge_reactions) {
    if (!edge.singularity.empty()) marks()["reactions"]["edges"][edge.name] = edge.singularity;
  }
  for (const Reaction& support : results.support_reactions) {
    if (support.singularity.empty()) continue;
    marks()["reactions"]["supports"][support.name] = support.singularity;
  }
  for (const Reaction& edge : results.outflows) {
    if (!edge.singularity.empty()) marks()["outflow"][edge.name] = edge.singularity;
  }
  for_each_total(results, [&](const char* table, const std::string& name, const Extreme& total) {
    if (!total.singularity.empty()) marks()[table][name][total.name] = total.singularity;
  });
}

void add_accuracy(const Results& results, Json& json) {
  if (!results.accuracy) return;
  json["estimated_errors"] = estimated_errors(results);
  json["accuracy"] = *results.accuracy;
  if (results.wanted_accuracy) json["wanted_accuracy"] = *results.wanted_accuracy;
  if (!results.name.empty()) return;
  json["refinements"] = Json::array();
  for (const RefinementStep& step : results.refinements) {
    json["refinements"].push_back({{"dofs", step.dofs}, {"accuracy", step.accuracy}});
  }
}

Json values_object(const Results& results) {
  Json json;
  if (results.cases.empty()) add_values(results, json);
  add_forces(results, json);
  add_singularities(results, json);
  add_scenarios(results, values_object, json);
  if (results.envelope) add_sources(*results.envelope, json["envelope"]);
  add_accuracy(results, json);
  return json;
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
  json.update(values_object(results));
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
