#pragma once

#include <map>
#include <span>
#include <vector>

#include <splinefem/assembly/equations/corner_exponent.hpp>

namespace splinefem::detail {

/// What a line from a point holds on both its banks, or fails to join.
struct RayKind : EdgeKind {
  bool is_hinge = false;

  bool is_plain() const { return !holds_value && !holds_slope && !is_hinge; }
};

/// One of the materials round a point, which lies anticlockwise from a direction.
struct MaterialWedge {
  double start = 0;
  double angle = 0;
  Point inside{};  ///< where its coefficients are read
  int region = 0;
  RayKind ray{};  ///< at its start, if that is inside the body
};

/// With neighbours of the same stiffness made one, if nothing lies between them.
/// `closes` if they go all round the point.
std::vector<MaterialWedge> distinct_wedges(const BilinearForm& elastic,
                                           std::span<const MaterialWedge> wedges, bool closes);

/// As singular_exponent(), where materials or lines meet: between two edges, or else inside the
/// body. The `margin` counts only where a line does something. Junctions that are alike are worked
/// out once.
class JunctionExponents {
 public:
  /// The form must outlive it.
  explicit JunctionExponents(const BilinearForm& elastic) : elastic_(elastic) {}
  std::optional<double> operator()(std::span<const MaterialWedge> wedges,
                                   const std::optional<std::array<EdgeKind, 2>>& edges,
                                   double margin = 0);

 private:
  const BilinearForm& elastic_;
  std::map<std::vector<float>, std::optional<double>> known_;
};

}  // namespace splinefem::detail
