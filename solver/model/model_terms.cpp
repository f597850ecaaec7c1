#include <splinefem/solver/model/model_terms.hpp>

#include <fmt/format.h>

#include <splinefem/assembly/cuts/edge_roles.hpp>
#include <splinefem/solver/problem/places/layout.hpp>

namespace splinefem::detail {
namespace {

/// Calls visit(track, place) for each track of a role.
template <class Visit>
void for_each_track(const Model& model, Track::Role role, const Visit& visit) {
  const std::vector<Track>& tracks = model.problem.layout->tracks;
  for (int mark = 0; mark < std::ssize(tracks); ++mark) {
    if (tracks[mark].role == role) visit(tracks[mark], AlongCurve{tracks[mark].curve, mark});
  }
}

/// With a term of its own for the edges that each wall or piece of the boundary holds.
void add_line_load(const Model& model, const AlongCurve& place, const Field& density, int load_case,
                   std::vector<Term>& terms) {
  if (density.is_zero()) return;
  Term term{Term::Role::load, place, {}, density * Physics::displacement(), -1, load_case};
  if (!model.outline) return terms.push_back(term);
  const Plan& plan = model.outline->plan();
  const std::vector<EdgeRole> roles = roles_of(plan, model.edges);
  std::map<std::optional<Term::Bearer>, std::vector<int>> edges;
  for (int edge = 0; edge < std::ssize(roles); ++edge) {
    if (!std::ranges::binary_search(plan.edges[edge].marks, place.mark)) continue;
    const EdgeRole& role = roles[edge];
    std::optional<Term::Bearer> bearer;
    if (role.held(value_trace) != nullptr)
      bearer = {role.condition->support < 0 ? role.piece : -1, role.condition->support};
    edges[bearer].push_back(edge);
  }
  for (const auto& [bearer, own] : edges) {
    term.bearer = bearer;
    std::get<AlongCurve>(term.place).edges = own;
    terms.push_back(term);
  }
}

void add_loads(const Model& model, const LoadTable& table, std::vector<Term>& terms) {
  const Problem& problem = model.problem;
  const Load& given = *table.load;
  const auto add = [&](Place place, const Field& density) {
    terms.push_back({Term::Role::load,
                     std::move(place),
                     {},
                     density * Physics::displacement(),
                     -1,
                     table.load_case});
  };
  std::optional<Field> distributed = model.rules.load(problem, given);
  if (!distributed && problem.exact)
    distributed = model.physics.stiffness().strong_form(*problem.exact);
  add(Everywhere{}, distributed.value_or(0));
  for (const PointLoad& point : given.points) add(AtPoint{point.at}, point.force);
  for (const PointMass& point : problem.masses) add(AtPoint{point.at}, given.gravity * point.mass);
  if (problem.analysis != Analysis::statics) return;

  for_each_track(model, Track::Role::beam, [&](const Track& track, const AlongCurve& place) {
    add_line_load(model, place, given.gravity * problem.beams[track.entry].mass, table.load_case,
                  terms);
  });
  for_each_track(model, Track::Role::load, [&](const Track& track, const AlongCurve& place) {
    if (track.load_case != table.load_case) return;
    const LineLoad& line = given.lines[track.entry];
    add_line_load(model, place, line.force ? *line.force : *line.source, table.load_case, terms);
  });
  for (std::size_t k = 0; k < given.areas.size(); ++k) {
    const AreaLoad& area = given.areas[k];
    const Field density = area.pressure ? *area.pressure : *area.source;
    for (const auto& [curves, sign] : {std::pair(&area.over, 1), std::pair(&area.holes, -1)}) {
      const std::vector<std::string> keys(curves->size(),
                                          fmt::format("{}.area.{}.over", table.key, k));
      for (const OverArea& place : areas_of(problem, *curves, keys)) add(place, sign * density);
    }
  }
  Scenario alone;
  if (table.load_case != every_case) alone.factors = {{table.load_case, 1}};
  if (const auto prestress = model.prestress_in(alone))
    terms.push_back({Term::Role::internal, Everywhere{}, {}, prestress->work, -1, table.load_case});
}

void add_springs(const Model& model, std::vector<Term>& terms) {
  const Operator u = Physics::displacement();
  for (int k = 0; k < std::ssize(model.bearings); ++k) {
    const Place& place = model.bearings[k].place;
    const Support& own = model.support_of(model.bearings[k]);
    if (!own.over.empty() || own.lifts) continue;
    const Field stiffness = own.stiffness.value_or(0);
    terms.push_back({Term::Role::support, place, u * (stiffness * u), stiffness * own.value * u, k,
                     case_named(model.problem, own.load_case)});
    if (own.rotational_stiffness.is_zero() || clamps(own)) continue;
    const Operator& rotation = model.physics.edge[normal_rotation].trace;
    terms.push_back(
        {Term::Role::internal, place, rotation * (own.rotational_stiffness * rotation)});
  }
}

void add_edge_terms(const Model& model, int load_case, const EdgeConditions& edges,
                    std::vector<Term>& terms) {
  const Physics& physics = model.physics;
  const Operator u = Physics::displacement();
  for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
    if (std::ranges::count(edges.kind_of_piece, kind) == 0) continue;
    const EdgeCondition& condition = edges.kinds[kind];
    const OnBoundary place{edges.pieces_of(kind)};
    Operator work;
    const bool is_on_wall = condition.support >= 0;
    if (is_on_wall && model.rules.edge_flux_role == Term::Role::load)
      terms.push_back({Term::Role::load,
                       place,
                       {},
                       condition.flux[value_trace] * u,
                       -1,
                       load_case,
                       {{-1, condition.support}}});
    for (std::size_t trace = is_on_wall ? 1 : 0; trace < physics.edge.size(); ++trace)
      work += condition.flux[trace] * physics.edge[trace].trace;
    terms.push_back({model.rules.edge_flux_role, place, {}, work, -1, load_case});
    if (load_case != every_case) continue;
    terms.push_back({Term::Role::support, place, u * (condition.spring * u)});
    if (condition.rotary_spring.is_zero()) continue;
    const Operator& rotation = physics.edge[normal_rotation].trace;
    terms.push_back({Term::Role::internal, place, rotation * (condition.rotary_spring * rotation)});
  }
}

}  // namespace

std::vector<Term> terms_of(const Model& model) {
  const Physics& physics = model.physics;
  const Operator u = Physics::displacement();
  std::vector<Term> terms{{Term::Role::internal, Everywhere{}, physics.elastic + physics.geometric},
                          {Term::Role::support, Everywhere{}, u * (physics.foundation * u)}};
  for (const LoadTable& table : load_tables(model.problem)) {
    if (table.load_case < std::ssize(model.case_edges)) add_loads(model, table, terms);
  }
  add_springs(model, terms);
  for (int load_case = every_case; load_case < std::ssize(model.case_edges); ++load_case) {
    if (const EdgeConditions* edges = model.edges_in(load_case))
      add_edge_terms(model, load_case, *edges, terms);
  }
  for_each_track(model, Track::Role::beam, [&](const Track&, const AlongCurve& place) {
    if (const auto& section = model.edges.lines[place.mark].beam)
      terms.push_back({Term::Role::internal, place, BeamOperators(physics, *section).elastic});
  });
  if (model.problem.analysis != Analysis::buckling)
    std::ranges::move(axial_terms(model), std::back_inserter(terms));
  std::erase_if(terms,
                [](const Term& term) { return term.stiffness.is_zero() && term.load.is_zero(); });
  return terms;
}

std::vector<Term> beam_masses(const Model& model) {
  const Operator u = Physics::displacement();
  std::vector<Term> terms;
  for_each_track(model, Track::Role::beam, [&](const Track& track, const Place& place) {
    terms.push_back({Term::Role::internal, place, u * (model.problem.beams[track.entry].mass * u)});
  });
  return terms;
}

std::vector<Term> axial_terms(const Model& model) {
  std::vector<Term> terms;
  for_each_track(model, Track::Role::beam, [&](const Track& track, const Place& place) {
    const Operator slope = BeamOperators(model.physics, {}).slope;
    terms.push_back(
        {Term::Role::internal, place, slope * (model.problem.beams[track.entry].axial * slope)});
  });
  return terms;
}

}  // namespace splinefem::detail
