#include <splinefem/basis/simplex/predicates.hpp>

#include <cmath>
#include <numeric>

namespace splinefem::detail {
namespace {

/// A number held exactly, as a sum of doubles that ascend and do not overlap (Shewchuk, 1997).
class Expansion {
 public:
  Expansion(double value = 0) { add(value); }

  double rounded() const { return std::accumulate(parts_.begin(), parts_.end(), 0.0); }

  friend Expansion operator+(Expansion a, const Expansion& b) {
    for (const double part : b.parts_) a.add(part);
    return a;
  }
  friend Expansion operator-(Expansion a, const Expansion& b) {
    for (const double part : b.parts_) a.add(-part);
    return a;
  }
  friend Expansion operator*(const Expansion& a, const Expansion& b) {
    Expansion product;
    for (const double p : a.parts_) {
      for (const double q : b.parts_) {
        const double high = p * q;
        product.add(std::fma(p, q, -high));
        product.add(high);
      }
    }
    return product;
  }

 private:
  void add(double value) {
    std::size_t kept = 0;
    for (const double part : parts_) {
      const double sum = value + part;
      const double taken = sum - value;
      const double error = (value - (sum - taken)) + (part - taken);
      if (error != 0) parts_[kept++] = error;
      value = sum;
    }
    parts_.resize(kept);
    if (value != 0) parts_.push_back(value);
  }

  std::vector<double> parts_;
};

/// A rounded number with the size of the terms that made it.
struct Bounded {
  double value = 0;
  double size = 0;

  friend Bounded operator+(Bounded a, Bounded b) { return {a.value + b.value, a.size + b.size}; }
  friend Bounded operator-(Bounded a, Bounded b) { return {a.value - b.value, a.size + b.size}; }
  friend Bounded operator*(Bounded a, Bounded b) { return {a.value * b.value, a.size * b.size}; }
};

template <std::size_t Dim, class Entry>
auto determinant(const Entry& a) {
  if constexpr (Dim == 1) {
    return a(0, 0);
  } else {
    const auto cofactor = [&](int i, int j) { return a(0, i) * a(1, j) - a(0, j) * a(1, i); };
    if constexpr (Dim == 2) {
      return cofactor(0, 1);
    } else {
      return cofactor(1, 2) * a(2, 0) + cofactor(2, 0) * a(2, 1) + cofactor(0, 1) * a(2, 2);
    }
  }
}

}  // namespace

template <std::size_t Dim>
double orientation(const KnotTuple<Dim>& face, const Coordinates<Dim>& x, double weight) {
  const auto head = [&](std::size_t row, int k) { return row + 1 < Dim ? face[row + 1][k] : x[k]; };
  const auto tail = [&](std::size_t row, int k) {
    return (row + 1 < Dim ? 1 : weight) * face[0][k];
  };
  const Bounded quick = determinant<Dim>([&](int row, int k) {
    const double difference = head(row, k) - tail(row, k);
    return Bounded{difference, std::abs(difference)};
  });
  if (std::abs(quick.value) >= 1e-3 * quick.size) return quick.value;
  return determinant<Dim>([&](int row, int k) { return Expansion(head(row, k)) - tail(row, k); })
      .rounded();
}

template <std::size_t Dim>
int side_of(const KnotTuple<Dim>& face, const Coordinates<Dim>& x) {
  double value = orientation<Dim>(face, x);
  for (std::size_t axis = 0; axis < Dim && value == 0; ++axis) {
    Coordinates<Dim> direction{};
    direction[axis] = 1;
    value = orientation<Dim>(face, direction, 0);
  }
  return (value > 0) - (value < 0);
}

template double orientation<1>(const KnotTuple<1>&, const Coordinates<1>&, double);
template double orientation<2>(const KnotTuple<2>&, const Coordinates<2>&, double);
template double orientation<3>(const KnotTuple<3>&, const Coordinates<3>&, double);
template int side_of<1>(const KnotTuple<1>&, const Coordinates<1>&);
template int side_of<2>(const KnotTuple<2>&, const Coordinates<2>&);
template int side_of<3>(const KnotTuple<3>&, const Coordinates<3>&);

}  // namespace splinefem::detail
