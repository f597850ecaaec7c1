#pragma once

#include <splinefem/meshes/multi_patch.hpp>
#include <splinefem/meshes/triangulation.hpp>

// Each shape but one is a single patch, whose sides have their numbers as well as these names.
// All throw InputError for a size that is not positive.
namespace splinefem {

/// Boundaries: left, right.
MultiPatch interval(double size = 1, double origin = 0);
/// Boundaries: left, right, bottom, top.
MultiPatch rectangle(const Point& size = {1, 1}, const Point& origin = {});
/// Boundaries: left, right (x), front, back (y), bottom, top (z).
MultiPatch box(const Point& size = {1, 1, 1}, const Point& origin = {});
/// Biquadratic, with a Jacobian that vanishes at its four corners. Boundary: outer.
MultiPatch disk(double radius = 1, const Point& centre = {});
/// The same disk and boundaries, as four curved patches round a square, with no singular point.
/// Plates need this one: their moments and a free edge's energy are unbounded at such points.
MultiPatch five_patch_disk(double radius = 1, const Point& centre = {});
/// The first direction is radial; the second runs anticlockwise from the x axis, in quadratic arcs
/// of up to 90 degrees. Boundaries: inner, outer and, below 360 degrees, start and end. An inner
/// radius of zero gives a sector of a disk.
MultiPatch annulus(double inner, double outer, const Point& centre = {}, double degrees = 360);

/// Cuts a single patch with four straight sides into nx by ny cells of two triangles each, with
/// the same groups. Throws InputError for any other domain.
Triangulation triangulate(const MultiPatch& domain, int nx, int ny);

}  // namespace splinefem
