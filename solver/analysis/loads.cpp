#include <splinefem/solver/analysis/loads.hpp>

#include <fmt/format.h>

#include <cmath>

#include <splinefem/assembly/cut_quadrature.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/analysis/model.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {

Coefficients load_vector(const Setup& setup, int extra_points) {
  const Space& space = setup.space();
  const int fields = setup.physics.fields;
  Coefficients vector = setup.zeros();
  const Field load = distributed_load(setup.problem, setup.physics);
  const bool is_cut = space.dimension() < 3 && !switches(load).empty();
  setup.integrator.add_load(load, vector, is_cut ? 0 : extra_points);
  if (is_cut) add_cut_cell_corrections(space, setup.cells(), load, vector);
  setup.integrator.add_edge_loads(setup.physics, setup.edges, vector, 1 + extra_points);

  for (const PointLoad& point : setup.problem.load.points) {
    const CellPoint place = space.locate(point.at).front();
    if (!setup.cells().contains(place.cell)) continue;
    for (const auto& [dof, value] : value_at(space, place, fields))
      vector(dof / fields, 0) += point.force * value;
  }
  return vector;
}

double total(const Coefficients& part) {
  double sum = 0;
  for (auto i = part.functions.begin; i < part.functions.end; ++i) sum += part(i, 0);
  return sum_over_ranks(sum);
}

void balance(const Setup& setup, Coefficients& load) {
  Coefficients finer = setup.zeros(), measures = setup.zeros();
  on_every_rank([&] {
    finer = load_vector(setup, 2);
    setup.integrator.add_load(1, measures);
  });
  double size = 0;
  for (const double value : load.values) size += std::abs(value);
  size = sum_over_ranks(size);
  const double net = total(load), finer_net = total(finer);
  if (std::abs(finer_net) > 1e-6 * size + 2 * std::abs(net - finer_net)) {
    throw InputError(
        message_at(setup.problem, "load.source",
                   fmt::format("no boundary fixes the level of u, so the source and the boundary "
                               "fluxes must balance, but they sum to {:.6g}",
                               finer_net)));
  }
  const double mean = net / total(measures);
  for (std::size_t i = 0; i < load.values.size(); ++i) load.values[i] -= mean * measures.values[i];
}

}  // namespace splinefem::detail
