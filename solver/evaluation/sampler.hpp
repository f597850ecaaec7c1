#pragma once

#include <memory>
#include <span>

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/assembly/spaces/point_set.hpp>
#include <splinefem/solver/evaluation/quantities.hpp>

namespace splinefem::detail {

/// Some quantities of a solution, at points of this rank's cells. Does not communicate.
class Sampler {
 public:
  /// The discretisation and the solution must outlive it.
  Sampler(const Discretisation& discretisation, const Physics& physics, Quantities quantities,
          const Coefficients& solution);

  const Space& space() const { return space_; }
  const Quantities& quantities() const { return quantities_; }

  bool recovers() const { return recovery_ != nullptr; }
  void stop_recovering() { recovery_.reset(); }

  Samples at(std::int64_t cell, std::span<const Point> reference);
  Samples on(const PointSet& points);

 private:
  /// `jacobians` gets those of the points, then that of the cell's centre.
  Samples tabulated(std::int64_t cell, std::span<const Point> reference,
                    std::vector<double>& jacobians);

  const Space& space_;
  std::unique_ptr<const Coefficients> unfolded_;
  const Coefficients& solution_;
  Quantities quantities_;
  std::unique_ptr<Recovery> recovery_;
  bool has_jumping_component_;
};

/// The displacement alone, under a name.
Quantities displacement_named(const std::string& name, int dimension);

}  // namespace splinefem::detail
