#include <splinefem/basis/simplex/degree_recurrence.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>

#include <splinefem/basis/simplex/predicates.hpp>

namespace splinefem::detail {
namespace {

/// One bit for each knot.
using Subset = std::uint64_t;

Subset only(std::size_t knot) { return Subset{1} << knot; }

/// Dim + 1 knots that span a volume.
template <std::size_t Dim>
struct Pivot {
  Subset members = 0;
  std::array<int, Dim + 1> corners{};
  double determinant = 0;

  KnotTuple<Dim> opposite(const CoordinateList<Dim>& knots, std::size_t corner) const {
    KnotTuple<Dim> face;
    for (std::size_t k = 0; k < Dim; ++k) face[k] = knots[corners[k + (k >= corner)]];
    return face;
  }
  /// The orientation of a corner against the opposite face.
  double height(std::size_t corner) const {
    return (Dim - corner) % 2 == 0 ? determinant : -determinant;
  }
  bool holds(const CoordinateList<Dim>& knots, const Coordinates<Dim>& x) const {
    for (std::size_t k = 0; k <= Dim; ++k) {
      if (side_of<Dim>(opposite(knots, k), x) * height(k) < 0) return false;
    }
    return true;
  }
  /// The barycentric coordinate of a point (weight 1) or a direction (weight 0).
  double share(const CoordinateList<Dim>& knots, std::size_t corner, const Coordinates<Dim>& x,
               double weight) const {
    return orientation<Dim>(opposite(knots, corner), x, weight) / height(corner);
  }
};

/// The next larger number with as many bits set.
Subset next_subset(Subset subset) {
  const Subset carried = subset + (subset & -subset);
  return carried | ((subset ^ carried) >> (2 + std::countr_zero(subset)));
}

/// All of them, the largest first.
template <std::size_t Dim>
std::vector<Pivot<Dim>> pivots_of(const CoordinateList<Dim>& knots) {
  std::vector<Pivot<Dim>> pivots;
  for (Subset members = only(Dim + 1) - 1; members < only(knots.size());
       members = next_subset(members)) {
    Pivot<Dim> pivot{.members = members};
    Subset rest = members;
    for (int& corner : pivot.corners) {
      corner = std::countr_zero(rest);
      rest &= rest - 1;
    }
    pivot.determinant = orientation<Dim>(pivot.opposite(knots, Dim), knots[pivot.corners[Dim]]);
    if (pivot.determinant != 0) pivots.push_back(pivot);
  }
  std::ranges::sort(pivots, {}, [](const Pivot<Dim>& p) { return -std::abs(p.determinant); });
  return pivots;
}

template <std::size_t Dim>
const Pivot<Dim>* largest_within(const std::vector<Pivot<Dim>>& pivots, Subset subset) {
  const auto found =
      std::ranges::find_if(pivots, [&](const Pivot<Dim>& p) { return (p.members & ~subset) == 0; });
  return found == pivots.end() ? nullptr : &*found;
}

using Combination = std::map<Subset, double>;

/// Trades each spline for those with one knot fewer: M(x) = n / (n - Dim) sum share_k(x) M_k(x) at
/// a point, and D_z M = n sum share_k(z) M_k for a direction. Splines with no pivot are dropped.
template <std::size_t Dim>
Combination lowered(const Combination& splines, const CoordinateList<Dim>& knots,
                    const std::vector<Pivot<Dim>>& pivots, const Coordinates<Dim>& x,
                    double weight) {
  Combination result;
  for (const auto& [subset, factor] : splines) {
    const Pivot<Dim>* pivot = largest_within(pivots, subset);
    if (pivot == nullptr) continue;
    const double n = std::popcount(subset) - 1;
    const double scale = factor * (weight == 0 ? n : n / (n - Dim));
    for (std::size_t k = 0; k <= Dim; ++k) {
      const double share = pivot->share(knots, k, x, weight);
      if (share != 0) result[subset & ~only(pivot->corners[k])] += scale * share;
    }
  }
  return result;
}

template <std::size_t Dim>
Combination differentiated(const CoordinateList<Dim>& knots, const std::vector<Pivot<Dim>>& pivots,
                           const CoordinateList<Dim>& directions) {
  Combination splines{{only(knots.size()) - 1, 1.0}};
  for (const auto& direction : directions) splines = lowered(splines, knots, pivots, direction, 0);
  return splines;
}

}  // namespace

template <std::size_t Dim>
bool spans_volume(const CoordinateList<Dim>& knots) {
  return !pivots_of(knots).empty();
}

template <std::size_t Dim>
double by_degree(const CoordinateList<Dim>& knots, const Coordinates<Dim>& x,
                 const CoordinateList<Dim>& directions) {
  auto pivots = pivots_of(knots);
  Combination splines = differentiated(knots, pivots, directions);
  // Pivots that hold x give convex weights, and a spline that has none vanishes at x.
  std::erase_if(pivots, [&](const Pivot<Dim>& pivot) { return !pivot.holds(knots, x); });
  for (std::size_t spent = directions.size() + Dim + 1; spent < knots.size(); ++spent) {
    splines = lowered(splines, knots, pivots, x, 1);
  }
  constexpr double factorial = Dim == 3 ? 6 : Dim;
  double sum = 0;
  for (const auto& [subset, factor] : splines) {
    if (const auto* pivot = largest_within(pivots, subset)) {
      sum += factor * factorial / std::abs(pivot->determinant);
    }
  }
  return sum;
}

template <std::size_t Dim>
std::vector<std::pair<double, CoordinateList<Dim>>> derivative_terms(
    const CoordinateList<Dim>& knots, const CoordinateList<Dim>& directions) {
  const auto pivots = pivots_of(knots);
  std::vector<std::pair<double, CoordinateList<Dim>>> terms;
  for (const auto& [subset, factor] : differentiated(knots, pivots, directions)) {
    if (largest_within(pivots, subset) == nullptr) continue;
    auto& kept = terms.emplace_back(factor, CoordinateList<Dim>{}).second;
    for (std::size_t k = 0; k < knots.size(); ++k) {
      if ((subset & only(k)) != 0) kept.push_back(knots[k]);
    }
  }
  return terms;
}

#define SPLINEFEM_INSTANTIATE(Dim)                                                 \
  template bool spans_volume(const CoordinateList<Dim>&);                          \
  template double by_degree(const CoordinateList<Dim>&, const Coordinates<Dim>&,   \
                            const CoordinateList<Dim>&);                           \
  template std::vector<std::pair<double, CoordinateList<(Dim)>>> derivative_terms( \
      const CoordinateList<Dim>&, const CoordinateList<Dim>&);
SPLINEFEM_INSTANTIATE(1)
SPLINEFEM_INSTANTIATE(2)
SPLINEFEM_INSTANTIATE(3)
#undef SPLINEFEM_INSTANTIATE

}  // namespace splinefem::detail
