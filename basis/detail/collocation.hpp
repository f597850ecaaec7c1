#pragma once

#include <vector>

#include <splinefem/basis/band_matrix.hpp>
#include <splinefem/basis/detail/band_qr.hpp>
#include <splinefem/basis/knot_vector.hpp>

// The linear systems of interpolation and least squares, factored once for many sets of values.
namespace splinefem::detail {

/// Asks for a value or a derivative at a site.
struct Condition {
  double site;
  int derivative = 0;
};

/// Each repeat of a site asks for the next derivative. Throws InputError if the sites decrease.
std::vector<Condition> hermite_conditions(const std::vector<double>& sites);

/// The values at all sites, then the given derivative at the first and at the last.
std::vector<Condition> conditions_with_ends(const std::vector<double>& sites, int derivative);

/// Cubic knots that are simple at each inner site.
KnotVector cubic_knots(const std::vector<double>& sites);

/// Entry (i, j) is condition i applied to B-spline j.
BandMatrix collocation(const KnotVector& knots, const std::vector<Condition>& conditions);

/// Throws FitError unless site i lies in the support of B-spline i, for each i.
void require_schoenberg_whitney(const KnotVector& knots, const std::vector<double>& sites);

BandQr interpolation_system(const KnotVector& knots, const std::vector<double>& sites);

/// No weights means weights of one.
BandQr least_squares_system(const KnotVector& knots, const std::vector<double>& sites,
                            const std::vector<double>& weights);

}  // namespace splinefem::detail
