#include <splinefem/solver/output/bezier_nodes.hpp>

#include <numeric>

namespace splinefem::detail {
namespace {

/// The Bernstein coefficients, at i * (degree + 1) + j, of the polynomial that is 1 at one lattice
/// point and 0 at the rest. It is a product of affine factors, each of which raises the degree.
std::vector<double> lagrange_polynomial(int degree, const std::array<int, 2>& node) {
  const int row = degree + 1;
  const std::array<int, 3> index{node[0], node[1], degree - node[0] - node[1]};
  std::vector<double> product(row * row);
  product[0] = 1;
  int raised = 0;
  for (int vertex = 0; vertex < 3; ++vertex) {
    for (int m = 0; m < index[vertex]; ++m) {
      const auto factor = [&](int at) { return ((at == vertex ? degree : 0) - m) / (m + 1.0); };
      ++raised;
      for (int i = raised; i >= 0; --i) {
        for (int j = raised - i; j >= 0; --j) {
          double sum = (raised - i - j) * factor(2) * product[i * row + j];
          if (i > 0) sum += i * factor(0) * product[(i - 1) * row + j];
          if (j > 0) sum += j * factor(1) * product[i * row + j - 1];
          product[i * row + j] = sum / raised;
        }
      }
    }
  }
  return product;
}

}  // namespace

BezierConversion::BezierConversion(int degree, std::span<const std::array<int, 2>> lattice,
                                   std::int64_t stride)
    : matrix_(lattice.size() * lattice.size()),
      size_(static_cast<int>(lattice.size())),
      stride_(stride) {
  for (int node = 0; node < size_; ++node) {
    const std::vector<double> column = lagrange_polynomial(degree, lattice[node]);
    for (int n = 0; n < size_; ++n) {
      matrix_[n * size_ + node] = column[lattice[n][0] * (degree + 1) + lattice[n][1]];
    }
  }
}

BezierConversion BezierConversion::along_line(int degree, std::int64_t stride) {
  std::vector<std::array<int, 2>> lattice;
  for (int i = 0; i <= degree; ++i) lattice.push_back({i, 0});
  return {degree, lattice, stride};
}

void BezierConversion::apply(Samples& nodes, std::span<const std::int64_t> first_nodes) const {
  const bool rational = !nodes.weights.empty();
  std::vector<double> weights(size_, 1.0);
  std::vector<double> new_weights(size_, 1.0);
  std::vector<double> weighted(size_);
  const auto row_times = [&](int n, const std::vector<double>& values) {
    return std::inner_product(values.begin(), values.end(), &matrix_[n * size_], 0.0);
  };
  for (const std::int64_t first : first_nodes) {
    const auto node = [&](int n) { return first + n * stride_; };
    if (rational) {
      for (int n = 0; n < size_; ++n) weights[n] = nodes.weights[node(n)];
      for (int n = 0; n < size_; ++n) {
        nodes.weights[node(n)] = new_weights[n] = row_times(n, weights);
      }
    }
    const auto convert = [&](const auto& value) {
      const double base = value(0);  // so that a far origin costs no digits
      for (int n = 0; n < size_; ++n) weighted[n] = (value(n) - base) * weights[n];
      for (int n = 0; n < size_; ++n) value(n) = base + row_times(n, weighted) / new_weights[n];
    };
    for (int c = 0; c < 3; ++c) {
      convert([&](int n) -> double& { return nodes.positions[node(n)][c]; });
    }
    for (Samples::Array& array : nodes.arrays) {
      for (int c = 0; c < array.components; ++c) {
        convert([&](int n) -> double& { return array.values[node(n) * array.components + c]; });
      }
    }
  }
}

}  // namespace splinefem::detail
