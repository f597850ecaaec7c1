#include <splinefem/solver/problem/places/read_curves.hpp>
#include <splinefem/solver/problem/sections.hpp>

namespace splinefem::detail {
namespace {

LineLoad read_line_load(const Value& table, const CurveSource& source) {
  return {read_curves(table["along"].required(), source).value_or(std::vector<PlaneCurve>()),
          read_distribution(table["force"]), read_distribution(table["source"])};
}

AreaLoad read_area_load(const Value& table, const CurveSource& source) {
  Rims rims = read_rims(table["over"].required(), source).value_or(Rims());
  return {std::move(rims.outers), read_distribution(table["pressure"]),
          read_distribution(table["source"]), std::move(rims.holes)};
}

Load read_load(const Value& table, int dimension, const CurveSource& source) {
  Load load;
  load.source = read_distribution(table["source"]);
  load.pressure = read_distribution(table["pressure"]);
  load.gravity = table["gravity"].number().value_or(0);
  load.temperature_difference = read_distribution(table["temperature_difference"]);
  for (const Value& point : table["point"].items()) {
    load.points.push_back(
        {required_point(point["at"], dimension), point["force"].required().number().value_or(0)});
  }
  for (const Value& line : table["line"].items())
    load.lines.push_back(read_line_load(line, source));
  for (const Value& area : table["area"].items())
    load.areas.push_back(read_area_load(area, source));
  return load;
}

LoadCombination read_combination(const Value& table) {
  LoadCombination combination{table["name"].text().value_or("")};
  const Value factors = table["factors"];
  if (factors.is(Entry::Kind::broken)) {
    factors.fail();
  } else if (factors.members().empty()) {
    factors.reject("must give a factor for some cases, as in { dead = 1.35, live = 1.5 }");
  }
  for (const Value& factor : factors.members())
    combination.factors.emplace_back(factor.name(), factor.number().value_or(0));
  return combination;
}

}  // namespace

void read_loads(const Value& root, int dimension, const CurveSource& source, Problem& problem) {
  problem.load = read_load(root["load"], dimension, source);
  const Value membrane = root["load"]["membrane"];
  const auto forces = membrane.list([](const Value& force) { return read_distribution(force); });
  if (forces && forces->size() == 3) {
    problem.load.membrane = {(*forces)[0], (*forces)[1], (*forces)[2]};
  } else if (forces) {
    membrane.reject("must be the three forces [Nx, Ny, Nxy]");
  }
  for (const Value& table : root["case"].items())
    problem.cases.push_back(
        {table["name"].text().value_or(""), read_load(table, dimension, source)});
  for (const Value& table : root["combination"].items())
    problem.combinations.push_back(read_combination(table));
}

}  // namespace splinefem::detail
