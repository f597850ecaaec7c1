#include <splinefem/solver/accuracy/terrain.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

Bounds scaled_box(const Zone& zone, double factor) {
  return {between(zone.centre, zone.box.lower, factor),
          between(zone.centre, zone.box.upper, factor)};
}

}  // namespace

double Pace::smooth_rate() const { return std::exp2(-2 * (degree + 1 - order)); }

double Pace::smooth_rate(int derivatives) const {
  return std::max(std::exp2(derivatives - degree - 1), smooth_rate());
}

double Pace::observed_rate(double difference, double lower_difference) const {
  if (!has_coarsest) return gap > 0 ? unobserved_rate : 0;
  if (difference == 0) return 0;
  return std::pow(std::abs(difference / lower_difference), 1 / lower_gap);
}

Neighbourhoods::Neighbourhoods(std::span<const Zone> zones) : starts_(zones.size() + 1) {
  std::vector<Bounds> wide(zones.size());
  std::ranges::transform(zones, wide.begin(),
                         [](const Zone& zone) { return scaled_box(zone, 2.2); });
  const std::vector<std::pair<int, int>> pairs = meeting_pairs(wide);
  for (const auto& [a, b] : pairs) {
    ++starts_[a + 1];
    ++starts_[b + 1];
  }
  for (std::size_t zone = 0; zone < zones.size(); ++zone) starts_[zone + 1] += starts_[zone] + 1;

  members_.resize(starts_.back());
  std::vector<std::size_t> next = starts_;
  for (int zone = 0; zone < std::ssize(zones); ++zone) members_[next[zone]++] = {zone, true};
  for (const auto& [a, b] : pairs) {
    const bool touches = meet(scaled_box(zones[a], 1.2), scaled_box(zones[b], 1.2));
    members_[next[a]++] = {b, touches};
    members_[next[b]++] = {a, touches};
  }
}

Terrain::Terrain(const Pace& pace, const Discretisation& basis, std::vector<Zone> given,
                 std::vector<Singularity> known, std::vector<Flaw> found_flaws)
    : pace(pace),
      zones(std::move(given)),
      flaws(std::move(found_flaws)),
      round(zones),
      singularities(std::move(known)),
      nearest(zones.size(), -1),
      holds(zones.size()),
      shadows(zones.size(), HUGE_VAL) {
  const Space& space = basis.space();
  Bounds all = zones.front().box;
  for (const Zone& zone : zones) {
    extend(all, zone.box.lower);
    extend(all, zone.box.upper);
  }
  size = diagonal(all);

  std::ranges::stable_sort(singularities, {}, &Singularity::exponent);
  for (int s = 0; s < std::ssize(singularities); ++s) {
    for (const CellPoint& holder : holders.emplace_back(space.locate(singularities[s].at))) {
      if (!holds[holder.cell]) nearest[holder.cell] = s;
      holds[holder.cell] = true;
    }
  }
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    const double reach = std::clamp(0.01 * size, zones[zone].diameter, 4 * zones[zone].diameter);
    const auto found = std::ranges::find_if(singularities, [&](const Singularity& point) {
      return point.is_sure && distance(point.at, zones[zone].centre) < reach;
    });
    if (found != singularities.end()) {
      const bool is_in_speck = distance(found->at, zones[zone].centre) < speck_share * size / 2;
      shadows[zone] =
          found->exponent - (is_in_speck && found->exponent > pace.order ? slow_margin : 0);
    }
    const auto jumps = [&](const Neighbourhoods::Member& other) {
      return flaws[other.zone].in_stiffness > 0;
    };
    if (std::ranges::any_of(round[zone], jumps))
      shadows[zone] = std::min<double>(shadows[zone], pace.order);
  }
  for (const Point& vertex : basis.chord_vertices()) {
    for (const CellPoint& holder : space.locate(vertex)) {
      for (const auto& [zone, touches] : round[holder.cell]) {
        if (touches) shadows[zone] = std::min<double>(shadows[zone], pace.order);
      }
    }
  }
  for (int s = 0; s < std::ssize(singularities); ++s) {
    for (const CellPoint& holder : holders[s]) {
      for (const auto& [zone, touches] : round[holder.cell]) {
        const bool is_alike = zones[zone].diameter < 3 * zones[holder.cell].diameter;
        if (nearest[zone] < 0 && is_alike && (touches || pace.gap > 0)) nearest[zone] = s;
      }
    }
  }
}

bool Terrain::is_at_jump(std::size_t zone) const {
  return std::ranges::any_of(round[zone], [&](const Neighbourhoods::Member& other) {
    return other.touches && flaws[other.zone].in_stiffness > 0;
  });
}

bool Terrain::has_loose_support() const {
  return std::ranges::any_of(singularities, &Singularity::is_loose);
}

}  // namespace splinefem::detail
