#include <splinefem/solver/study/study_json.hpp>

#include <splinefem/solver/output/json_objects.hpp>
#include <splinefem/solver/study/comparison.hpp>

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

void add_adaptive_keys(const Problem& problem, const Study& study, Json& json) {
  json["adaptive_runs"] = Json::array();
  for (std::size_t k = 0; k < study.adaptive.size(); ++k) {
    for (const RunReport& run : study.adaptive[k]) {
      json["adaptive_runs"].push_back(run_object(problem, run));
    }
    Json& slopes = json["slopes"].emplace_back();
    slopes["degree"] = study.series[k].front().report.results.degree;
    for (const Comparison& one : comparisons(problem, study, k)) {
      slopes[one.name] = {{"uniform", or_null(fitted_slope(one.uniform))},
                          {"adaptive", or_null(fitted_slope(one.adaptive))},
                          {"optimal", one.optimal_slope}};
    }
  }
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
  if (!study.adaptive.empty()) add_adaptive_keys(problem, study, json);
  if (!study.failure.empty()) json["failure"] = study.failure;
  json["files"] = files;
  return dump(json);
}

}  // namespace splinefem::detail
