// Sweeps work on each cell's own B-splines, as folding coefficients costs far less than folding
// tables.
#include <algorithm>
#include <numeric>

#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/forms/cell_loop.hpp>

namespace splinefem::detail {

void CutSpace::sweep(const Sweep& sweep) const {
  const int count = (degree() + 1) * (degree() + 1);
  Coefficients input({0, count}, sweep.input != nullptr ? sweep.input->components : 0);
  Coefficients output({0, count}, sweep.output != nullptr ? sweep.output->components : 0);
  Sweep local = sweep;
  if (sweep.input != nullptr) local.input = &input;
  if (sweep.output != nullptr) local.output = &output;
  TableSweeper sweeper(local, 2);
  const auto visit = [&](Tabulation& table) {
    std::iota(table.functions.begin(), table.functions.end(), 0);
    sweeper(table);
  };

  const PointRule rule = box_rule(sweep.extra_points);
  std::map<int, Tabulation> of_level;
  for (std::int64_t cell = sweep.cells.begin; cell < sweep.cells.end; ++cell) {
    std::ranges::fill(input.values, 0);
    std::ranges::fill(output.values, 0);
    basis_.for_each_share(cell, [&](int spline, int function, double share) {
      for (int c = 0; c < input.components; ++c)
        input(spline, c) += share * (*sweep.input)(function, c);
    });
    if (part(cell).is_whole()) {
      const auto [entry, is_new] = of_level.try_emplace(part(cell).cell.level);
      Tabulation& table = entry->second;
      if (is_new) tabulate_splines(cell, rule.points, rule.weights, sweep.order, table);
      map_points(cell, rule.points, table);
      visit(table);
    } else {
      visit_splines(cell, sweep.order, sweep.extra_points, visit);
    }
    basis_.for_each_share(cell, [&](int spline, int function, double share) {
      for (int c = 0; c < output.components; ++c)
        (*sweep.output)(function, c) += share * output(spline, c);
    });
  }
}

}  // namespace splinefem::detail
