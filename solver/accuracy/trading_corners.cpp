#include <splinefem/solver/accuracy/trading_corners.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/solver/model/boundary_corners.hpp>

namespace splinefem::detail {
namespace {

/// The force that is traded, for each unit of the largest moment in the corner's zone; fitted to
/// wedges of 65 to 150 degrees. The first mode between simply supported edges has no shear.
double force_per_moment(const Wedge& wedge, double exponent) {
  const double mixed = 0.45 * (3 - exponent) / (exponent - 2);
  if (wedge.edges[0] != wedge.edges[1]) return mixed;
  return wedge.edges[0].holds_slope ? std::max(1.4 * mixed, 0.25) : mixed / 20;
}

double largest_moment(const ZoneGaps& gaps, const std::vector<ColumnKind>& kinds,
                      std::size_t zone) {
  const auto first = std::ranges::find(kinds, 2, &ColumnKind::derivatives);
  double largest = 0;
  for (std::size_t column = 0; column < kinds.size(); ++column) {
    if (kinds[column].derivatives != 2 || kinds[column].mean != first->mean ||
        kinds[column].is_for_design)
      continue;
    largest = std::max({largest, gaps.value(zone, column).high, -gaps.value(zone, column).low});
  }
  return largest;
}

}  // namespace

std::vector<TradingCorner> trading_corners(const Model& model, const Discretisation& zones,
                                           const Rates& rates,
                                           const std::vector<ColumnKind>& kinds) {
  if (model.physics.order() != 2 || model.problem.exact) return {};
  CornerExponents exponents(model.physics.elastic);
  std::vector<TradingCorner> found;
  for (const BoundaryCorner& corner : boundary_corners(model, zones)) {
    const auto [first, second] = corner.wedge.edges;
    // Supported edges trade next to nothing on a mesh that follows them.
    if (!corner.is_held || corner.junction != nullptr ||
        (!first.holds_slope && !second.holds_slope && !model.outline))
      continue;
    const std::optional<double> exponent =
        exponents(corner.inside, corner.region, corner.wedge, 0.95);
    if (!exponent || *exponent <= 2) continue;

    const std::vector<CellPoint> holders = zones.space().locate(corner.at);
    double moment = 0;
    for (const CellPoint& holder : holders)
      moment = std::max(moment, largest_moment(rates.comparison(), kinds, holder.cell));

    TradingCorner& trade = found.emplace_back(TradingCorner{corner.pieces});
    for (const CellPoint& holder : holders) {
      trade.errors.push_back({holder.cell, holder.reference,
                              force_per_moment(corner.wedge, *exponent) * moment,
                              std::exp2(2 - *exponent)});
    }
  }
  return found;
}

}  // namespace splinefem::detail
