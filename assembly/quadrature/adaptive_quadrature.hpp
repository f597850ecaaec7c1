#pragma once

#include <optional>
#include <span>
#include <vector>

#include <splinefem/assembly/quadrature/tile_rule.hpp>
#include <splinefem/assembly/spaces/space.hpp>

namespace splinefem::detail {

/// Integrates what falls between a space's Gauss points: the outlines and narrow features of some
/// fields. One object serves either cells or facets.
class AdaptiveQuadrature {
 public:
  /// Only the facets and suspects of `searched` cells are seen; by default, of all.
  AdaptiveQuadrature(const Space& space, std::span<const Field> fields,
                     std::optional<Range> searched = {});

  /// Those of the cells that may hold a feature, the most important first. Smooth fields are
  /// cleared in a few large blocks of cells.
  std::vector<std::int64_t> rough_cells(Range cells);

  /// The cells, ascending, that may have a feature inside or on their rim.
  const std::vector<std::int64_t>& suspects();

  /// Whether a cell may hold a feature other than an outline.
  bool has_narrow_feature(std::int64_t cell);

  /// Visits tables whose sum, added to that of Space::integrate(), makes it accurate. Some weights
  /// are negative.
  void correct(std::int64_t cell, int order, int extra_points, const Space::Visitor& visit);

  /// The rule that replaces the space's own in one of the rough_cells(), if that will not do.
  std::optional<PointRule> rule_in(std::int64_t cell);
  /// The rule that replaces the space's own on a facet, if that will not do.
  std::optional<PointRule> rule_on(Facet facet, int extra_points);
  /// As Space::integrate(), in one part or several.
  void integrate(Facet facet, int order, int extra_points, const Space::Visitor& visit);

  /// Likewise on some tiles of a cell or a facet.
  void integrate(Facet facet, std::vector<Tile> tiles, int order, const Space::Visitor& visit);

  /// A point near which the result may be wrong, as a feature was too intricate.
  std::optional<Point> doubtful_point() const { return rules_.doubtful_point(); }

 private:
  void sample(Range cells);
  std::optional<PointRule> adapted_rule(Facet facet, std::vector<Tile>& tiles);
  void visit_rule(Facet facet, const PointRule& rule, int order, const Space::Visitor& visit) const;

  const Space& space_;
  Range searched_;
  TileRules rules_;
  bool is_needed_;
  bool uses_normal_ = false;
  std::optional<std::vector<std::int64_t>> suspects_;
};

}  // namespace splinefem::detail
