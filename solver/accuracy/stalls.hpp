#pragma once

#include <map>
#include <string>

#include <splinefem/solver/accuracy/finding.hpp>

namespace splinefem::detail {

/// Remembers values at points from mesh to mesh, to see those that smaller cells do not mend.
class Stalls {
 public:
  /// With `has_lines`, singularities may be lines, along which small cells are dear.
  Stalls(double accuracy, bool has_lines) : accuracy_(accuracy), has_lines_(has_lines) {}

  /// Whether the value has been seen to sit on a singularity, on this mesh or an earlier one. If
  /// it is rounding that keeps its error up, the finding loses its wish for smaller cells.
  bool is_singular(Finding& finding, double domain_size, bool is_extreme);

 private:
  struct Record {
    double zone_size = 0, error = 0;  ///< when the error last fell
    double last_error = 0;
    bool is_singular = false;
  };

  double accuracy_;
  bool has_lines_;
  std::map<std::string, Record> records_;
};

}  // namespace splinefem::detail
