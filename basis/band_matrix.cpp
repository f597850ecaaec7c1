#include <splinefem/basis/band_matrix.hpp>

#include <numeric>
#include <utility>

#include <splinefem/basis/detail/checks.hpp>

namespace splinefem {

BandMatrix::BandMatrix(int columns, int width, std::vector<int> first)
    : columns_(columns), width_(width), first_(std::move(first)), values_(first_.size() * width) {}

double BandMatrix::operator()(int row, int column) const {
  const int place = column - first_[row];
  return place >= 0 && place < width_ ? values_[offset(row) + place] : 0.0;
}

std::vector<double> BandMatrix::operator*(std::span<const double> vector) const {
  detail::require_count(vector.size(), columns_, "entries, one for each column");
  std::vector<double> result(rows());
  for (int i = 0; i < rows(); ++i) {
    result[i] = std::inner_product(row(i).begin(), row(i).end(), vector.begin() + first_[i], 0.0);
  }
  return result;
}

}  // namespace splinefem
