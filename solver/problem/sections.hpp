#pragma once

#include <optional>

#include <splinefem/solver/problem/places/read_outline.hpp>
#include <splinefem/solver/problem/problem.hpp>
#include <splinefem/solver/problem/value.hpp>

namespace splinefem::detail {

/// read_problem() of a file's decoded text.
Problem parse_problem(std::string_view text, const std::filesystem::path& file,
                      const std::vector<std::string>& overrides = {}, Tracing* tracing = nullptr);
/// As read_problem(), but fills in `tracing` even if it throws.
Problem read_traced(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                    Tracing& tracing);

// The parts of the reader that have files of their own.

/// A problem that has only its geometry. A drawing goes into `tracing`.
std::optional<Problem> read_geometry(const Value& geometry, bool needs_curvature, Tracing& tracing);
/// Sets the problem's material and regions. A dimension of 0 is not known.
void read_material(const Value& material, int dimension, const CurveSource& source,
                   Problem& problem);
/// Sets the problem's load, cases and combinations.
void read_loads(const Value& root, int dimension, const CurveSource& source, Problem& problem);
/// Sets its supports, beams, hinges and masses.
void read_structure(const Value& root, int dimension, const CurveSource& source, Problem& problem);
Point required_point(const Value& value, int dimension);
/// A number, a formula or { file = "data.csv" }.
std::optional<Field> read_distribution(const Value& value, const ValueRange& range = {});

}  // namespace splinefem::detail
