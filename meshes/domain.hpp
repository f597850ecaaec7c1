#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include <splinefem/meshes/multi_patch.hpp>
#include <splinefem/meshes/triangulation.hpp>

namespace splinefem {

using Domain = std::variant<MultiPatch, Triangulation>;

int dimension(const Domain& domain);
/// A box that holds the domain. That of curved patches may be somewhat larger than they are.
Bounds bounds(const Domain& domain);
/// What is odd about the domain but not wrong.
const std::vector<std::string>& warnings(const Domain& domain);

/// Reads GeoPDEs text, G+Smo XML or a Gmsh mesh, told apart by content. Throws InputError.
Domain read_domain(const std::filesystem::path& file);

}  // namespace splinefem
