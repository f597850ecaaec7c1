#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include <splinefem/assembly/forms/form.hpp>

namespace splinefem::detail {

/// What an edge holds: the value, and in a plate the slope across it.
struct EdgeKind {
  bool holds_value = false;
  bool holds_slope = false;
  bool operator==(const EdgeKind&) const = default;
};

/// A corner of a plane domain, which lies anticlockwise from its first edge.
struct Wedge {
  double start = 0;  ///< the direction of the first edge, in radians
  double angle = 0;
  std::array<EdgeKind, 2> edges{};
};

/// Near a corner, component 0 goes as r^s. This is the least real part of s for which
/// the derivatives in the elastic form are unbounded, if there is one: below 1 for a form of first
/// derivatives, and below 2 for one of second ones. The coefficients are read at a point.
/// For a plate, a `margin` above 2 also finds those at which the moments are only just bounded.
std::optional<double> singular_exponent(const BilinearForm& elastic, const Point& at, int region,
                                        const Wedge& wedge, double margin = 0);

/// The same for many corners, of which those that are alike are worked out once.
class CornerExponents {
 public:
  /// The form must outlive it.
  explicit CornerExponents(const BilinearForm& elastic) : elastic_(elastic) {}
  std::optional<double> operator()(const Point& at, int region, const Wedge& wedge, double margin);

 private:
  const BilinearForm& elastic_;
  std::map<std::vector<long>, std::optional<double>> known_;
};

}  // namespace splinefem::detail
