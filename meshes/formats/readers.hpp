#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <splinefem/meshes/at_place.hpp>
#include <splinefem/meshes/domain.hpp>

// Each reader takes a file's contents, and its name for messages. All throw InputError.
namespace splinefem::detail {

/// Takes raw bytes in any of the formats.
Domain parse_domain(std::string_view bytes, const std::string& file);

MultiPatch parse_geopdes(std::string_view text, const std::string& file);
MultiPatch parse_gismo(std::string_view text, const std::string& file);
/// Takes decoded text, or the raw bytes of a binary mesh.
Triangulation parse_gmsh(std::string_view contents, const std::string& file);
bool is_binary_gmsh(std::string_view bytes);

/// A patch as a file gives it, perhaps with more coordinates than directions.
struct PatchRecord {
  std::string place;  ///< "FILE:LINE: patch 2"
  std::vector<KnotVector> knots{};
  std::vector<Point> points{};
  std::vector<double> weights{};
};

/// Drops the surplus coordinates, which must be constant, and joins the patches.
MultiPatch make_multi_patch(std::vector<PatchRecord> records, const MultiPatch::Labels& labels,
                            const std::string& file);

}  // namespace splinefem::detail
