#include <splinefem/assembly/cuts/cut_penalties.hpp>

#include <algorithm>
#include <numeric>

#include <Eigen/Cholesky>

#include <splinefem/assembly/forms/algebra.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;

/// Times the least penalty that keeps the form positive.
constexpr double penalty_margin = 2;
/// The largest penalty, against that of a whole cell of the stiffest material.
constexpr double most_penalty = 1e4;

/// Bounds |flux' v|^2 / (v' energy v) closely from above, by the Frobenius norm.
class RatioBound {
 public:
  explicit RatioBound(MatrixXd energy)
      : scale_((energy.diagonal().cwiseAbs().array() + 1e-40 * energy.trace()).rsqrt()) {
    energy = scale_.asDiagonal() * energy * scale_.asDiagonal();
    // Rigid motions have neither energy nor flux.
    for (double shift = 1e-12; shift < 1e6; shift *= 1e3) {
      energy.diagonal().array() += shift;
      if (factors_.compute(energy).info() == Eigen::Success) break;
    }
  }

  /// The flux has rows for the first unknowns only.
  double operator()(const MatrixXd& flux) const {
    if (flux.size() == 0) return 0;
    MatrixXd half = MatrixXd::Zero(scale_.size(), flux.cols());
    half.topRows(flux.rows()) = scale_.head(flux.rows()).asDiagonal() * flux;
    factors_.matrixL().solveInPlace(half);
    if (half.cols() > half.rows()) half.transposeInPlace();
    return MatrixXd(half.transpose() * half).norm();
  }

 private:
  Eigen::VectorXd scale_;
  Eigen::LLT<MatrixXd> factors_;
};

/// Membrane forces give a flux to a rigid tilt, which the elastic energy alone would not bound.
BilinearForm bounding_energy(const Physics& physics) {
  if (!physics.membrane_forces) return physics.elastic;
  const auto& [nx, ny, nxy] = *physics.membrane_forces;
  const Field largest = abs(nx + ny) / 2 + sqrt((nx - ny) * (nx - ny) / 4 + nxy * nxy);
  const Operator w = Physics::displacement();
  return physics.elastic + dot(grad(w, 2), largest * grad(w, 2));
}

MatrixXd side_by_side(const std::vector<MatrixXd>& blocks) {
  Eigen::Index columns = 0;
  for (const MatrixXd& block : blocks) columns += block.cols();
  MatrixXd all(blocks.empty() ? 0 : blocks.front().rows(), columns);
  for (const MatrixXd& block : blocks)
    all.middleCols(columns -= block.cols(), block.cols()) = block;
  return all;
}

}  // namespace

CutPenalties::CutPenalties(const CutSpace& space, const Physics& physics,
                           const EdgeConditions& edges)
    : space_(space),
      physics_(physics),
      roles_(roles_of(space.mesh().plan(), edges)),
      nitsche_(space, physics),
      elastic_(bounding_energy(physics), 2),
      coefficients_(physics.elastic.coefficients()),
      fluxes_(space, physics),
      small_parts_(space, physics) {
  if (physics.order() == 2) corners_ = corners_of(space.mesh());
  std::erase_if(corners_, [&](const std::vector<Sector>& corner) {
    return holder_of(corner) == nullptr && (corner.size() == 1 || !fluxes_.is_by_parts());
  });
  for (const std::vector<Sector>& corner : corners_) {
    for (const Sector& sector : corner) sectors_.emplace(sector.part, &sector);
  }
  for (int part = 0; part < space.cell_count(); ++part) {
    if (!has_conditions(part)) continue;
    ++users_[part];
    if (const int host = small_parts_.host_of(part); host >= 0) ++users_[host];
  }
}

bool CutPenalties::is_weak(int face, int trace) const {
  const EdgeRole& own = role_of_face(face);
  return trace < fluxes_.trace_count() && (own.joins(trace) || own.held(trace) != nullptr);
}

bool CutPenalties::has_conditions(int part) const {
  const auto [first, last] = space_.part(part).faces;
  for (int face = first; face < last; ++face) {
    if (is_weak(face, value_trace) || is_weak(face, normal_rotation)) return true;
  }
  return first < last && sectors_.contains(part);
}

const EdgeRole* CutPenalties::holder_of(const std::vector<Sector>& corner) const {
  for (const Sector& sector : corner) {
    for (const Sector::Arm& arm : sector.arms) {
      if (role(arm.edge).held(value_trace) != nullptr) return &role(arm.edge);
    }
  }
  return nullptr;
}

// A thick plate has no corner force, but a thin one on large cells acts as if it had.
bool CutPenalties::leaves_force(const Sector::Arm& arm, bool is_balanced) const {
  const EdgeRole& own = role(arm.edge);
  return fluxes_.is_by_parts() ||
         (is_balanced && own.piece >= 0 && own.held(value_trace) == nullptr);
}

CutFluxes::Site CutPenalties::site_on(int face) {
  const EdgeRole& own = role_of_face(face);
  std::vector<Field> values;
  for (int trace = 0; trace < fluxes_.trace_count(); ++trace) {
    if (const Field* held = own.held(trace)) values.push_back(*held);
  }
  const Facet facet = space_.facet_of(face);
  const int extra_points = space_.tiles(facet, 0).front().counts[0] - space_.degree() - 1;
  return fluxes_.on_face(
      face, nitsche_.rule_on(facet, {own.kind, value_trace}, std::move(values), extra_points));
}

MatrixXd CutPenalties::energy_in(int part) {
  return nitsche_.energy(
      part, space_.local_matrix(elastic_, physics_.order(), physics_.component_count(), part));
}

MatrixXd CutPenalties::energy_round(int part) {
  MatrixXd own = energy_in(part) / users_.at(part);
  const int host = small_parts_.host_of(part);
  if (host < 0) return own;
  const Block ghost = small_parts_.ghost_penalty(part);
  const Eigen::Index width = physics_.component_count(), size = width * std::ssize(ghost.functions);
  MatrixXd all = MatrixXd::Map(ghost.matrix.data(), size, size);
  all.topLeftCorner(own.rows(), own.cols()) += own;

  std::vector<Eigen::Index> places;
  for (const int function : space_.basis().functions(host)) {
    const auto place = std::ranges::find(ghost.functions, function) - ghost.functions.begin();
    for (Eigen::Index k = 0; k < width; ++k) places.push_back(place * width + k);
  }
  all(places, places) += energy_in(host) / users_.at(host);
  return all;
}

MatrixXd CutPenalties::corner_forces(int part, bool is_balanced) {
  std::vector<MatrixXd> forces;
  for (auto [entry, last] = sectors_.equal_range(part); entry != last; ++entry) {
    MatrixXd sum;
    for (int k = 0; k < 2; ++k) {
      const Sector::Arm& arm = entry->second->arms[k];
      if (!leaves_force(arm, is_balanced)) continue;
      const MatrixXd moment = fluxes_.flux(fluxes_.at_corner(part, arm), tangent_rotation);
      sum = sum.size() == 0 ? moment : MatrixXd(sum - moment);
    }
    if (sum.size() > 0) forces.push_back(std::move(sum));
  }
  return side_by_side(forces);
}

Eigen::ArrayXd CutPenalties::stiffness_of(int part) {
  Tabulation centre;
  space_.map_points(part, std::vector{space_.centre_of(part)}, centre);
  coefficients_.evaluate(centre.points());
  Eigen::ArrayXd found(physics_.elastic.terms.size());
  for (int k = 0; k < found.size(); ++k) found[k] = std::abs(*coefficients_.values(k));
  return found;
}

double CutPenalties::contrast_of(int part) {
  const Eigen::ArrayXd own = stiffness_of(part);
  if (stiffest_.size() == 0) {
    stiffest_.setZero(own.size());
    for (const auto& entry : users_) stiffest_ = stiffest_.max(stiffness_of(entry.first));
  }
  return (own > 0).select(stiffest_ / own, 1).maxCoeff();
}

const CutPenalties::OfPart& CutPenalties::of(int part) {
  const auto [entry, is_new] = known_.try_emplace(part);
  OfPart& found = entry->second;
  if (!is_new) return found;

  std::array<std::vector<MatrixXd>, 3> rows;
  std::vector<MatrixXd> balanced;
  double weak_length = 0;
  const auto [first, last] = space_.part(part).faces;
  for (int face = first; face < last; ++face) {
    if (!is_weak(face, value_trace) && !is_weak(face, normal_rotation)) continue;
    const CutFluxes::Site site = site_on(face);
    weak_length += std::reduce(site.table.weights.begin(), site.table.weights.end());
    for (int trace = 0; trace < 3; ++trace) {
      if (is_weak(face, trace)) rows[trace].push_back(fluxes_.flux(site, trace));
    }
    if (fluxes_.can_balance() && is_weak(face, value_trace))
      balanced.push_back(fluxes_.flux(site, value_trace, true));
  }

  const RatioBound bound(energy_round(part));
  for (int trace = 0; trace < 3; ++trace) found.traces[trace] = bound(side_by_side(rows[trace]));
  // The shear stiffness of a thin plate would ask for a penalty that locks it.
  if (const double other = bound(side_by_side(balanced));
      !balanced.empty() && other < found.traces[value_trace]) {
    found.traces[value_trace] = other;
    found.is_balanced = true;
  }
  const MatrixXd forces = corner_forces(part, found.is_balanced);
  found.corners = bound(forces);

  const auto shares = std::ranges::count_if(rows, [](const auto& some) { return !some.empty(); }) +
                      (forces.size() > 0 ? 1 : 0);
  for (double& penalty : found.traces) penalty *= penalty_margin * static_cast<double>(shares);
  found.corners *= penalty_margin * static_cast<double>(shares);
  if (!small_parts_.is_frail(part)) return found;

  const Block whole = small_parts_.energy_over_cell(part);
  const Eigen::Index size = physics_.component_count() * std::ssize(whole.functions);
  const RatioBound usual(MatrixXd::Map(whole.matrix.data(), size, size));
  const double most = most_penalty * contrast_of(part), step = space_.steps_of(part)[0];
  if (found.is_balanced) rows[value_trace] = std::move(balanced);
  for (int trace = 0; trace < 3; ++trace) {
    if (const double ratio = usual(side_by_side(rows[trace])); ratio > 0)
      found.limits[trace] = most * ratio * std::max(1.0, step / weak_length);
  }
  if (const double ratio = usual(forces); ratio > 0) found.corner_limit = most * ratio;
  return found;
}

}  // namespace splinefem::detail
