// Values and fluxes pass unchanged from one material to the next, so a product of matrices takes
// them from the first ray to the last. At an exponent they close, or meet the edges' conditions.
#include <splinefem/assembly/equations/junction_exponent.hpp>

#include <algorithm>
#include <cassert>

#include <Eigen/LU>

#include <splinefem/assembly/equations/corner_powers.hpp>

namespace splinefem::detail {
namespace {

using powers::Complex;
using powers::Moduli;
/// On the states of a ray. An equation of second order has only the first and the last.
using Transfer = Eigen::Matrix4cd;

double largest_of(const Moduli& moduli) {
  return std::max({moduli[0][0], moduli[1][1], moduli[2][2]});
}

bool are_alike(const Moduli& a, const Moduli& b) {
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      if (std::abs(a[i][j] - b[i][j]) > 1e-3 * std::sqrt(a[i][i] * a[j][j])) return false;
    }
  }
  return true;
}

/// What one material does to the states.
class Passage {
 public:
  Passage(int order, const Moduli& moduli, const Wedge& wedge) {
    Transfer first = Transfer::Identity();
    const Complex mu = order == 1 ? powers::second_order_root(moduli) : 0;
    const powers::Roots roots =
        order == 1 ? powers::Roots{mu, 0, 0, std::conj(mu)} : powers::plate_roots(moduli);
    for (int k = 0; k < 4; k += order == 1 ? 3 : 1) {
      turns_[k] = powers::log_turn(roots[k], wedge);
      first.col(k) = state(order, moduli, roots[k], wedge.start);
      last_.col(k) = state(order, moduli, roots[k], wedge.start + wedge.angle);
    }
    from_first_ = first.inverse();
  }

  Transfer operator()(Complex s) const {
    return last_ * (s * turns_).array().exp().matrix().asDiagonal() * from_first_;
  }

 private:
  static Eigen::Vector4cd state(int order, const Moduli& moduli, Complex mu, double direction) {
    if (order == 1) return {1, 0, 0, moduli[0][1] + mu * moduli[1][1]};
    return Eigen::Vector4cd::Map(powers::plate_state(moduli, mu, direction).data());
  }

  Eigen::Vector4cd turns_ = Eigen::Vector4cd::Zero();
  Transfer last_ = Transfer::Identity(), from_first_;
};

/// Zero at the exponents, but for those of rigid motions and point loads inside the body.
class Mismatch {
 public:
  Mismatch(int order, std::vector<Passage> passages,
           const std::optional<std::array<EdgeKind, 2>>& edges)
      : order_(order), passages_(std::move(passages)), edges_(edges) {}

  Complex operator()(Complex s) const {
    Transfer all = Transfer::Identity();
    for (const Passage& passage : passages_) all = passage(s) * all;
    if (!edges_) {
      all -= Transfer::Identity();
      return order_ == 1 ? minor(all, {0, 3}, {0, 3}) / (s * s)
                         : all.determinant() / std::pow(s - 1.0, 4);
    }
    // From the states that the first edge leaves free, to those that the second makes zero.
    const auto [first, second] = *edges_;
    const std::array rows{second.holds_value ? 0 : 3, second.holds_slope ? 1 : 2};
    const std::array columns{first.holds_value ? 3 : 0, first.holds_slope ? 2 : 1};
    return order_ == 1 ? all(rows[0], columns[0]) : minor(all, rows, columns);
  }

 private:
  static Complex minor(const Transfer& of, std::array<int, 2> rows, std::array<int, 2> columns) {
    return of(rows[0], columns[0]) * of(rows[1], columns[1]) -
           of(rows[0], columns[1]) * of(rows[1], columns[0]);
  }

  int order_;
  std::vector<Passage> passages_;
  std::optional<std::array<EdgeKind, 2>> edges_;
};

/// The same where lines hold or part the wedges, so that each has states of its own.
class LineMismatch {
 public:
  LineMismatch(int order, std::vector<Passage> passages, std::span<const MaterialWedge> wedges,
               const std::optional<std::array<EdgeKind, 2>>& edges)
      : order_(order), passages_(std::move(passages)), wedges_(wedges), edges_(edges) {}

  Complex operator()(Complex s) const {
    const Eigen::Index count = std::ssize(passages_);
    Eigen::MatrixXcd conditions = Eigen::MatrixXcd::Zero(4 * count, 4 * count);
    for (Eigen::Index k = 0; k < count; ++k) {
      const Eigen::Index before = (k + count - 1) % count;
      const Transfer arriving = passages_[before](s);
      // Each ray has a row for each state.
      const auto on_arrival = [&](int row, int state) {
        conditions.block<1, 4>(4 * k + row, 4 * before) += arriving.row(state);
      };
      const auto on_leaving = [&](int row, int state) {
        conditions(4 * k + row, 4 * k + state) -= 1;
      };
      for (const int trace : {0, 1}) {
        const int flux = 3 - trace;
        const auto holds = [&](const EdgeKind& kind) {
          return trace == 0 ? kind.holds_value : kind.holds_slope;
        };
        if (trace >= order_) {
          on_leaving(trace, trace);
          on_leaving(flux, flux);
        } else if (k == 0 && edges_) {
          on_leaving(trace, holds((*edges_)[0]) ? trace : flux);
          on_arrival(flux, holds((*edges_)[1]) ? trace : flux);
        } else if (const RayKind& ray = wedges_[k].ray;
                   holds(ray) || (trace == 1 && ray.is_hinge)) {
          on_leaving(trace, holds(ray) ? trace : flux);
          on_arrival(flux, holds(ray) ? trace : flux);
        } else {
          for (const int state : {trace, flux}) {
            on_leaving(state, state);
            on_arrival(state, state);
          }
        }
      }
    }
    return conditions.partialPivLu().determinant();
  }

 private:
  int order_;
  std::vector<Passage> passages_;
  std::span<const MaterialWedge> wedges_;
  std::optional<std::array<EdgeKind, 2>> edges_;
};

template <class Function>
std::optional<double> least_root(const Function& mismatch, int order, double margin) {
  // Rounding scatters the multiple root of a plate's rigid motions.
  const double lowest = order == 1 ? 1e-3 : 1.02;
  const double limit = order + margin;
  double least = limit;
  for (const double imaginary : {0.01, 0.3}) {
    for (int k = 0; k < 10 * (1 + margin); ++k) {
      const double found = powers::root_near(mismatch, {order - 0.96 + 0.1 * k, imaginary}).real();
      if (found > lowest && std::abs(found - order) > powers::nearly_regular)
        least = std::min(least, found);
    }
  }
  return least < limit - powers::nearly_regular ? std::optional(least) : std::nullopt;
}

}  // namespace

std::vector<MaterialWedge> distinct_wedges(const BilinearForm& elastic,
                                           std::span<const MaterialWedge> wedges, bool closes) {
  const auto match = [&](const MaterialWedge& a, const MaterialWedge& b) {
    return b.ray.is_plain() && are_alike(powers::moduli_at(elastic, a.inside, a.region),
                                         powers::moduli_at(elastic, b.inside, b.region));
  };
  std::vector<MaterialWedge> found;
  for (const MaterialWedge& wedge : wedges) {
    if (!found.empty() && match(found.back(), wedge)) {
      found.back().angle += wedge.angle;
    } else {
      found.push_back(wedge);
    }
  }
  if (closes && found.size() > 1 && match(found.back(), found.front())) {
    found.back().angle += found.front().angle;
    found.erase(found.begin());
  }
  return found;
}

std::optional<double> JunctionExponents::operator()(
    std::span<const MaterialWedge> wedges, const std::optional<std::array<EdgeKind, 2>>& edges,
    double margin) {
  assert(!wedges.empty());
  const int order = elastic_.order();
  const double unit = largest_of(powers::moduli_at(elastic_, wedges[0].inside, wedges[0].region));
  std::vector<float> key{static_cast<float>(margin)};
  if (edges) {
    for (const EdgeKind edge : *edges)
      key.insert(key.end(), {edge.holds_value ? 1.0F : 0.0F, edge.holds_slope ? 1.0F : 0.0F});
  }
  std::vector<Moduli> materials;
  for (const auto& [start, angle, inside, region, ray] : wedges) {
    for (const bool flag : {ray.holds_value, ray.holds_slope, ray.is_hinge})
      key.push_back(flag ? 1.0F : 0.0F);
    Moduli& moduli = materials.emplace_back(powers::moduli_at(elastic_, inside, region));
    key.insert(key.end(), {static_cast<float>(start), static_cast<float>(angle)});
    for (std::array<double, 3>& row : moduli) {
      for (double& modulus : row) key.push_back(static_cast<float>(modulus /= unit));
    }
  }
  if (!std::ranges::all_of(key, [](float entry) { return std::isfinite(entry); }))
    return std::nullopt;
  const auto [entry, is_new] = known_.try_emplace(std::move(key));
  if (!is_new) return entry->second;

  std::vector<Passage> passages;
  passages.reserve(wedges.size());
  for (std::size_t k = 0; k < wedges.size(); ++k) {
    passages.emplace_back(order,
                          order == 1 ? materials[k] : powers::with_simple_roots(materials[k]),
                          Wedge{wedges[k].start, wedges[k].angle});
  }
  if (std::ranges::all_of(wedges, &RayKind::is_plain, &MaterialWedge::ray))
    return entry->second = least_root(Mismatch(order, std::move(passages), edges), order, 0);
  return entry->second = least_root(LineMismatch(order, std::move(passages), wedges, edges), order,
                                    order == 2 ? margin : 0);
}

}  // namespace splinefem::detail
