#pragma once

#include <string>

#include <splinefem/meshes/multi_patch.hpp>

// Both write every digit, so reading the text back gives the same patches to rounding.
namespace splinefem {

/// A GeoPDEs 2.1 file, with interfaces, subdomains and boundaries. Groups keep their numbers; those
/// without one follow.
std::string to_geopdes(const MultiPatch& domain);

/// A G+Smo XML file, with interfaces and named boundaries. The format has no subdomains.
std::string to_gismo(const MultiPatch& domain);

}  // namespace splinefem
