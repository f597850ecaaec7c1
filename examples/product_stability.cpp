// Prints Tables 1 to 3 of Vermeulen, Bartels and Heppler, "Integrating products of B-splines"
// (1992), as CSV: (2k - 1)! / k!^2 times the integral of the square of the unit-integral B-spline
// of order k on the knots 5, 6, 6 + 10^-r, 8, ..., 5 + k, by each method.

#include <cmath>
#include <iostream>
#include <numeric>
#include <vector>

#include <splinefem/basis/products.hpp>

using namespace splinefem;

namespace {

Spline b_spline_with_close_knots(int order, int r) {
  std::vector<double> knots(order + 1);
  std::iota(knots.begin(), knots.end(), 5.0);
  knots[2] = 6 + std::pow(10.0, -r);
  return unit_integral_b_spline(knots);
}

double factorial(int n) { return n > 1 ? n * factorial(n - 1) : 1; }

}  // namespace

int main() try {
  std::cout.precision(17);
  std::cout << "order,r,method,value\n";
  for (const int order : {4, 6, 10}) {
    const double scale = factorial(2 * order - 1) / (factorial(order) * factorial(order));
    for (int r = 0; r <= 15; ++r) {
      const Spline b_spline = b_spline_with_close_knots(order, r);
      for (const ProductMethod method : product_methods) {
        const double integral = integrate_product(b_spline, b_spline, {}, method);
        std::cout << order << ',' << r << ',' << name_of(method) << ',' << scale * integral << '\n';
      }
    }
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
