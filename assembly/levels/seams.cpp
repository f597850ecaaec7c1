#include <splinefem/assembly/levels/seams.hpp>

#include <splinefem/meshes/control_net.hpp>

namespace splinefem::detail {
namespace {

LevelIndex base_cells(const std::vector<KnotVector>& knots) {
  LevelIndex cells{};
  for (std::size_t k = 0; k < knots.size(); ++k) cells[k] = std::ssize(knots[k].breaks()) - 1;
  return cells;
}

LevelSeam from_other_bank(const LevelSeam& seam) {
  LevelSeam back{.from = seam.to, .to = seam.from, .leads = false};
  for (int k = 0; k < 3; ++k) {
    if (k == seam.from.side / 2 || seam.from.cells[k] == 0) continue;
    back.partner[seam.partner[k]] = k;
    back.reversed[seam.partner[k]] = seam.reversed[k];
  }
  return back;
}

std::int64_t layer_on(const LevelSeam::Bank& bank, int level) {
  return (bank.border << level) - bank.side % 2;
}

}  // namespace

std::optional<LevelIndex> LevelSeam::twin(int level, const LevelIndex& cell) const {
  if (cell[from.side / 2] != layer_on(from, level)) return std::nullopt;
  LevelIndex image{};
  image[to.side / 2] = layer_on(to, level);
  for (int k = 0; k < 3; ++k) {
    if (k == from.side / 2 || from.cells[k] == 0) continue;
    image[partner[k]] = reversed[k] ? (from.cells[k] << level) - 1 - cell[k] : cell[k];
  }
  return image;
}

std::vector<std::vector<LevelSeam>> seams_of(const MultiPatch& domain, const PatchKnots& base) {
  std::vector<std::vector<LevelSeam>> seams(base.size());
  const auto add = [&](const LevelSeam& seam) {
    seams[seam.from.patch].push_back(seam);
    seams[seam.to.patch].push_back(from_other_bank(seam));
  };
  const auto bank_of = [&](Side side) {
    const LevelIndex cells = base_cells(base[side.patch]);
    return LevelSeam::Bank{side.patch, side.side, side.at_end() ? cells[side.direction()] : 0,
                           cells};
  };
  for (const auto& [first, second, partner, reversed] : domain.interfaces())
    add({bank_of(first), bank_of(second), partner, reversed});

  for (int patch = 0; patch < std::ssize(base); ++patch) {
    const LevelIndex cells = base_cells(base[patch]);
    for (int k = 0; k < domain.dimension(); ++k) {
      const KnotVector& knots = base[patch][k];
      const std::vector<double> breaks = knots.breaks();
      for (std::int64_t border = 1; border < cells[k]; ++border) {
        if (knots.multiplicity(breaks[border]) > knots.degree())
          add({{patch, 2 * k + 1, border, cells}, {patch, 2 * k, border, cells}});
      }
    }
  }
  return seams;
}

std::vector<Pole> poles_of(const MultiPatch& domain, int patch) {
  const Patch& shape = domain.patches()[patch];
  const IndexBox net = net_of(shape);
  const int sides = 2 * shape.dimension();
  std::vector<Pole> poles;
  for (int k = 0; k < shape.dimension(); ++k) {
    for (Side a{patch, 0}; a.side < sides; ++a.side) {
      for (Side b = a; b.side < sides; ++b.side) {
        const bool are_opposite = a != b && a.direction() == b.direction();
        if (a.direction() == k || b.direction() == k || are_opposite) continue;
        if (collapses_along(shape, k, net.face(a).face(b))) poles.push_back({{a, b}, k});
      }
    }
  }
  return poles;
}

}  // namespace splinefem::detail
