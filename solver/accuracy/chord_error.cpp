#include <splinefem/solver/accuracy/chord_error.hpp>

#include <splinefem/solver/model/chords.hpp>

namespace splinefem::detail {

// To first order, a shift of the boundary changes the energy by its density there times the area
// that is swept (Hadamard). A mere change of size tells what is left where that density is low.
ChordError chord_error(const Trial& trial, const std::optional<Assessment>& assessment) {
  const Model& model = *trial.model;
  if (model.problem.exact) return {};
  const std::vector<Lens> lenses = lenses_of(model);
  if (lenses.empty()) return {};
  const double power = model.physics.edge.size() > 1 ? 2 : 1;
  double energy = 0;
  if (assessment) {
    for (const EnergyGap& gap : assessment->survey.rates.front().comparison().energies)
      energy += gap.own_energy;
  }

  ChordError found;
  double most = 0;
  for (const auto& [at, area] : lenses) {
    double share = power * area / trial.results.measure;
    for (const CellPoint& holder :
         energy > 0 ? assessment->zones(trial).locate(at) : std::vector<CellPoint>()) {
      const Survey& survey = assessment->survey;
      const double density = survey.rates.front().comparison().energies[holder.cell].own_energy /
                             survey.terrain->zones[holder.cell].measure;
      share = std::max(share, area * density / energy);
    }
    found.share += share;
    if (share > std::exchange(most, std::max(most, share))) found.at = at;
  }
  return found;
}

}  // namespace splinefem::detail
