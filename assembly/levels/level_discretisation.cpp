#include <splinefem/assembly/levels/level_discretisation.hpp>

#include <algorithm>
#include <cassert>
#include <map>

#include <splinefem/assembly/facade/sparse_factors.hpp>
#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>

namespace splinefem::detail {
namespace {

/// The functions of the first rows behind some facets of one side, with those rows. Truncation may
/// have lifted a function off the side, so its B-splines tell, not its index.
std::map<int, int> rows_behind(const LevelSpace& space, std::span<const Facet> facets, int rows) {
  const PatchSpace& windows = space.unfolded();
  std::map<int, int> found;
  for (const Facet& facet : facets) {
    const auto [index, cell] = windows.cell_at(facet.cell);
    const PatchBasis& window = windows.bases()[index];
    std::array<Range, 3> box;
    for (int k = 0; k < 3; ++k) box[k] = window.direction(k).functions_on({cell[k], cell[k] + 1});
    const Range across = box[facet.side / 2];
    for (int row = 0; row < rows; ++row) {
      const std::int64_t layer = facet.side % 2 == 1 ? across.end - 1 - row : across.begin + row;
      box[facet.side / 2] = {layer, layer + 1};
      for_each_index(box, [&](const Index3& i) {
        for (const Shares::Entry& entry : space.shares()[window.number(window.local(i))]) {
          int& nearest = found.try_emplace(entry.column, row).first->second;
          nearest = std::min(nearest, row);
        }
      });
    }
  }
  return found;
}

/// Of a function at a point: for row 0 its value, and for row 1 its outward slope.
double trace_of(const Tabulation& table, int row, int point, std::size_t function) {
  if (row == 0) return table.at(0, point)[function];
  return table.normal[0][point] * table.at(1, point)[function] +
         table.normal[1][point] * table.at(2, point)[function];
}

/// Sets the values of one row by least squares, given those of the rows before it.
void fit_row(const LevelSpace& space, std::span<const Facet> facets, int row, const Field& data,
             std::vector<SideCoefficient>& side) {
  std::vector<int> unknowns(side.size(), -1);
  int count = 0;
  for (std::size_t s = 0; s < side.size(); ++s) {
    if (side[s].row == row) unknowns[s] = count++;
  }

  // The table's functions of the side, with their places in it.
  const auto present_in = [&](const Tabulation& table) {
    std::vector<std::pair<std::size_t, std::size_t>> present;
    for (std::size_t f = 0; f < table.functions.size(); ++f) {
      const auto at =
          std::ranges::lower_bound(side, table.functions[f], {}, &SideCoefficient::function);
      if (at != side.end() && at->function == table.functions[f] && at->row <= row)
        present.emplace_back(f, at - side.begin());
    }
    return present;
  };
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(count);
  const auto add_products = [&](const Tabulation& table) {
    const auto present = present_in(table);
    for (const auto& [test, i] : present) {
      if (unknowns[i] < 0) continue;
      for (const auto& [trial, j] : present) {
        double product = 0;
        for (int q = 0; q < table.count; ++q)
          product +=
              table.weights[q] * trace_of(table, row, q, test) * trace_of(table, row, q, trial);
        if (unknowns[j] >= 0) {
          entries.emplace_back(unknowns[i], unknowns[j], product);
        } else {
          sums[unknowns[i]] -= product * side[j].value;
        }
      }
    }
  };
  const auto add_data = [&](const Tabulation& table) {
    const std::vector<double> values = values_at(data, table.points());
    for (const auto& [test, i] : present_in(table)) {
      for (int q = 0; q < table.count && unknowns[i] >= 0; ++q)
        sums[unknowns[i]] += table.weights[q] * trace_of(table, row, q, test) * values[q];
    }
  };
  AdaptiveQuadrature quadrature(space, {&data, 1});
  for (const Facet& facet : facets) {
    space.integrate(facet, row, 0, add_products);
    quadrature.integrate(facet, row, 0, add_data);
  }

  Eigen::SparseMatrix<double> gram(count, count);
  gram.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd values = SparseFactors(gram).solve(sums);
  for (std::size_t s = 0; s < side.size(); ++s) {
    if (unknowns[s] >= 0) side[s].value = values[unknowns[s]];
  }
}

std::vector<SideCoefficient> fit_piece(const LevelSpace& space, int piece, const Field& value,
                                       const std::optional<Field>& slope) {
  std::vector<Facet> facets;
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    if (facet.piece == piece) facets.push_back({facet.cell, facet.side});
  }
  std::vector<SideCoefficient> side;
  for (const auto& [function, row] : rows_behind(space, facets, slope ? 2 : 1))
    side.push_back({function, row, value.constant().value_or(0)});
  if (!value.constant()) fit_row(space, facets, 0, value, side);
  if (slope && !(value.constant() && slope->is_zero())) fit_row(space, facets, 1, *slope, side);
  return side;
}

}  // namespace

LevelDiscretisation::LevelDiscretisation(const MultiPatch& domain, const LevelMesh& mesh,
                                         const Physics& physics)
    : LevelDiscretisation(domain, LevelBasis(domain, mesh, !physics.has_jumping_component())) {
  assert(mesh.continuity > 0 || !has_joints(physics));
}

LevelDiscretisation::LevelDiscretisation(const MultiPatch& domain, LevelBasis basis)
    : space_(domain, std::move(basis.windows), std::move(basis.shares), basis.size),
      joints_(std::move(basis.joints)),
      originals_(std::move(basis.originals)) {}

BasisTraits LevelDiscretisation::traits() const {
  return {.coupling_degree = space_.degree(),
          .has_fast_product = space_.dimension() > 1,
          .can_kink = true};
}

Constraints LevelDiscretisation::impose(const Physics& physics, const EdgeConditions& edges,
                                        Range cells) const {
  return PatchHolds{space_, space_.unfolded().domain(), joints_, originals_,
                    std::bind_front(fit_piece, std::cref(space_))}
      .impose(physics, edges, cells);
}

}  // namespace splinefem::detail
