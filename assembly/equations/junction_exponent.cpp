// Values and fluxes pass unchanged from one material to the next, so a product of matrices takes
// them from the first ray to the last. At an exponent they close, or meet the edges' conditions.
#include <splinefem/assembly/equations/junction_exponent.hpp>

#include <Eigen/LU>
#include <algorithm>
#include <cassert>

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

std::optional<double> least_root(const Mismatch& mismatch, int order) {
  // Rounding scatters the multiple root of a plate's rigid motions.
  const double lowest = order == 1 ? 1e-3 : 1.02;
  double least = order;
  for (const double imaginary : {0.01, 0.3}) {
    for (int k = 0; k < 10; ++k) {
      const double found = powers::root_near(mismatch, {order - 0.96 + 0.1 * k, imaginary}).real();
      if (found > lowest) least = std::min(least, found);
    }
  }
  return least < order - powers::nearly_regular ? std::optional(least) : std::nullopt;
}

}  // namespace

std::vector<MaterialWedge> distinct_wedges(const BilinearForm& elastic,
                                           std::span<const MaterialWedge> wedges, bool closes) {
  const auto match = [&](const MaterialWedge& a, const MaterialWedge& b) {
    return are_alike(powers::moduli_at(elastic, a.inside, a.region),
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
    std::span<const MaterialWedge> wedges, const std::optional<std::array<EdgeKind, 2>>& edges) {
  assert(!wedges.empty());
  const int order = elastic_.order();
  const double unit = largest_of(powers::moduli_at(elastic_, wedges[0].inside, wedges[0].region));
  std::vector<float> key;
  if (edges) {
    for (const EdgeKind edge : *edges)
      key.insert(key.end(), {edge.holds_value ? 1.0F : 0.0F, edge.holds_slope ? 1.0F : 0.0F});
  }
  std::vector<Moduli> materials;
  for (const auto& [start, angle, inside, region] : wedges) {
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
  return entry->second = least_root({order, std::move(passages), edges}, order);
}

}  // namespace splinefem::detail
