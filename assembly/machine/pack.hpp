#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <span>
#include <utility>

#include <splinefem/assembly/machine/unrolled.hpp>

namespace splinefem::detail {

/// Tensor kernels work on strips of this many points across direction 1, whatever the machine.
inline constexpr int strip_width = 8;

template <int Width>
struct VectorOf {
  // The alias form of this declaration loses its attribute in a template.
  typedef double type __attribute__((vector_size(8 * Width)));  // NOLINT(modernize-use-using)
};

/// Doubles that go through arithmetic together. Like a double, it is zero only if declared with {}.
/// The struct keeps the alignment, which a bare vector loses in a container, and operators take
/// references, which all instruction sets pass alike.
template <int Width>
struct alignas(Width * sizeof(double)) Pack {
  static constexpr int size = Width;
  typename VectorOf<Width>::type lanes;

  static constexpr std::size_t needed_for(std::size_t count) { return (count + size - 1) / size; }

  static Pack all(double value) { return value + Pack{}; }
  static Pack at(const double* values) {
    Pack pack;
    std::memcpy(&pack.lanes, values, sizeof pack.lanes);
    return pack;
  }

  void store(double* values) const { std::memcpy(values, &lanes, sizeof lanes); }
  double operator[](std::size_t lane) const { return lanes[lane]; }
  /// By halves, so that the additions overlap in time.
  double sum() const { return sum_from<0, 1>(); }
  double least() const { return least_from<0, 1>(); }
  double greatest() const { return -(-*this).least(); }

  friend Pack operator-(const Pack& a) { return {-a.lanes}; }
  friend Pack operator+(const Pack& a, const Pack& b) { return {a.lanes + b.lanes}; }
  friend Pack operator-(const Pack& a, const Pack& b) { return {a.lanes - b.lanes}; }
  friend Pack operator*(const Pack& a, const Pack& b) { return {a.lanes * b.lanes}; }
  friend Pack operator+(double a, const Pack& b) { return {a + b.lanes}; }
  friend Pack operator*(double a, const Pack& b) { return {a * b.lanes}; }
  friend Pack operator/(double a, const Pack& b) { return {a / b.lanes}; }
  friend Pack operator+(const Pack& a, double b) { return b + a; }
  friend Pack operator*(const Pack& a, double b) { return b * a; }
  friend Pack min(const Pack& a, const Pack& b) { return {b.lanes < a.lanes ? b.lanes : a.lanes}; }
  friend Pack max(const Pack& a, const Pack& b) { return {b.lanes > a.lanes ? b.lanes : a.lanes}; }
  friend Pack abs(const Pack& a) { return max(a, -a); }
  void operator+=(const auto& other) { lanes = (*this + other).lanes; }
  void operator-=(const auto& other) { lanes = (*this - other).lanes; }
  void operator*=(const auto& other) { lanes = (*this * other).lanes; }

 private:
  template <int First, int Step>
  double least_from() const {
    if constexpr (Step == Width) {
      return lanes[First];
    } else {
      const double a = least_from<First, 2 * Step>(), b = least_from<First + Step, 2 * Step>();
      return b < a ? b : a;
    }
  }
  template <int First, int Step>
  double sum_from() const {
    if constexpr (Step == Width) {
      return lanes[First];
    } else {
      return sum_from<First, 2 * Step>() + sum_from<First + Step, 2 * Step>();
    }
  }
};

template <int Width>
double* numbers_of(Pack<Width>* packs) {
  return reinterpret_cast<double*>(packs);
}

template <int Width>
const double* numbers_of(const Pack<Width>* packs) {
  return reinterpret_cast<const double*>(packs);
}

template <int Width>
Pack<Width> load(const double* from) {
  typename VectorOf<Width>::type lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return {lanes};
}

template <int Width>
void store(double* to, const Pack<Width>& pack) {
  const auto lanes = pack.lanes;
  std::memcpy(to, &lanes, sizeof lanes);
}

/// Turns the rows of a square into its columns, by swapping ever larger blocks.
template <int Width, int Block = 1>
void transpose(std::array<Pack<Width>, std::size_t{Width}>& rows) {
  if constexpr (Block < Width) {
    unrolled<Width / 2>([&]<int Pair>(std::integral_constant<int, Pair>) {
      constexpr int row = Pair / Block * 2 * Block + Pair % Block;
      const auto a = rows[row].lanes, b = rows[row + Block].lanes;
      [&]<int... I>(std::integer_sequence<int, I...>) {
        rows[row].lanes = __builtin_shufflevector(a, b, (I & Block ? Width + I - Block : I)...);
        rows[row + Block].lanes =
            __builtin_shufflevector(a, b, (I & Block ? Width + I : I + Block)...);
      }
      (std::make_integer_sequence<int, Width>{});
    });
    transpose<Width, 2 * Block>(rows);
  }
}

/// out[r] += the sum over k of factors[r * in.size() + k] * in[k], for rows of `length` doubles.
void add_combinations(std::span<double* const> out, std::span<const double* const> in,
                      const double* factors, std::size_t length);

}  // namespace splinefem::detail
