#pragma once

#include <filesystem>
#include <variant>

#include <splinefem/meshes/multi_patch.hpp>
#include <splinefem/meshes/triangulation.hpp>

namespace splinefem {

using Domain = std::variant<MultiPatch, Triangulation>;

int dimension(const Domain& domain);
/// A box that holds the domain. That of curved patches may be somewhat larger than they are.
Bounds bounds(const Domain& domain);

/// Reads GeoPDEs text, G+Smo XML or a Gmsh mesh, told apart by content. Throws InputError.
Domain read_domain(const std::filesystem::path& file);

}  // namespace splinefem
