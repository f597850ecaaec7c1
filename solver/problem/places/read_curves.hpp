#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/solver/problem/places/named_curves.hpp>
#include <splinefem/solver/problem/value.hpp>

// A key may hold one curve, or a list of them. Each reader gives nothing if the key is absent or
// has a mistake, which it notes.
namespace splinefem::detail {

/// As for `along`: a list of points stays open, unless its last is its first.
std::optional<std::vector<PlaneCurve>> read_curves(const Value& value, const CurveSource& source);

/// As for `holes`: a list of points closes by itself, and a layer gives its closed curves.
std::optional<std::vector<PlaneCurve>> read_loops(const Value& value, const CurveSource& source);

/// The union of the insides of some curves and of some of the geometry's own regions.
struct Area {
  std::vector<PlaneCurve> loops{};
  std::vector<std::string> regions{};  ///< physical surfaces, which may have holes
};

/// As for `over`.
std::optional<Area> read_area(const Value& value, const CurveSource& source);

/// The same by curves alone.
std::optional<Rims> read_rims(const Value& value, const CurveSource& source);

/// The closed chains, after warnings about the rest. Rejects the value if there are none.
std::optional<std::vector<PlaneCurve>> closed_chains(const Value& value, Chains chains);

/// The keys of all the forms of a curve that are tables.
const std::vector<std::string>& curve_table_keys();

}  // namespace splinefem::detail
