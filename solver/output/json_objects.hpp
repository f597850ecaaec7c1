#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include <splinefem/solver/output/run_report.hpp>

namespace splinefem::detail {

// The parts that the commands' JSON reports share.

using Json = nlohmann::ordered_json;

constexpr int json_format = 1;

/// A number that is not finite becomes null.
std::string dump(const Json& json);

Json coordinates(const Point& point, int dimension);
Json or_null(const std::optional<double>& value);

/// The format and the title.
Json start_report(const Problem& problem);
/// All of results.json.
Json run_object(const Problem& problem, const RunReport& report);

}  // namespace splinefem::detail
