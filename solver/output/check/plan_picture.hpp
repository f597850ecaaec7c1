#pragma once

#include <optional>
#include <string>

#include <splinefem/solver/problem/places/read_outline.hpp>
#include <splinefem/solver/problem/problem.hpp>

// Pictures, as SVG, of what the program has made of a plane geometry. Each takes the message of an
// InputError, or none, and rings the points that it names.
namespace splinefem::detail {

/// Of a cut problem that has its layout: its regions, conditions, supports, loads and names, and in
/// grey what else its drawing shows.
std::string plan_picture(const Problem& problem, const Tracing& tracing, const std::string& error);

/// Of the curves alone, for a problem that could not be read. Nothing if there are none.
std::optional<std::string> curves_picture(const Tracing& tracing, const std::string& error);

}  // namespace splinefem::detail
