#include <splinefem/solver/problem/places/tracks.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/places/boundary_parts.hpp>

namespace splinefem::detail {
namespace {

/// The share of a curve that may lie outside without a word.
constexpr double unnoticed_share = 1e-3;

void report_strays(const Plan& plan, const std::vector<Track>& tracks, Findings& findings) {
  std::vector<double> lengths(tracks.size()), inner_lengths(tracks.size());
  for (const Plan::Edge& edge : plan.edges) {
    for (const int mark : edge.marks) {
      lengths[mark] += length_of(edge.arc);
      if (edge.piece < 0) inner_lengths[mark] += length_of(edge.arc);
    }
  }
  for (std::size_t mark = 0; mark < tracks.size(); ++mark) {
    const Track& track = tracks[mark];
    const std::string key = track.key + ".along";
    const std::string subject = fmt::format("the {} through {}", track.noun(),
                                            describe(track.curve.arcs().front()(0.5), 2));
    const double missing = 1 - lengths[mark] / track.curve.length();
    if (lengths[mark] == 0) {
      findings.mistake(key, subject + " lies outside the domain");
    } else if (track.role == Track::Role::hinge && inner_lengths[mark] == 0) {
      findings.mistake(key, subject + " runs along the boundary, where it has nothing to part");
    } else if (track.role != Track::Role::hinge && missing > unnoticed_share) {
      findings.warning(key, fmt::format("{:.2g}% of {} lies outside the domain or in a hole, or "
                                        "runs along itself, and is left out",
                                        100 * missing, subject));
    }
  }
}

/// What is wrong with a track that runs along an earlier one, if anything.
std::optional<std::string> clash_of(const Problem& problem, const Track& first,
                                    const Track& second) {
  if (first.role == Track::Role::wall && second.role == Track::Role::wall)
    return "is given twice: " + first.key + " is there too";
  if (second.role != Track::Role::hinge) return std::nullopt;
  const bool twists = first.role == Track::Role::beam
                          ? !problem.beams[first.entry].torsion.is_zero()
                          : first.role == Track::Role::wall &&
                                !problem.supports[first.entry].rotational_stiffness.is_zero();
  if (!twists) return std::nullopt;
  return "runs along " + first.key +
         ", which resists turning, but could do so on only one side of it";
}

void report_clashes(const Problem& problem, const Plan& plan, const std::vector<Track>& tracks,
                    Findings& findings) {
  for (const Plan::Edge& edge : plan.edges) {
    for (std::size_t j = 1; j < edge.marks.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        const Track& second = tracks[edge.marks[j]];
        if (const auto clash = clash_of(problem, tracks[edge.marks[i]], second)) {
          findings.mistake(second.key + ".along",
                           fmt::format("the {} through {} {}", second.noun(),
                                       describe(moved(plan.origin, 1, edge.arc(0.5)), 2), *clash));
        }
      }
    }
  }
}

}  // namespace

std::string Track::noun() const {
  return std::array{"wall", "beam", "hinge", "line load"}.at(static_cast<std::size_t>(role));
}

std::vector<Track> tracks_of(const Problem& problem) {
  using enum Track::Role;
  std::vector<Track> tracks;
  const auto add = [&](const auto& entries, Track::Role role, const std::string& table,
                       int load_case) {
    for (int entry = 0; entry < std::ssize(entries); ++entry) {
      for (const PlaneCurve& curve : entries[entry].along)
        tracks.push_back({role, entry, load_case, curve, fmt::format("{}.{}", table, entry)});
    }
  };
  add(problem.supports, wall, "support", every_case);
  add(problem.beams, beam, "beam", every_case);
  add(problem.hinges, hinge, "hinge", every_case);
  if (problem.analysis != Analysis::statics) return tracks;
  for (const LoadTable& table : load_tables(problem))
    add(table.load->lines, load, table.key + ".line", table.load_case);
  return tracks;
}

bool is_near(const PlaneCurve& curve, const Point& at, double reach) {
  return std::ranges::any_of(curve.arcs(), [&](const BezierArc& whole) {
    if (!meet(widened(bounds_of(whole.points), reach), {at, at})) return false;
    return std::ranges::any_of(tamed(whole, reach / 100), [&](const BezierArc& arc) {
      return distance(arc(nearest_parameter(arc, at)), at) <= reach;
    });
  });
}

bool is_on_beam(const Problem& problem, const Point& at) {
  const double reach = 1e-6 * diagonal(bounds(problem.domain));
  return std::ranges::any_of(problem.beams, [&](const Beam& one) {
    return !one.bending.is_zero() && std::ranges::any_of(one.along, [&](const PlaneCurve& curve) {
      return is_near(curve, at, reach);
    });
  });
}

Plan with_tracks(const Problem& problem, const Plan& plan, const std::vector<Track>& tracks,
                 Findings& findings) {
  if (tracks.empty()) return plan;
  std::vector<PlaneCurve> curves;
  curves.reserve(tracks.size());
  for (const Track& track : tracks) curves.push_back(track.curve);
  Plan result = marked(plan, curves, gap_of(problem, plan));
  report_strays(result, tracks, findings);
  report_clashes(problem, result, tracks, findings);
  return result;
}

}  // namespace splinefem::detail
