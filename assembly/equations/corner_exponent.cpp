// The exponents are those for which a combination of powers meets the conditions of both edges.
#include <splinefem/assembly/equations/corner_exponent.hpp>

#include <algorithm>
#include <numbers>

#include <splinefem/assembly/equations/corner_powers.hpp>

namespace splinefem::detail {
namespace {

/// In stretched coordinates the equation is Laplace's, on a wedge of another angle.
double second_order_exponent(const powers::Moduli& moduli, const Wedge& wedge) {
  const bool are_alike = wedge.edges[0].holds_value == wedge.edges[1].holds_value;
  return std::numbers::pi / (are_alike ? 1 : 2) /
         powers::log_turn(powers::second_order_root(moduli), wedge).imag();
}

/// The determinant of the four conditions.
class PlateCorner {
 public:
  PlateCorner(const powers::Moduli& moduli, const Wedge& wedge) {
    const powers::Roots roots = powers::plate_roots(moduli);
    for (int k = 0; k < 4; ++k) {
      turns_[k] = powers::log_turn(roots[k], wedge);
      for (int e = 0; e < 2; ++e) {
        const auto [value, slope, moment, shear] =
            powers::plate_state(moduli, roots[k], wedge.start + e * wedge.angle);
        rows_[2 * e][k] = wedge.edges[e].holds_value ? value : shear;
        rows_[2 * e + 1][k] = wedge.edges[e].holds_slope ? slope : moment;
      }
    }
  }

  powers::Complex operator()(powers::Complex s) const {
    const auto minor = [&](int row, int a, int b) {
      return rows_[row][a] * rows_[row + 1][b] - rows_[row][b] * rows_[row + 1][a];
    };
    constexpr std::array<std::array<int, 4>, 6> even_orders{
        {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}}};
    powers::Complex sum = 0;
    for (const auto& [a, b, c, d] : even_orders)
      sum += minor(0, a, b) * minor(2, c, d) * std::exp(s * (turns_[c] + turns_[d]));
    return sum;
  }

 private:
  powers::Roots turns_;
  std::array<powers::Roots, 4> rows_;
};

}  // namespace

std::optional<double> singular_exponent(const BilinearForm& elastic, const Point& at, int region,
                                        const Wedge& wedge, double margin) {
  using powers::nearly_regular;
  const powers::Moduli moduli = powers::moduli_at(elastic, at, region);
  const double limit = elastic.order() + (elastic.order() == 2 ? margin : 0);
  double least = limit;
  if (elastic.order() == 1) {
    least = second_order_exponent(moduli, wedge);
  } else {
    const PlateCorner corner(powers::with_simple_roots(moduli), wedge);
    for (const double imaginary : {0.01, 0.3, 0.7}) {
      for (int k = 0; k < 10 * (1 + margin); ++k) {
        const double found = powers::root_near(corner, {1.03 + 0.1 * k, imaginary}).real();
        if (found > 1 + nearly_regular / 5 && std::abs(found - 2) > nearly_regular)
          least = std::min(least, found);
      }
    }
  }
  return least < limit - nearly_regular ? std::optional(least) : std::nullopt;
}

std::optional<double> CornerExponents::operator()(const Point& at, int region, const Wedge& wedge,
                                                  double margin) {
  const powers::Moduli moduli = powers::moduli_at(elastic_, at, region);
  const auto rounded = [](double value) { return std::lround(1e4 * value); };
  const auto share = [&](double modulus) { return rounded(modulus / moduli[0][0]); };
  const bool is_isotropic_plate = share(moduli[2][2]) == rounded(1) && share(moduli[0][1]) == 0 &&
                                  share(moduli[1][2]) == 0 &&
                                  share(moduli[1][1] / 2 + moduli[0][2]) == rounded(1);
  std::vector<long> key{is_isotropic_plate ? 0 : rounded(wedge.start), rounded(wedge.angle),
                        rounded(margin)};
  for (const EdgeKind edge : wedge.edges) key.push_back(2 * edge.holds_value + edge.holds_slope);
  for (const auto& row : moduli) std::ranges::transform(row, std::back_inserter(key), share);
  const auto [entry, is_new] = known_.try_emplace(std::move(key));
  if (is_new) entry->second = singular_exponent(elastic_, at, region, wedge, margin);
  return entry->second;
}

}  // namespace splinefem::detail
