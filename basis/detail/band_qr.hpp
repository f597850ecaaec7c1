#pragma once

#include <span>
#include <vector>

#include <splinefem/basis/band_matrix.hpp>

namespace splinefem::detail {

/// Solves banded equations, in the least-squares sense if there are more rows than columns, by
/// Givens rotations. Unlike the normal equations, they do not square the condition number.
class BandQr {
 public:
  /// Each equation is multiplied by its scale. Throws FitError if the columns are dependent to
  /// rounding.
  BandQr(const BandMatrix& matrix, std::vector<double> scales);

  /// For a square matrix. It scales the rows alike, since derivatives bring units with them.
  static BandQr equilibrated(const BandMatrix& matrix);

  std::vector<double> solve(std::span<const double> values) const;

 private:
  struct Rotation {
    double cosine = 1;
    double sine = 0;
    void apply(double& upper, double& lower) const;
  };
  struct Equation {
    int row;
    int first_column;
  };

  void eliminate(int first_column, std::span<double> row);
  void check_rank() const;

  int columns_;
  int width_;
  std::vector<double> scales_;
  std::vector<Equation> equations_;  ///< By first column, so that rotations stay in the band.
  std::vector<Rotation> rotations_;  ///< width_ for each equation.
  std::vector<double> triangle_;     ///< width_ entries of each row of R, from the diagonal on.
};

}  // namespace splinefem::detail
