#include <splinefem/basis/simplex/simplex_spline.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/simplex/degree_recurrence.hpp>
#include <splinefem/basis/simplex/dimension_recurrence.hpp>
#include <splinefem/basis/simplex/predicates.hpp>

namespace splinefem {
namespace {

template <std::size_t Dim>
bool is_finite(const Coordinates<Dim>& x) {
  return std::ranges::all_of(x, [](double value) { return std::isfinite(value); });
}

/// x as it is seen from `eye`, on the plane one step further along the first axis.
template <std::size_t Dim>
Coordinates<Dim - 1> seen_from(const Coordinates<Dim>& eye, const Coordinates<Dim>& x) {
  Coordinates<Dim - 1> result;
  for (std::size_t k = 1; k < Dim; ++k) result[k - 1] = (x[k] - eye[k]) / (x[0] - eye[0]);
  return result;
}

/// The paper's d: the determinant of the points as columns, over a row of ones.
template <std::size_t Dim>
double bordered_determinant(const KnotTuple<Dim>& knots, const Coordinates<Dim>& x) {
  return (Dim % 2 == 0 ? 1 : -1) * detail::orientation<Dim>(knots, x);
}

/// The step function (2.4).
template <std::size_t Dim>
int truncation(const KnotTuple<Dim>& knots, const Coordinates<Dim>& x) {
  if (knots[0][0] <= x[0]) return 0;
  if constexpr (Dim == 1) {
    return 1;
  } else {
    KnotTuple<Dim - 1> view;
    for (std::size_t k = 1; k < Dim; ++k) {
      if (knots[k][0] == knots[0][0]) {
        throw KnotError("a truncated power needs knots with distinct first coordinates");
      }
      view[k - 1] = seen_from(knots[0], knots[k]);
    }
    return (Dim % 2 == 0 ? -1 : 1) * truncation<Dim - 1>(view, seen_from(knots[0], x));
  }
}

/// The terms of (2.1) whose tuples start with the `chosen` knots at the front of the list.
template <std::size_t Dim>
double sum_over_tuples(CoordinateList<Dim>& knots, std::size_t chosen,
                       const std::function<double(const KnotTuple<Dim>&)>& f) {
  if (chosen == Dim) {
    KnotTuple<Dim> tuple;
    std::copy_n(knots.begin(), Dim, tuple.begin());
    double term = f(tuple);
    for (std::size_t p = Dim; p < knots.size(); ++p) {
      const double determinant = bordered_determinant<Dim>(tuple, knots[p]);
      if (determinant == 0) throw KnotError("a divided difference needs knots in general position");
      term /= determinant;
    }
    return term;
  }
  double sum = 0;
  for (std::size_t next = chosen; next < knots.size(); ++next) {
    std::swap(knots[chosen], knots[next]);
    sum += sum_over_tuples<Dim>(knots, chosen + 1, f);
    std::swap(knots[chosen], knots[next]);
  }
  return sum;
}

}  // namespace

template <std::size_t Dim>
SimplexSpline<Dim>::SimplexSpline(CoordinateList<Dim> knots) : knots_(std::move(knots)) {
  if (knots_.size() > 16) throw KnotError("a simplex spline takes at most 16 knots");
  if (!std::ranges::all_of(knots_, is_finite<Dim>)) throw KnotError("a knot is not finite");
  if (!detail::spans_volume(knots_))
    throw KnotError("the knots of a simplex spline span no volume");
}

template <std::size_t Dim>
double SimplexSpline<Dim>::operator()(const Coordinates<Dim>& x,
                                      SimplexRecurrence recurrence) const {
  return derivative(x, {}, recurrence);
}

template <std::size_t Dim>
double SimplexSpline<Dim>::derivative(const Coordinates<Dim>& x,
                                      const CoordinateList<Dim>& directions,
                                      SimplexRecurrence recurrence) const {
  if (!is_finite(x) || !std::ranges::all_of(directions, is_finite<Dim>)) {
    throw InputError("a simplex spline takes finite points and directions");
  }
  if (recurrence == SimplexRecurrence::dimension) {
    if (const auto value = detail::by_dimension(knots_, x, directions)) return *value;
  }
  return detail::by_degree(knots_, x, directions);
}

template <std::size_t Dim>
double cone_spline(const CoordinateList<Dim>& directions, const Coordinates<Dim>& x) {
  CoordinateList<Dim - 1> knots;
  double divisor = 1;
  for (const auto& direction : directions) {
    if (!(direction[0] > 0)) {
      throw KnotError("the directions of a cone spline need positive first coordinates");
    }
    divisor *= direction[0] * std::max<double>(knots.size(), 1);
    knots.push_back(seen_from<Dim>({}, direction));
  }
  const SimplexSpline<Dim - 1> section(knots);
  if (x[0] <= 0) return 0;
  return std::pow(x[0], section.degree()) * section(seen_from<Dim>({}, x)) / divisor;
}

template <std::size_t Dim>
double divided_difference(const CoordinateList<Dim>& knots,
                          const std::function<double(const KnotTuple<Dim>&)>& f) {
  if (knots.size() < Dim) throw KnotError("a divided difference needs a knot for each variable");
  CoordinateList<Dim> shuffled = knots;
  return sum_over_tuples<Dim>(shuffled, 0, f);
}

template <std::size_t Dim>
double truncated_power(const KnotTuple<Dim>& knots, const Coordinates<Dim>& x, int power) {
  return truncation<Dim>(knots, x) * std::pow(bordered_determinant<Dim>(knots, x), power);
}

#define SPLINEFEM_INSTANTIATE(Dim)                                                              \
  template class SimplexSpline<Dim>;                                                            \
  template double divided_difference<Dim>(const CoordinateList<Dim>&,                           \
                                          const std::function<double(const KnotTuple<Dim>&)>&); \
  template double truncated_power<Dim>(const KnotTuple<Dim>&, const Coordinates<Dim>&, int);
SPLINEFEM_INSTANTIATE(1)
SPLINEFEM_INSTANTIATE(2)
SPLINEFEM_INSTANTIATE(3)
#undef SPLINEFEM_INSTANTIATE
template double cone_spline(const CoordinateList<2>&, const Coordinates<2>&);
template double cone_spline(const CoordinateList<3>&, const Coordinates<3>&);

}  // namespace splinefem
