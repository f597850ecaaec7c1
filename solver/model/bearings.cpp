#include <splinefem/solver/model/bearings.hpp>

#include <set>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/model.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

Point centre_of(const PlaneCurve& curve) {
  const Bounds box = curve.bounds();
  return between(box.lower, box.upper, 0.5);
}

void add_columns(const Problem& problem, std::vector<Bearing>& bearings) {
  std::vector<PlaneCurve> curves;
  std::vector<std::string> keys;
  std::vector<int> entries;
  for (int entry = 0; entry < std::ssize(problem.supports); ++entry) {
    std::ranges::copy(problem.supports[entry].over, std::back_inserter(curves));
    keys.resize(curves.size(), fmt::format("support.{}.over", entry));
    entries.resize(curves.size(), entry);
  }
  std::vector<OverArea> areas = areas_of(problem, curves, keys);
  std::vector<Bounds> centres;
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const Point at = centre_of(curves[k]);
    centres.push_back(widened({at, at}, 1e-3 * std::sqrt(areas[k].outline.area())));
    bearings.push_back({entries[k], areas[k], at});
  }
  for (const auto& [first, second] : meeting_pairs(centres)) {
    if (std::abs(areas[first].outline.area() / areas[second].outline.area() - 1) > 1e-2) continue;
    throw InputError(
        message_at(problem, keys[second],
                   fmt::format("the column at {} is given twice: support.{} is there too",
                               describe(centre_of(curves[second]), 2), entries[first])));
  }
}

void add_support_beds(const Model& model, std::vector<Bed>& beds) {
  for (int k = 0; k < std::ssize(model.bearings); ++k) {
    const Bearing& bearing = model.bearings[k];
    const Support& support = model.support_of(bearing);
    const bool is_column = !support.over.empty(),
               is_uncut_wall = !support.along.empty() && !model.outline;
    if (support.lifts || (support.stiffness ? is_column : is_uncut_wall)) {
      Bed& bed = beds.emplace_back(Bed{bearing.place, support.stiffness, {}, k, support.lifts});
      if (!support.value.is_zero())
        bed.levels.emplace_back(case_named(model.problem, support.load_case), support.value);
    }
    if (is_column && !support.rotational_stiffness.is_zero() && !clamps(support))
      beds.push_back({.place = bearing.place,
                      .stiffness = support.rotational_stiffness,
                      .support = k,
                      .turns = true});
  }
}

/// Pieces share a bed if they are of one kind in every case.
void add_edge_beds(const Model& model, std::vector<Bed>& beds) {
  std::map<std::vector<int>, std::size_t> bed_of_kinds;
  const std::size_t pieces = model.edges.kind_of_piece.size();
  for (int piece = 0; piece < static_cast<int>(pieces); ++piece) {
    const auto& contact = model.edges.on(piece).contact;
    if (!contact) continue;
    Bed bed{.place = OnBoundary{std::vector<bool>(pieces)},
            .stiffness = contact->stiffness,
            .lifts = true};
    std::vector<int> kinds;
    for (int load_case = every_case; load_case < std::ssize(model.case_edges); ++load_case) {
      const EdgeConditions* edges = model.edges_in(load_case);
      if (edges == nullptr) continue;
      kinds.push_back(edges->kind_of_piece[piece]);
      if (const Field& level = edges->on(piece).contact.value().level; !level.is_zero())
        bed.levels.emplace_back(load_case, level);
    }
    const auto [known, is_new] = bed_of_kinds.try_emplace(std::move(kinds), beds.size());
    if (is_new) beds.push_back(std::move(bed));
    std::get<OnBoundary>(beds[known->second].place).pieces[piece] = true;
  }
}

const std::vector<PlaneCurve>& curves_of(const Support& support) {
  return support.over.empty() ? support.along : support.over;
}
const std::vector<PlaneCurve>& curves_of(const Beam& beam) { return beam.along; }

}  // namespace

std::vector<OverArea> areas_of(const Problem& problem, const std::vector<PlaneCurve>& curves,
                               const std::vector<std::string>& keys) {
  if (curves.empty()) return {};
  std::vector<Plan> plans;
  try {
    plans = areas_in(*problem.layout->plan(), curves);
  } catch (const InputError& error) {
    for (std::size_t k = 0; k < curves.size() && curves.size() > 1; ++k)
      areas_of(problem, {curves[k]}, {keys[k]});
    throw InputError(message_at(problem, keys.front(), error.what()));
  }
  std::vector<OverArea> areas;
  for (Plan& plan : plans) {
    if (plan.edges.empty()) {
      throw InputError(message_at(problem, keys[areas.size()],
                                  fmt::format("the area round {} lies outside the domain",
                                              describe(centre_of(curves[areas.size()]), 2))));
    }
    areas.push_back({Outline(std::make_shared<const Plan>(std::move(plan)))});
  }
  return areas;
}

std::vector<Bearing> bearings_of(const Problem& problem) {
  std::vector<Bearing> bearings;
  for (const Track& track : problem.layout->tracks) {
    if (track.role != Track::Role::wall) break;
    const std::vector<BezierArc>& arcs = track.curve.arcs();
    bearings.push_back({track.entry, AlongCurve{track.curve, static_cast<int>(bearings.size())},
                        arcs[arcs.size() / 2](arcs.size() % 2 == 0 ? 0 : 0.5)});
  }
  for (int entry = 0; entry < std::ssize(problem.supports); ++entry) {
    const Support& support = problem.supports[entry];
    for (const Point& at : points_of(support)) {
      const Bearing point{entry, AtPoint{at}, at};
      bearings.push_back(point);
    }
  }
  add_columns(problem, bearings);
  return bearings;
}

std::vector<Bed> beds_of(const Model& model) {
  std::vector<Bed> beds;
  add_support_beds(model, beds);
  add_edge_beds(model, beds);
  if (model.problem.material.foundation_lifts)
    beds.push_back({.place = Everywhere{}, .stiffness = model.loaded.foundation, .lifts = true});
  return beds;
}

template <class Entry>
std::vector<std::string> names_of(const std::vector<Entry>& entries) {
  std::set<std::string> taken;
  for (const Entry& entry : entries) taken.insert(entry.name);
  std::vector<std::string> names;
  for (const Entry& entry : entries) {
    std::string name = entry.name;
    if (name.empty() && !curves_of(entry).empty() &&
        taken.insert(curves_of(entry).front().name()).second)
      name = curves_of(entry).front().name();
    if (name.empty()) {
      for (name = std::to_string(names.size() + 1); !taken.insert(name).second;) name += '_';
    }
    names.push_back(std::move(name));
  }
  return names;
}

template std::vector<std::string> names_of(const std::vector<Support>&);
template std::vector<std::string> names_of(const std::vector<Beam>&);

}  // namespace splinefem::detail
