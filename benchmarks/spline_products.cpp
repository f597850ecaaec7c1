// Times the methods for the integral of a product of two splines, in processor time.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <limits>
#include <random>
#include <string>
#include <vector>

#include <splinefem/basis/products.hpp>
#include <splinefem/basis/quasi_interpolation.hpp>

using namespace splinefem;

namespace {

struct Case {
  const char* name;
  Spline e;
  Spline f;
};

using Times = std::array<double, product_methods.size()>;

std::vector<Case> cases_of_degree(int degree) {
  std::mt19937 engine(degree);
  const auto random_spline = [&](int spans) {
    const KnotVector knots = KnotVector::uniform(degree, spans);
    std::vector<double> coefficients(knots.size());
    for (double& value : coefficients) value = std::uniform_real_distribution(0.0, 1.0)(engine);
    return Spline(knots, coefficients);
  };
  const auto smooth_spline = [&](int spans) {
    return variation_diminishing(KnotVector::uniform(degree, spans),
                                 [](double x) { return std::exp(x); });
  };
  const Spline b_spline = unit_integral_b_spline(KnotVector::uniform(0, degree + 1).knots());
  return {{"one B-spline, squared", b_spline, b_spline},
          {"200 spans, same knots", random_spline(200), random_spline(200)},
          {"200 and 199 spans", random_spline(200), random_spline(199)},
          {"20 and 199 spans", random_spline(20), random_spline(199)},
          {"2 and 199 spans", random_spline(2), random_spline(199)},
          {"20 smooth and 199 spans", smooth_spline(20), random_spline(199)},
          {"2 smooth and 199 spans", smooth_spline(2), random_spline(199)}};
}

double seconds_per_call(const Case& pair, ProductMethod method) {
  constexpr double long_enough = 0.002;
  for (int calls = 1;; calls *= 2) {
    const std::clock_t start = std::clock();
    for (int i = 0; i < calls; ++i) integrate_product(pair.e, pair.f, {}, method);
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (seconds > long_enough) return seconds / calls;
  }
}

/// The best of several rounds, in which the methods take turns so that they meet the same noise.
Times best_times(const Case& pair) {
  Times times;
  times.fill(std::numeric_limits<double>::infinity());
  for (int round = 0; round < 7; ++round) {
    for (std::size_t m = 0; m < times.size(); ++m) {
      times[m] = std::min(times[m], seconds_per_call(pair, product_methods[m]));
    }
  }
  return times;
}

void print_row(const Case& pair) {
  const Times times = best_times(pair);
  const auto time_of = [&](ProductMethod method) { return times[static_cast<int>(method)]; };
  const double fastest = *std::min_element(times.begin() + 1, times.end());
  std::printf("%-24s", pair.name);
  for (const double time : times) std::printf("%11.2f", time / fastest);
  const double exact = integrate_product(pair.e, pair.f, {}, ProductMethod::gauss);
  const auto error_of = [&](ProductMethod method) {
    return std::abs(integrate_product(pair.e, pair.f, {}, method) / exact - 1);
  };
  std::printf("%13.2f%13.2f%13.0e%13.0e\n", 1e6 * fastest,
              time_of(ProductMethod::gauss) / time_of(ProductMethod::parts),
              error_of(ProductMethod::automatic), error_of(ProductMethod::parts));
}

}  // namespace

int main() try {
  std::printf(
      "Times as multiples of that of the fastest of the five methods. Errors are relative to "
      "gauss.\n");
  for (const auto& [degree, claim] : {std::pair(3, 3), std::pair(10, 8)}) {
    std::printf("\nDegree %d. Vermeulen, Bartels and Heppler report gauss/parts = %d.\n%24s",
                degree, claim, "");
    for (const ProductMethod method : product_methods)
      std::printf("%11s", std::string(name_of(method)).c_str());
    std::printf("%13s%13s%13s%13s\n", "fastest (us)", "gauss/parts", "auto error", "parts error");
    for (const Case& pair : cases_of_degree(degree)) print_row(pair);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
