#pragma once

#include <array>
#include <vector>

namespace splinefem::detail {

/// The B-splines on equal spans that live on one of them, as polynomials in its unit coordinate.
/// These go on beyond the span.
class UniformSplines {
 public:
  static constexpr int highest_degree = 11, highest_order = 4;
  /// [derivative][B-spline]
  using Values = std::array<std::array<double, highest_degree + 1>, highest_order + 1>;

  explicit UniformSplines(int degree);

  int degree() const { return degree_; }
  /// On a span of length `step`.
  void evaluate(double t, double step, int order, Values& values) const;

 private:
  int degree_;
  std::vector<Values> powers_;  ///< the coefficients of each power of t - 1/2
};

}  // namespace splinefem::detail
