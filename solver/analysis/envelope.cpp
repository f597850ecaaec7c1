#include <splinefem/solver/analysis/envelope.hpp>

#include <algorithm>
#include <cassert>

namespace splinefem::detail {
namespace {

/// One number of some results, with what belongs to it.
struct ResultSlot {
  std::vector<std::string> path;  ///< empty if results.json does not list it
  double* value = nullptr;
  double* error = nullptr;
  std::string* singularity = nullptr;
  Point* at = nullptr;
  bool is_component = false;
};

double* address_of(std::optional<double>& number) { return number ? &*number : nullptr; }

class SlotList {
 public:
  explicit SlotList(Results& results) {
    add({"integral"}, results.integral, address_of(results.integral_error));
    add({"load"}, results.load, nullptr);
    add({"reaction"}, results.reaction, address_of(results.reaction_error));
    add({"reactions", "foundation"}, results.foundation_reaction,
        address_of(results.foundation_reaction_error));
    add({"absorbed"}, results.absorbed, address_of(results.absorbed_error));
    for (ProbeResult& probe : results.probes) add(probe, true);
    for (Extreme& extreme : results.extremes) add({"extremes", extreme.name, "value"}, extreme);
    for (Reaction& edge : results.edge_reactions) add({"reactions", "edges", edge.name}, edge);
    for (Reaction& support : results.support_reactions)
      add({"reactions", "supports", support.name}, support);
    for (Reaction& edge : results.outflows) add({"outflow", edge.name}, edge);
    for (SupportPart& part : results.support_parts) add({}, part);
    for (LineResult& line : results.lines) {
      for (ProbeResult& point : line.points) add(point, false);
      for (Extreme& total : line.totals) add({"lines", line.name, total.name}, total);
    }
    for (BeamResult& beam : results.beams) {
      for (Extreme& extreme : beam.extremes) add({"beams", beam.name, extreme.name}, extreme);
    }
    for (WallResult& wall : results.walls) {
      for (WallResult::Sample& sample : wall.samples) slots.push_back({{}, &sample.force});
    }
  }

  std::vector<ResultSlot> slots;

 private:
  using Path = std::vector<std::string>;

  void add(Path path, std::optional<double>& value, double* error) {
    if (value) slots.push_back({std::move(path), &*value, error});
  }
  void add(Path path, Extreme& extreme) {
    slots.push_back({std::move(path), &extreme.value, address_of(extreme.error),
                     &extreme.singularity, &extreme.at});
  }
  void add(Path path, Reaction& reaction) {
    slots.push_back(
        {std::move(path), &reaction.force, address_of(reaction.error), &reaction.singularity});
  }
  void add(ProbeResult& probe, bool is_listed) {
    for (Quantity& quantity : probe.quantities) {
      for (std::size_t c = 0; c < quantity.components.size(); ++c) {
        slots.push_back({is_listed ? Path{"probes", probe.name, quantity.name} : Path(),
                         &quantity.components[c],
                         c < quantity.errors.size() ? &quantity.errors[c] : nullptr,
                         &quantity.singularity, nullptr, quantity.is_vector});
      }
    }
  }
};

/// Returns whether the other governs. Either may within their errors, which the error then allows
/// for.
bool take_in(const ResultSlot& other, double sign, ResultSlot& bound) {
  const double lead = sign * (*other.value - *bound.value);
  if (other.singularity != nullptr && !other.singularity->empty())
    *bound.singularity = *other.singularity;
  if (bound.error != nullptr && other.error != nullptr)
    *bound.error = std::max(*bound.error - std::max(lead, 0.0), *other.error + std::min(lead, 0.0));
  if (lead <= 0) return false;
  *bound.value = *other.value;
  if (bound.at != nullptr) *bound.at = *other.at;
  return true;
}

}  // namespace

Envelope envelope_of(const std::vector<Results>& all) {
  assert(!all.empty());
  Envelope envelope{all.front(), all.front(), {}};
  SlotList highs(envelope.max), lows(envelope.min);
  for (const ResultSlot& slot : highs.slots)
    envelope.sources.push_back({slot.path, slot.is_component, all.front().name, all.front().name});
  for (Results other : all) {
    const SlotList own(other);
    assert(own.slots.size() == highs.slots.size());
    for (std::size_t k = 0; k < own.slots.size(); ++k) {
      if (take_in(own.slots[k], 1, highs.slots[k])) envelope.sources[k].of_max = other.name;
      if (take_in(own.slots[k], -1, lows.slots[k])) envelope.sources[k].of_min = other.name;
    }
    envelope.max.accuracy = envelope.min.accuracy = std::max(envelope.max.accuracy, other.accuracy);
  }
  std::erase_if(envelope.sources,
                [](const Envelope::Source& source) { return source.path.empty(); });
  envelope.max.name = "envelope.max";
  envelope.min.name = "envelope.min";
  envelope.max.warnings = envelope.min.warnings = {};
  return envelope;
}

}  // namespace splinefem::detail
