#pragma once

#include <splinefem/solver/accuracy/finding.hpp>
#include <splinefem/solver/accuracy/kinds_of_value.hpp>
#include <splinefem/solver/model/model.hpp>

namespace splinefem::detail {

/// A corner between two held edges of a thin plate, where the shear is unbounded but has an
/// integral. Each edge takes some of the other's force, by an amount that falls slowly, and on a
/// cut grid so erratically that the rungs of a ladder may agree by chance.
struct TradingCorner {
  std::array<int, 2> pieces{};
  std::vector<LocalError> errors{};  ///< the same amount, in each zone that holds the corner
};

/// The cells of `zones` are those of the rates.
std::vector<TradingCorner> trading_corners(const Model& model, const Discretisation& zones,
                                           const Rates& rates,
                                           const std::vector<ColumnKind>& kinds);

}  // namespace splinefem::detail
