#include <splinefem/basis/band_matrix.hpp>

#include <utility>

namespace splinefem {

BandMatrix::BandMatrix(int columns, int width, std::vector<int> first)
    : columns_(columns), width_(width), first_(std::move(first)), values_(first_.size() * width) {}

double BandMatrix::operator()(int row, int column) const {
  const int place = column - first_[row];
  return place >= 0 && place < width_ ? values_[offset(row) + place] : 0.0;
}

}  // namespace splinefem
