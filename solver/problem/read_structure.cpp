#include <cmath>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/places/read_curves.hpp>
#include <splinefem/solver/problem/sections.hpp>

namespace splinefem::detail {
namespace {

using Curves = std::vector<PlaneCurve>;

Field read_rotational_stiffness(const Value& value) {
  if (value.is(Entry::Kind::text) && plain_spelling(*value.text()) == "inf") return HUGE_VAL;
  if (value.is(Entry::Kind::number) && value.formula()->constant() == HUGE_VAL) return HUGE_VAL;
  return value.field(not_negative()).value_or(0);
}

std::vector<Point> read_layer_points(const Value& value, const Drawing& drawing) {
  const auto points = value.attempt([&] { return layer_named(drawing, *value.text()).points; });
  if (points && points->empty())
    value.reject("the layer " + excerpt(*value.text()) +
                 " has no POINT; for columns with a size, use `over`");
  return points.value_or(std::vector<Point>());
}

void read_place(const Value& table, int dimension, const CurveSource& source, Support& support) {
  const Value at = table["at"], along = table["along"], over = table["over"];
  if (at && (along || over)) {
    at.reject(
        std::string("clashes with ").append(along ? "along" : "over").append("; give one of them"));
  } else if (!along && !over && at.is(Entry::Kind::text) && source.drawing != nullptr) {
    support.points = read_layer_points(at, *source.drawing);
  } else if (!along && !over) {
    support.at =
        at.required("give a point, or else a wall `along` a curve, or a column `over` an area")
            .point(dimension)
            .value_or(Point{});
  }
  support.along = read_curves(along, source).value_or(Curves());
  Rims rims = read_rims(over, source).value_or(Rims());
  if (!rims.holes.empty())
    over.reject("is a surface with a hole, which a column cannot have; give a wall `along` it");
  support.over = std::move(rims.outers);
}

Support read_support(const Value& table, int dimension, const CurveSource& source) {
  Support support{.name = table["name"].text().value_or(""),
                  .stiffness = table["stiffness"].field(positive()),
                  .value = table["value"].field().value_or(0),
                  .rotational_stiffness = read_rotational_stiffness(table["rotational_stiffness"]),
                  .lifts = table["lifts"].flag().value_or(false),
                  .load_case = table["case"].text().value_or("")};
  read_place(table, dimension, source, support);
  return support;
}

Curves read_along(const Value& table, const CurveSource& source) {
  return read_curves(table["along"].required(), source).value_or(Curves());
}

}  // namespace

void read_structure(const Value& root, int dimension, const CurveSource& source, Problem& problem) {
  for (const Value& table : root["support"].items())
    problem.supports.push_back(read_support(table, dimension, source));
  for (const Value& table : root["beam"].items()) {
    const auto field = [&](const char* key) {
      return table[key].field(not_negative()).value_or(0);
    };
    problem.beams.push_back({read_along(table, source), table["name"].text().value_or(""),
                             field("bending"), field("torsion"), field("mass"),
                             table["axial"].number().value_or(0)});
  }
  for (const Value& table : root["hinge"].items())
    problem.hinges.push_back({read_along(table, source)});
  for (const Value& table : root["mass"].items()) {
    problem.masses.push_back(
        {required_point(table["at"], dimension), table["mass"].required().number().value_or(0)});
  }
}

}  // namespace splinefem::detail
