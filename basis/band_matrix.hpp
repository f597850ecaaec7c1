#pragma once

#include <span>
#include <vector>

namespace splinefem {

/// A matrix whose every row is zero outside one run of `width` columns.
class BandMatrix {
 public:
  /// A zero matrix in which the run of row i starts at first[i] <= columns - width.
  BandMatrix(int columns, int width, std::vector<int> first);

  int rows() const { return static_cast<int>(first_.size()); }
  int columns() const { return columns_; }
  int width() const { return width_; }
  int first(int row) const { return first_[row]; }

  std::span<double> row(int i) { return std::span(values_).subspan(offset(i), width_); }
  std::span<const double> row(int i) const { return std::span(values_).subspan(offset(i), width_); }
  /// Any entry; zero outside the run.
  double operator()(int row, int column) const;
  /// Throws SizeError unless the vector has an entry for each column.
  std::vector<double> operator*(std::span<const double> vector) const;

 private:
  std::size_t offset(int row) const { return static_cast<std::size_t>(row) * width_; }

  int columns_;
  int width_;
  std::vector<int> first_;
  std::vector<double> values_;
};

}  // namespace splinefem
