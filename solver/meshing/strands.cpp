#include <splinefem/solver/meshing/strands.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/meshes/control_net.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/topology/interfaces.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

Strands::Strands(const MultiPatch& domain, int degree)
    : knots_(conforming_knots(domain, degree, {1, 1, 1}, degree - 1)), breaks_(knots_.size()) {
  const auto index = [](int patch, int direction, bool reversed) {
    return 6 * patch + 2 * direction + (reversed ? 1 : 0);
  };
  DisjointSets classes(6 * std::ssize(knots_));
  for (const auto& [first, second, partner, reversed] : domain.interfaces()) {
    for (const int k : directions_along(first, domain.dimension())) {
      for (const bool way : {false, true})
        classes.join(index(first.patch, k, way),
                     index(second.patch, partner[k], way != reversed[k]));
    }
  }

  // Of the two ways along a bundle, that of its first member is kept.
  std::map<int, std::vector<Member>> by_class;
  for (int patch = 0; patch < std::ssize(knots_); ++patch) {
    for (int k = 0; k < domain.dimension(); ++k) {
      breaks_[patch][k] = knots_[patch][k].breaks();
      for (const bool way : {false, true}) {
        const int lowest = classes.lowest(index(patch, k, way));
        if (lowest % 2 == 0) by_class[lowest].push_back({patch, k, way});
      }
    }
  }
  for (auto& entry : by_class) bundles_.push_back(std::move(entry.second));
}

double Strands::parameter(const Member& member, double place) const {
  if (member.reversed) place = spans(member) - place;
  const int span = std::min(static_cast<int>(place), spans(member) - 1);
  return std::lerp(breaks_of(member)[span], breaks_of(member)[span + 1], place - span);
}

double Strands::length(const MultiPatch& domain, const Member& member, int span) const {
  constexpr int lines = 3, steps = 4;
  const Patch& patch = domain.patches()[member.patch];
  Index counts{1, 1, 1};
  std::fill_n(counts.begin(), patch.dimension(), lines);
  counts[member.direction] = steps;
  double sum = 0;
  for_each_index(counts, [&](const Index& i) {
    Point from{};
    for (int k = 0; k < patch.dimension(); ++k)
      from[k] = std::lerp(patch.knots(k).start(), patch.knots(k).end(), (i[k] + 0.5) / lines);
    Point to = from;
    from[member.direction] = parameter(member, span + 1.0 * i[member.direction] / steps);
    to[member.direction] = parameter(member, span + (i[member.direction] + 1.0) / steps);
    sum += distance(patch(from), patch(to));
  });
  return sum / std::pow(lines, patch.dimension() - 1);
}

PatchKnots Strands::knots(const Cuts& cuts, int continuity) const {
  PatchKnots all = knots_;
  for (std::size_t bundle = 0; bundle < bundles_.size(); ++bundle) {
    for (const Member& member : bundles_[bundle]) {
      const KnotVector& own = knots_[member.patch][member.direction];
      std::vector<double> knots = own.knots();
      for (const double place : cuts[bundle]) {
        if (place != std::floor(place))
          knots.insert(knots.end(), own.degree() - continuity, parameter(member, place));
      }
      std::ranges::sort(knots);
      all[member.patch][member.direction] = {own.degree(), std::move(knots)};
    }
  }
  return all;
}

}  // namespace splinefem::detail
