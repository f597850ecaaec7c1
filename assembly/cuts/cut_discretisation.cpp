#include <splinefem/assembly/cuts/cut_discretisation.hpp>

#include <algorithm>
#include <cassert>
#include <map>
#include <tuple>

#include <splinefem/assembly/cuts/beam_joints.hpp>
#include <splinefem/assembly/cuts/cut_penalties.hpp>
#include <splinefem/assembly/forms/algebra.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;
using Site = CutFluxes::Site;

/// The penalties allow for no energy below this many times its rounding.
constexpr double unseen_energy = 1e3;

MatrixXd stacked(const MatrixXd& upper, const MatrixXd& lower) {
  MatrixXd both(upper.rows() + lower.rows(), upper.cols());
  both << upper, lower;
  return both;
}

/// A penalty that is cut down to a limit cannot bear the whole flux, but is then so stiff that it
/// holds without it.
void add_within(Nitsche::Terms& terms, Nitsche::Rows rows, double penalty, double limit) {
  if (penalty > limit) rows.scale_flux(limit / penalty);
  terms.add(rows, std::min(penalty, limit));
}

/// Sums Nitsche's terms into one block for each piece of the boundary or wall in a part, and for
/// each pair of parts.
class TermSums {
 public:
  struct Key {
    int part = 0;
    int other = -1;
    int piece = -1;
    int support = -1;
    auto operator<=>(const Key&) const = default;
  };

  explicit TermSums(const CutSpace& space) : space_(space) {}

  Nitsche::Terms& operator[](const Key& key) { return sums_[key]; }

  /// Adds to `traces` the share of each part in the diagonal of the penalties.
  std::vector<Block> finish(std::map<int, double>& traces) const {
    std::vector<Block> blocks;
    for (const auto& [key, terms] : sums_) {
      std::vector<int> functions;
      for (const int part : {key.part, key.other}) {
        if (part < 0) continue;
        const std::span<const int> own = space_.basis().functions(part);
        functions.insert(functions.end(), own.begin(), own.end());
        traces[part] += terms.penalties.diagonal().head(terms.work.rows()).sum();
      }
      blocks.push_back(terms.block(std::move(functions)));
      blocks.back().piece = key.piece;
      blocks.back().support = key.support;
      blocks.back().is_internal = key.other >= 0;
    }
    return blocks;
  }

 private:
  const CutSpace& space_;
  std::map<Key, Nitsche::Terms> sums_;
};

/// The rows of a trace's jump across a joint, against the mean flux that leans on its first bank by
/// a share. With opposite normals, rotations change sign between the banks and moments do not.
Nitsche::Rows jump_rows(int trace, const Nitsche::Rows& a, const Nitsche::Rows& b, double lean) {
  const double sign = trace == value_trace ? -1 : 1;
  return {stacked(stacked(a.misfit, sign * b.misfit), MatrixXd::Zero(1, a.misfit.cols())),
          stacked(lean * a.flux, sign * (1 - lean) * b.flux),
          lean * a.prestress + sign * (1 - lean) * b.prestress};
}

/// With no row for the data.
Nitsche::Rows rows_at(CutFluxes& fluxes, const Site& site, int trace, int flux,
                      bool is_balanced = false) {
  return {fluxes.trace(site, trace), fluxes.flux(site, flux, is_balanced),
          fluxes.prestress(site, flux, is_balanced)};
}

Nitsche::Rows held_at(Nitsche::Rows rows, const Site& site, const Field& value) {
  rows.misfit = stacked(rows.misfit, -CutFluxes::data(site, value));
  return rows;
}

class CutHolder {
 public:
  CutHolder(const CutSpace& space, const Physics& physics, const EdgeConditions& edges, Range cells)
      : space_(space),
        cells_(cells),
        penalties_(space, physics, edges),
        fluxes_(penalties_.fluxes()),
        sums_(space) {}

  /// The parts that carry beams may be far stiffer in a few shapes, whose rounding needs a guard.
  std::vector<Block> blocks(const std::map<int, double>& beam_traces) && {
    for (int face = 0; face < std::ssize(space_.mesh().faces()); ++face) hold(face);
    for (const CutJoint& joint : joints_of(space_.mesh())) join(joint);
    for (const std::vector<Sector>& corner : penalties_.corners()) answer_forces(corner);
    std::map<int, double> traces;
    std::vector<Block> found = sums_.finish(traces);

    SmallParts& small = penalties_.small_parts();
    for (auto part = static_cast<int>(cells_.begin); part < cells_.end; ++part) {
      if (small.host_of(part) >= 0) found.push_back(small.ghost_penalty(part));
      if (small.is_frail(part)) traces[part] += unseen_energy * penalties_.energy_in(part).trace();
    }
    for (const auto& [part, trace] : traces) {
      if (small.is_frail(part)) found.push_back(small.rounding_guard(part, trace));
    }
    for (const auto& [part, trace] : beam_traces) {
      if (!space_.part(part).is_whole()) found.push_back(small.rounding_guard(part, trace));
    }
    return found;
  }

 private:
  void hold(int face) {
    const CutFace& own = space_.mesh().faces()[face];
    const EdgeRole& role = penalties_.role_of_face(face);
    if (!cells_.contains(own.part)) return;
    std::optional<Site> site;
    for (int trace = 0; trace < fluxes_.trace_count(); ++trace) {
      const Field* value = role.held(trace);
      if (value == nullptr) continue;
      if (!site) site = penalties_.site_on(face);
      const CutPenalties::OfPart& penalty = penalties_.of(own.part);
      add_within(sums_[{own.part, -1, role.piece, role.support}],
                 held_at(rows_at(fluxes_, *site, trace, trace, penalty.is_balanced), *site, *value),
                 penalty.traces[trace], penalty.limits[trace]);
    }
  }

  // The mean flux leans on the softer bank, which keeps the penalty as low as that bank needs. But
  // a force on the left bank makes the flux jump, and then only that of the right bank will do.
  void join(const CutJoint& joint) {
    const int left = space_.mesh().faces()[joint.faces[0]].part,
              right = space_.mesh().faces()[joint.faces[1]].part;
    if (!cells_.contains(left) || left == right) return;
    const EdgeRole& role = penalties_.role(joint.cut.edge);
    const Site a = fluxes_.on_joint(joint, 0), b = fluxes_.on_joint(joint, 1);
    const CutPenalties::OfPart &for_a = penalties_.of(left), &for_b = penalties_.of(right);
    for (int trace = 0; trace < fluxes_.trace_count(); ++trace) {
      const double sum = for_a.traces[trace] + for_b.traces[trace];
      if (!role.joins(trace) || !(sum > 0)) continue;
      const double lean = role.has_terms ? 0 : for_b.traces[trace] / sum;
      add_within(sums_[{left, right}],
                 jump_rows(trace, rows_at(fluxes_, a, trace, trace, for_a.is_balanced),
                           rows_at(fluxes_, b, trace, trace, for_b.is_balanced), lean),
                 role.has_terms ? for_b.traces[trace] : lean * for_a.traces[trace],
                 std::max(for_a.limits[trace], for_b.limits[trace]));
    }
  }

  /// The forces at a corner work on the misfit of its held value or, since they then sum to zero,
  /// on the difference from its stiffest sector.
  void answer_forces(const std::vector<Sector>& corner) {
    const EdgeRole* holder = penalties_.holder_of(corner);
    const Sector* leader = nullptr;
    for (const Sector& sector : corner) {
      if (!cells_.contains(sector.part)) continue;
      if (holder == nullptr && leader == nullptr) {
        leader = &*std::ranges::max_element(
            corner, {}, [&](const Sector& one) { return penalties_.of(one.part).corners; });
      }
      if (&sector == leader) continue;
      for (int k = 0; k < 2; ++k) answer_force(sector, k, holder, leader);
    }
  }

  void answer_force(const Sector& sector, int k, const EdgeRole* holder, const Sector* leader) {
    const Sector::Arm& arm = sector.arms[k];
    const CutPenalties::OfPart& penalty = penalties_.of(sector.part);
    if (!penalties_.leaves_force(arm, penalty.is_balanced)) return;
    const EdgeRole& role = penalties_.role(arm.edge);
    if (role.held(value_trace) != nullptr) holder = &role;
    const double sign = k == 0 ? 1 : -1;
    const Site site = fluxes_.at_corner(sector.part, arm);
    Nitsche::Rows rows = rows_at(fluxes_, site, value_trace, tangent_rotation);
    rows.scale_flux(sign);
    TermSums::Key key{sector.part};
    if (holder != nullptr) {
      rows = held_at(std::move(rows), site, *holder->held(value_trace));
      key = {sector.part, -1, holder->piece, holder->support};
    } else {
      rows = jump_rows(
          value_trace, rows,
          rows_at(fluxes_, fluxes_.at_corner(leader->part, arm), value_trace, tangent_rotation), 1);
      key.other = leader->part;
    }
    const bool is_alone = !penalties_.leaves_force(sector.arms[1 - k], penalty.is_balanced);
    Nitsche::Terms& terms = sums_[key];
    add_within(terms, rows, penalty.corners / (is_alone ? 1 : 2), penalty.corner_limit);
    if (role.piece < 0 || holder == &role) return;

    // The load on the edge has already done the work of the moment that it is given.
    const double given = CutFluxes::data(site, role.condition->flux[tangent_rotation])(0);
    terms.work.rightCols(1) -= sign * given * rows.misfit.topRows(rows.flux.rows());
  }

  const CutSpace& space_;
  Range cells_;
  CutPenalties penalties_;
  CutFluxes& fluxes_;
  TermSums sums_;
};

}  // namespace

BasisTraits CutDiscretisation::traits() const {
  return {.coupling_degree = space_.degree(),
          .has_fast_product = true,
          .has_chords = !space_.mesh().plan().chord_vertices.empty()};
}

std::function<int(std::int64_t)> CutDiscretisation::rigid_parts(const EdgeConditions& edges) const {
  const std::vector<EdgeRole> roles = roles_of(space_.mesh().plan(), edges);
  return space_.parts_between([&](int edge) { return roles[edge].is_hinge; });
}

Constraints CutDiscretisation::impose(const Physics& physics, const EdgeConditions& edges,
                                      Range cells) const {
  Constraints constraints;
  std::map<int, double> beam_traces;
  constraints.blocks = beam_joints(space_, physics, edges, cells, beam_traces);
  std::ranges::move(CutHolder(space_, physics, edges, cells).blocks(beam_traces),
                    std::back_inserter(constraints.blocks));
  return constraints;
}

std::vector<Block> CutDiscretisation::edge_terms(const BilinearForm& form,
                                                 const EdgeConditions& edges, Range cells) const {
  Physics alone;
  alone.components.resize(components_);
  alone.edge = {{Conjugate::Kind::value, Physics::displacement(), flux_of(form)}};
  CutFluxes fluxes(space_, alone);
  const std::vector<CutFace>& faces = space_.mesh().faces();
  const std::vector<EdgeRole> roles = roles_of(space_.mesh().plan(), edges);
  const auto rows_on = [&](const Site& site) {
    return rows_at(fluxes, site, value_trace, value_trace);
  };
  TermSums sums(space_);
  for (int face = 0; face < std::ssize(faces); ++face) {
    if (!cells.contains(faces[face].part) ||
        roles[faces[face].cut.edge].held(value_trace) == nullptr)
      continue;
    PointRule rule;
    rule.add_gauss(space_.tiles(space_.facet_of(face), 0).front(), 1);
    const Site site = fluxes.on_face(face, rule);
    sums[{faces[face].part}].add(held_at(rows_on(site), site, 0), 0);
  }
  for (const CutJoint& joint : joints_of(space_.mesh())) {
    const EdgeRole& role = roles[joint.cut.edge];
    if (!cells.contains(faces[joint.faces[0]].part) || !role.joins(value_trace)) continue;
    const Site a = fluxes.on_joint(joint, 0), b = fluxes.on_joint(joint, 1);
    sums[{faces[joint.faces[0]].part, faces[joint.faces[1]].part}].add(
        jump_rows(value_trace, rows_on(a), rows_on(b), role.has_terms ? 0 : 0.5), 0);
  }
  std::map<int, double> unused;
  return sums.finish(unused);
}

}  // namespace splinefem::detail
