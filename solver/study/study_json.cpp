#include <splinefem/solver/study/study_json.hpp>

#include <splinefem/solver/output/json_objects.hpp>

namespace splinefem::detail {
namespace {

void add_limit(const Tracked& tracked, Json& extrapolated) {
  Json* parent = &extrapolated;
  for (std::size_t k = 0; k + 1 < tracked.path.size(); ++k) parent = &(*parent)[tracked.path[k]];
  const auto set = [&](const char* suffix, const Json& value) {
    Json& place = (*parent)[tracked.path.back() + suffix];
    (tracked.in_list ? place[place.size()] : place) = value;
  };
  const std::optional<Limit>& limit = tracked.limit;
  set("", limit ? Json(limit->value) : Json());
  set("_error", limit ? Json(limit->error) : Json());
  set("_order", limit ? or_null(limit->order) : Json());
}

Json level_object(const Problem& problem, const Level& level, std::size_t index) {
  Json json = run_object(problem, level.report);
  json["subdivisions"] = level.subdivisions;
  for (const NormError& norm : level.errors) {
    if (index >= 1) json["rates"][norm.name] = or_null(norm.rate);
    json["expected_rates"][norm.name] = norm.expected_order;
  }
  for (const Tracked& tracked : level.tracked) {
    if (index >= 2) add_limit(tracked, json["extrapolated"]);
  }
  return json;
}

}  // namespace

std::string study_json(const Problem& problem, const Study& study,
                       const std::vector<std::string>& files) {
  Json json = start_report(problem);
  for (const Series& series : study.series) {
    for (std::size_t k = 0; k < series.size(); ++k) {
      json["runs"].push_back(level_object(problem, series[k], k));
    }
  }
  if (!study.failure.empty()) json["failure"] = study.failure;
  json["files"] = files;
  return dump(json);
}

}  // namespace splinefem::detail
