#pragma once

#include <deque>
#include <memory>
#include <optional>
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
  friend class Samplers;

  /// Of the solutions whose components follow each other in `input`. Returns the Jacobians.
  std::vector<double> swept(const PointSet& points, const Coefficients& input,
                            std::span<Samples> each);
  /// Fills in what a sweep has left out or got wrong, and returns whether there was any.
  bool mend(const PointSet& points, std::span<const double> jacobians, Samples& samples);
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

/// The same quantities of several solutions on one mesh, which share the work on the points.
class Samplers {
 public:
  /// So many fill the widest vectors.
  static constexpr std::size_t best_count = 8;

  Samplers(const Discretisation& discretisation, const Physics& physics,
           const Quantities& quantities, std::span<const Coefficients* const> solutions);

  std::size_t size() const { return each_.size(); }
  Sampler& operator[](std::size_t solution) { return each_[solution]; }
  void stop_recovering();

  /// Those of each solution, until the next call. Only the first have positions.
  const std::vector<Samples>& on(const PointSet& points);
  /// Likewise, without positions, at points that any mesh of the domain has spread.
  const std::vector<Samples>& matched(const PointSet& points);

 private:
  std::deque<Sampler> each_;
  std::optional<Coefficients> bundle_;  ///< the components of all, if there are several
  std::vector<Samples> samples_, gathered_;
};

/// The displacement alone, under a name.
Quantities displacement_named(const std::string& name, int dimension);

}  // namespace splinefem::detail
