#include <splinefem/basis/detail/band_qr.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include <splinefem/basis/detail/checks.hpp>
#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {

void BandQr::Rotation::apply(double& upper, double& lower) const {
  const double rotated = cosine * upper + sine * lower;
  lower = cosine * lower - sine * upper;
  upper = rotated;
}

BandQr::BandQr(const BandMatrix& matrix, std::vector<double> scales)
    : columns_(matrix.columns()),
      width_(matrix.width()),
      scales_(std::move(scales)),
      triangle_(static_cast<std::size_t>(columns_) * width_) {
  for (int i = 0; i < matrix.rows(); ++i) equations_.push_back({i, matrix.first(i)});
  std::ranges::stable_sort(equations_, {}, &Equation::first_column);
  rotations_.reserve(equations_.size() * width_);
  std::vector<double> entries(width_);
  for (const auto& [row, first_column] : equations_) {
    for (int j = 0; j < width_; ++j) entries[j] = scales_[row] * matrix.row(row)[j];
    eliminate(first_column, entries);
  }
  check_rank();
}

BandQr BandQr::equilibrated(const BandMatrix& matrix) {
  std::vector<double> scales(matrix.rows());
  for (int i = 0; i < matrix.rows(); ++i) {
    double sum = 0;
    for (const double entry : matrix.row(i)) sum += std::abs(entry);
    scales[i] = sum > 0 ? 1 / sum : 0;
  }
  return {matrix, std::move(scales)};
}

void BandQr::eliminate(int first_column, std::span<double> row) {
  for (int j = 0; j < width_; ++j) {
    Rotation& rotation = rotations_.emplace_back();
    if (row[j] == 0) continue;
    double* upper = &triangle_[(first_column + j) * width_];
    const double length = std::hypot(upper[0], row[j]);
    rotation = {upper[0] / length, row[j] / length};
    for (int k = j; k < width_; ++k) rotation.apply(upper[k - j], row[k]);
  }
}

void BandQr::check_rank() const {
  constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
  for (int j = 0; j < columns_; ++j) {
    double above = 0;
    for (int k = 1; k < width_ && k <= j; ++k) above += std::abs(triangle_[(j - k) * width_ + k]);
    if (triangle_[j * width_] > rounding * above) continue;
    throw FitError("the data do not determine coefficient " + std::to_string(j) +
                   " of the spline: to rounding, the Schoenberg-Whitney condition fails");
  }
}

std::vector<double> BandQr::solve(std::span<const double> values) const {
  require_count(values.size(), equations_.size(), "values, one for each site");
  require_finite(values, "the values to fit");
  std::vector<double> result(columns_);
  auto rotation = rotations_.begin();
  for (const auto& [row, first_column] : equations_) {
    double value = scales_[row] * values[row];
    for (int j = 0; j < width_; ++j) (rotation++)->apply(result[first_column + j], value);
  }
  for (int j = columns_ - 1; j >= 0; --j) {
    const double* upper = &triangle_[j * width_];
    for (int k = 1; k < width_ && j + k < columns_; ++k) result[j] -= upper[k] * result[j + k];
    result[j] /= upper[0];
  }
  return result;
}

}  // namespace splinefem::detail
