#include <splinefem/basis/simplex/dimension_recurrence.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include <splinefem/basis/simplex/degree_recurrence.hpp>

namespace splinefem::detail {
namespace {

// Divided differences cancel; the wider type pays for that.
using Real = long double;
template <std::size_t Dim>
using Vector = std::array<Real, Dim>;
template <std::size_t Dim>
using Vectors = std::vector<Vector<Dim>>;

/// An argument of a blossom: a point (weight 1) or a direction (weight 0).
template <std::size_t Dim>
struct Argument {
  Vector<Dim> v;
  Real weight;
};

template <std::size_t Dim>
Vector<Dim> minus(Vector<Dim> a, const Vector<Dim>& b, Real weight = 1) {
  for (std::size_t k = 0; k < Dim; ++k) a[k] -= weight * b[k];
  return a;
}

template <std::size_t Dim>
Vector<Dim> widened(const Coordinates<Dim>& x, const Coordinates<Dim>& origin = {}) {
  Vector<Dim> result;
  for (std::size_t k = 0; k < Dim; ++k) result[k] = Real{x[k]} - origin[k];
  return result;
}

template <std::size_t Dim>
Vectors<Dim> widened(const CoordinateList<Dim>& points, const Coordinates<Dim>& origin) {
  Vectors<Dim> result;
  for (const auto& point : points) result.push_back(widened(point, origin));
  return result;
}

/// The paper's mu / phi: the central projection on the plane of first coordinate 1.
template <std::size_t Dim>
Vector<Dim - 1> projected(const Vector<Dim>& v) {
  Vector<Dim - 1> result;
  for (std::size_t k = 1; k < Dim; ++k) result[k - 1] = v[k] / v[0];
  return result;
}

/// Appends the other knots as they are seen from one of them.
template <std::size_t Dim>
void add_view(const Vectors<Dim>& knots, std::size_t from, Vectors<Dim - 1>& view) {
  for (std::size_t p = 0; p < knots.size(); ++p) {
    if (p != from) view.push_back(projected(minus(knots[p], knots[from])));
  }
}

/// One of a sequence of reflections that spread the first axis evenly over all directions.
template <std::size_t Dim>
class Mirror {
 public:
  static constexpr int count = 24;

  explicit Mirror(int index) {
    const double height = Dim == 3 ? (index + 0.5) / count : 0;
    const double angle = (index + 0.5) * std::numbers::pi * (3 - std::sqrt(5.0));
    const double radius = std::sqrt(1 - height * height);
    const std::array normal{radius * std::cos(angle) - 1, radius * std::sin(angle), height};
    std::copy_n(normal.begin(), Dim, normal_.begin());
  }

  Vector<Dim> operator()(const Vector<Dim>& v) const {
    Real along = 0;
    Real square = 0;
    for (std::size_t k = 0; k < Dim; ++k) {
      along += v[k] * normal_[k];
      square += normal_[k] * normal_[k];
    }
    return minus(v, normal_, 2 * along / square);
  }
  /// The images, by ascending first coordinate.
  Vectors<Dim> operator()(Vectors<Dim> knots) const {
    for (auto& knot : knots) knot = (*this)(knot);
    std::ranges::sort(knots);
    return knots;
  }

 private:
  Vector<Dim> normal_;
};

/// The size of the weight of one knot in the divided difference on the first coordinates.
template <std::size_t Dim>
Real weight_size(const Vectors<Dim>& knots, std::size_t i) {
  Real product = 1;
  for (std::size_t p = 0; p < knots.size(); ++p) {
    if (p != i) product *= std::abs(knots[p][0] - knots[i][0]);
  }
  return product > 0 ? 1 / product : std::numeric_limits<Real>::infinity();
}

/// How much the divided difference on these sorted knots magnifies rounding.
template <std::size_t Dim>
Real magnification(const Vectors<Dim>& knots) {
  Real sum = 0;
  for (std::size_t i = 0; i < knots.size(); ++i) sum += weight_size(knots, i);
  return sum * std::pow(knots.back()[0] - knots.front()[0], knots.size() - 1);
}

/// The mirror of least cost, if that is under the limit.
template <std::size_t Dim, class Cost>
std::optional<Mirror<Dim>> best_mirror(Real limit, const Cost& cost) {
  std::optional<Mirror<Dim>> best;
  for (int index = 0; index < Mirror<Dim>::count; ++index) {
    const Mirror<Dim> mirror(index);
    if (const Real value = cost(mirror); value < limit) {
      limit = value;
      best = mirror;
    }
  }
  return best;
}

/// Lemma 2.2: the divided difference of g times the product of the arguments' v - weight x, on
/// the first coordinates. At repeated knots, as for B-splines, an empty span gives zero.
template <std::size_t Dim>
Real leibniz_difference(const Vectors<Dim>& knots, const std::vector<Argument<Dim>>& arguments,
                        std::vector<Real> g) {
  for (std::size_t level = 1; level < knots.size(); ++level) {
    const Argument<Dim> factor = level > Dim ? arguments[level - Dim - 1] : Argument<Dim>{{1}, 0};
    for (std::size_t k = 0; k + level < knots.size(); ++k) {
      const Real low = knots[k][0];
      const Real high = knots[k + level][0];
      const Real sum = (factor.v[0] - factor.weight * high) * g[k + 1] -
                       (factor.v[0] - factor.weight * low) * g[k];
      g[k] = high > low ? sum / (high - low) : 0;
    }
  }
  return g[0];
}

/// The blossom of the polynomial piece at x of the simplex spline: (2.12) with Lemma 2.1. NaN
/// where it is undefined.
template <std::size_t Dim>
Real blossom(Vectors<Dim> knots, Vector<Dim> x, std::vector<Argument<Dim>> arguments,
             bool allow_ties = false) {
  constexpr Real undefined = std::numeric_limits<Real>::quiet_NaN();
  if constexpr (Dim == 1) {
    std::ranges::sort(knots);
  } else {
    const auto mirror =
        best_mirror<Dim>(1e7, [&](const auto& m) { return magnification(m(knots)); });
    if (!mirror) return undefined;
    knots = (*mirror)(knots);
    x = (*mirror)(x);
    for (auto& argument : arguments) argument.v = (*mirror)(argument.v);
  }
  const Real tie = 1e-12 * (knots.back()[0] - knots.front()[0]);
  std::vector<Real> g(knots.size());
  for (std::size_t i = 0; i < knots.size(); ++i) {
    if (!allow_ties && std::abs(x[0] - knots[i][0]) < tie) return undefined;
    if (x[0] < knots[i][0]) continue;
    g[i] = 1;
    if constexpr (Dim > 1) {
      Vectors<Dim - 1> view;
      add_view(knots, i, view);
      std::vector<Argument<Dim - 1>> seen;
      seen.reserve(arguments.size());
      for (const auto& [v, weight] : arguments) {
        seen.push_back({projected(minus(v, knots[i], weight)), 1});
      }
      g[i] = blossom(view, projected(minus(x, knots[i])), seen);
    }
  }
  const auto n = static_cast<int>(knots.size()) - 1;
  return (n % 2 == 0 ? n : -n) * leibniz_difference(knots, arguments, g);
}

/// M_ij of (2.27). It is continuous, so that ties do no harm.
template <std::size_t Dim>
Real link(const Vectors<Dim>& x, std::size_t i, const Vectors<Dim>& y, std::size_t j) {
  Vectors<Dim - 1> view;
  add_view(x, i, view);
  add_view(y, j, view);
  const auto at = projected(minus(y[j], x[i]));
  if constexpr (Dim == 2) {
    return blossom(view, at, std::vector(view.size() - 2, Argument<1>{at, 1}), true);
  } else {
    const auto narrowed = [](const Vector<2>& v) {
      return Coordinates<2>{static_cast<double>(v[0]), static_cast<double>(v[1])};
    };
    CoordinateList<2> knots(view.size());
    std::ranges::transform(view, knots.begin(), narrowed);
    return by_degree(knots, narrowed(at));
  }
}

using Table = std::vector<std::vector<Real>>;

/// I_00^mn of (2.28), from the links, by Leibniz's rule for the factor y - x.
template <std::size_t Dim>
Real double_difference(const Vectors<Dim>& x, const Vectors<Dim>& y, const Table& links) {
  std::vector<std::vector<Table>> table(x.size(), std::vector(y.size(), links));  // [k][p][i][j]
  const auto entry = [&](std::size_t k, std::size_t p, std::size_t i, std::size_t j) -> Real {
    const bool has_factor = k + p > Dim;
    if (p == 0) {
      const Table& lower = table[k - 1][0];
      const Real left = has_factor ? y[j][0] - x[i][0] : 1;
      const Real right = has_factor ? y[j][0] - x[i + k][0] : 1;
      return (left * lower[i][j] - right * lower[i + 1][j]) / (x[i + k][0] - x[i][0]);
    }
    const Table& lower = table[k][p - 1];
    const Real left = has_factor ? y[j][0] - x[i][0] : 1;
    const Real right = has_factor ? y[j + p][0] - x[i][0] : 1;
    return (right * lower[i][j + 1] - left * lower[i][j]) / (y[j + p][0] - y[j][0]) +
           (has_factor && k > 0 ? table[k - 1][p][i + 1][j] : 0);
  };
  for (std::size_t k = 0; k < x.size(); ++k) {
    for (std::size_t p = k == 0 ? 1 : 0; p < y.size(); ++p) {
      for (std::size_t i = 0; i + k < x.size(); ++i) {
        for (std::size_t j = 0; j + p < y.size(); ++j) table[k][p][i][j] = entry(k, p, i, j);
      }
    }
  }
  return table.back().back()[0][0];
}

}  // namespace

template <std::size_t Dim>
std::optional<double> by_dimension(const CoordinateList<Dim>& knots, const Coordinates<Dim>& x,
                                   const CoordinateList<Dim>& directions) {
  const std::size_t degree = knots.size() - Dim - 1;
  if (directions.size() > degree) return 0;
  const auto at = widened(x, knots[0]);
  std::vector arguments(degree, Argument<Dim>{at, 1});
  Real factor = 1;
  for (std::size_t k = 0; k < directions.size(); ++k) {
    arguments[k] = {widened(directions[k]), 0};
    factor *= degree - k;
  }
  const Real value = factor * blossom(widened(knots, knots[0]), at, arguments);
  if (!std::isfinite(value)) return std::nullopt;
  return static_cast<double>(value);
}

template <std::size_t Dim>
std::optional<double> product_by_dimension(const CoordinateList<Dim>& first,
                                           const CoordinateList<Dim>& second) {
  Vectors<Dim> x = widened(first, first[0]);
  Vectors<Dim> y = widened(second, first[0]);
  const auto mirror = best_mirror<Dim>(
      1e12, [&](const auto& m) { return magnification(m(x)) * magnification(m(y)); });
  if (!mirror) return std::nullopt;
  x = (*mirror)(x);
  y = (*mirror)(y);
  const std::size_t m = x.size() - 1;
  const std::size_t n = y.size() - 1;

  Table links(m + 1, std::vector<Real>(n + 1));
  Real size = 0;
  for (std::size_t i = 0; i <= m; ++i) {
    for (std::size_t j = 0; j <= n; ++j) {
      if (y[j][0] <= x[i][0]) continue;
      links[i][j] = link(x, i, y, j);
      size += weight_size(x, i) * weight_size(y, j) * std::pow(y[j][0] - x[i][0], m + n - Dim) *
              links[i][j];
    }
  }
  const Real difference = double_difference(x, y, links);
  const Real rounding =
      Dim == 2 ? 10 * std::numeric_limits<Real>::epsilon() : std::numeric_limits<double>::epsilon();
  if (!(rounding * size <= 1e-11 * difference)) return std::nullopt;
  const auto factorial = [](std::size_t k) { return std::tgamma(static_cast<Real>(k + 1)); };
  return static_cast<double>(difference * factorial(m) * factorial(n) / factorial(m + n - 1));
}

template std::optional<double> by_dimension(const CoordinateList<1>&, const Coordinates<1>&,
                                            const CoordinateList<1>&);
template std::optional<double> by_dimension(const CoordinateList<2>&, const Coordinates<2>&,
                                            const CoordinateList<2>&);
template std::optional<double> by_dimension(const CoordinateList<3>&, const Coordinates<3>&,
                                            const CoordinateList<3>&);
template std::optional<double> product_by_dimension(const CoordinateList<2>&,
                                                    const CoordinateList<2>&);
template std::optional<double> product_by_dimension(const CoordinateList<3>&,
                                                    const CoordinateList<3>&);

}  // namespace splinefem::detail
