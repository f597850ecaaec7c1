#pragma once

#include <span>

#include <splinefem/meshes/multi_patch.hpp>
#include <splinefem/meshes/plan/plan.hpp>

// What plans are made from, as Outline describes it, and the steps that they share.
namespace splinefem::detail {

Plan plan_of(std::span<const PlaneCurve> outers, std::span<const PlaneCurve> holes);
Plan plan_of_nested(std::span<const PlaneCurve> loops);
Plan plan_of(const MultiPatch& domain);
Plan plan_of(const Triangulation& mesh);

/// The polynomial through points at equal steps of its parameter.
BezierArc arc_through(const std::vector<Point>& nodes);

/// Moves the origin to the lower left corner of the edges, and finds their extent.
void fit_bounds(Plan& plan);

}  // namespace splinefem::detail
