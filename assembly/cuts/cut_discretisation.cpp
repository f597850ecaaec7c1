#include <splinefem/assembly/cuts/cut_discretisation.hpp>

#include <algorithm>
#include <cassert>
#include <map>
#include <tuple>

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
  if (penalty > limit) rows.flux *= limit / penalty;
  terms.add(rows, std::min(penalty, limit));
}

/// Sums Nitsche's terms into one block for each piece of the boundary in a part, and for each pair
/// of parts.
class TermSums {
 public:
  struct Key {
    int part = 0;
    int other = -1;
    int piece = -1;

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
    }
    return blocks;
  }

 private:
  const CutSpace& space_;
  std::map<Key, Nitsche::Terms> sums_;
};

/// The rows of a trace's jump across a joint, against the mean flux that leans on its first bank by
/// a share. With opposite normals, rotations change sign between the banks and moments do not.
Nitsche::Rows jump_rows(int trace, const std::array<MatrixXd, 2>& traces,
                        const std::array<MatrixXd, 2>& fluxes, double lean) {
  const double sign = trace == value_trace ? -1 : 1;
  return {stacked(stacked(traces[0], sign * traces[1]), MatrixXd::Zero(1, traces[0].cols())),
          stacked(lean * fluxes[0], sign * (1 - lean) * fluxes[1])};
}

class CutHolder {
 public:
  CutHolder(const CutSpace& space, const Physics& physics, const EdgeConditions& edges, Range cells)
      : space_(space),
        edges_(edges),
        cells_(cells),
        penalties_(space, physics, edges),
        fluxes_(penalties_.fluxes()),
        sums_(space) {}

  std::vector<Block> blocks() && {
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
    return found;
  }

 private:
  void hold(int face) {
    const CutFace& own = space_.mesh().faces()[face];
    const int piece = space_.mesh().plan().edges[own.cut.edge].piece;
    if (piece < 0 || !cells_.contains(own.part)) return;
    std::optional<Site> site;
    for (int trace = 0; trace < fluxes_.trace_count(); ++trace) {
      const std::optional<Field>& value = edges_.on(piece).held[trace];
      if (!value) continue;
      if (!site) site = penalties_.site_on(face);
      const CutPenalties::OfPart& penalty = penalties_.of(own.part);
      add_within(sums_[{own.part, -1, piece}],
                 {stacked(fluxes_.trace(*site, trace), -CutFluxes::data(*site, *value)),
                  fluxes_.flux(*site, trace, penalty.is_balanced)},
                 penalty.traces[trace], penalty.limits[trace]);
    }
  }

  // The mean flux leans on the softer bank, which keeps the penalty as low as that bank needs.
  void join(const CutJoint& joint) {
    const int left = space_.mesh().faces()[joint.faces[0]].part,
              right = space_.mesh().faces()[joint.faces[1]].part;
    if (!cells_.contains(left)) return;
    const Site a = fluxes_.on_joint(joint, 0), b = fluxes_.on_joint(joint, 1);
    const CutPenalties::OfPart &for_a = penalties_.of(left), &for_b = penalties_.of(right);
    for (int trace = 0; trace < fluxes_.trace_count(); ++trace) {
      const double sum = for_a.traces[trace] + for_b.traces[trace];
      if (!(sum > 0)) continue;
      const double lean = for_b.traces[trace] / sum;
      add_within(sums_[{left, right}],
                 jump_rows(trace, {fluxes_.trace(a, trace), fluxes_.trace(b, trace)},
                           {fluxes_.flux(a, trace, for_a.is_balanced),
                            fluxes_.flux(b, trace, for_b.is_balanced)},
                           lean),
                 lean * for_a.traces[trace], std::max(for_a.limits[trace], for_b.limits[trace]));
    }
  }

  /// The forces at a corner work on the misfit of its held value or, since they then sum to zero,
  /// on the difference from its stiffest sector.
  void answer_forces(const std::vector<Sector>& corner) {
    const int holder = penalties_.holding_piece(corner);
    const Sector* leader = nullptr;
    for (const Sector& sector : corner) {
      if (!cells_.contains(sector.part)) continue;
      if (holder < 0 && leader == nullptr) {
        leader = &*std::ranges::max_element(
            corner, {}, [&](const Sector& one) { return penalties_.of(one.part).corners; });
      }
      if (&sector == leader) continue;
      for (int k = 0; k < 2; ++k) answer_force(sector, k, holder, leader);
    }
  }

  void answer_force(const Sector& sector, int k, int holder, const Sector* leader) {
    const Sector::Arm& arm = sector.arms[k];
    const CutPenalties::OfPart& penalty = penalties_.of(sector.part);
    if (!penalties_.leaves_force(arm, penalty.is_balanced)) return;
    const bool is_held = arm.piece >= 0 && edges_.on(arm.piece).held[value_trace];
    const int piece = is_held ? arm.piece : holder;
    const double sign = k == 0 ? 1 : -1;

    const Site site = fluxes_.at_corner(sector.part, arm);
    Nitsche::Rows rows{fluxes_.trace(site, value_trace),
                       sign * fluxes_.flux(site, tangent_rotation)};
    if (leader != nullptr) {
      const MatrixXd other = fluxes_.trace(fluxes_.at_corner(leader->part, arm), value_trace);
      rows = jump_rows(value_trace, {rows.misfit, other}, {rows.flux, other}, 1);
    } else {
      rows.misfit =
          stacked(rows.misfit, -CutFluxes::data(site, *edges_.on(piece).held[value_trace]));
    }
    const bool is_alone = !penalties_.leaves_force(sector.arms[1 - k], penalty.is_balanced);
    Nitsche::Terms& terms = sums_[{sector.part, leader != nullptr ? leader->part : -1, piece}];
    add_within(terms, rows, penalty.corners / (is_alone ? 1 : 2), penalty.corner_limit);
    if (arm.piece < 0 || is_held) return;
    // The load on the edge has already done the work of the moment that it is given.
    const double given = CutFluxes::data(site, edges_.on(arm.piece).flux[tangent_rotation])(0);
    terms.work.rightCols(1) -= sign * given * rows.misfit.topRows(rows.flux.rows());
  }

  const CutSpace& space_;
  const EdgeConditions& edges_;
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

Constraints CutDiscretisation::impose(const Physics& physics, const EdgeConditions& edges,
                                      Range cells) const {
  Constraints constraints;
  constraints.blocks = CutHolder(space_, physics, edges, cells).blocks();
  return constraints;
}

std::vector<Block> CutDiscretisation::edge_terms(const BilinearForm& form,
                                                 const EdgeConditions& edges, Range cells) const {
  Physics alone;
  alone.components.resize(components_);
  alone.edge = {{Conjugate::Kind::value, Physics::displacement(), flux_of(form)}};
  CutFluxes fluxes(space_, alone);
  const std::vector<CutFace>& faces = space_.mesh().faces();
  TermSums sums(space_);
  for (int face = 0; face < std::ssize(faces); ++face) {
    const int piece = space_.mesh().plan().edges[faces[face].cut.edge].piece;
    if (piece < 0 || !cells.contains(faces[face].part) || !edges.on(piece).held[value_trace])
      continue;
    PointRule rule;
    rule.add_gauss(space_.tiles(space_.facet_of(face), 0).front(), 1);
    const Site site = fluxes.on_face(face, rule);
    sums[{faces[face].part}].add(
        {stacked(fluxes.trace(site, value_trace), CutFluxes::data(site, 0)),
         fluxes.flux(site, value_trace)},
        0);
  }
  for (const CutJoint& joint : joints_of(space_.mesh())) {
    if (!cells.contains(faces[joint.faces[0]].part)) continue;
    const Site a = fluxes.on_joint(joint, 0), b = fluxes.on_joint(joint, 1);
    sums[{faces[joint.faces[0]].part, faces[joint.faces[1]].part}].add(
        jump_rows(value_trace, {fluxes.trace(a, value_trace), fluxes.trace(b, value_trace)},
                  {fluxes.flux(a, value_trace), fluxes.flux(b, value_trace)}, 0.5),
        0);
  }
  std::map<int, double> unused;
  return sums.finish(unused);
}

}  // namespace splinefem::detail
