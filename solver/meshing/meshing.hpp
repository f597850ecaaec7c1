#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <splinefem/solver/model/model.hpp>
#include <string>

namespace splinefem::detail {

/// A model, and the basis to solve it on.
struct Rung {
  std::shared_ptr<const Model> model;
  /// If empty, the basis is that which the model's problem names.
  std::function<std::unique_ptr<const Discretisation>()> discretise{};
};

/// Bases whose solutions are compared. The cells of `coarse` are called zones.
struct Ladder {
  /// One of these two is left out: that whose errors are wanted.
  std::optional<Rung> fine, coarse;
  std::optional<Rung> coarsest{};
  /// How many halvings lie between the fine and the coarse cells, and between those and the
  /// coarsest. Zero if only the degree differs.
  double gap = 1, lower_gap = 1;
  bool is_graded = false;  ///< whether demands have shaped the cells
};

/// A wish for smaller cells in a zone.
struct Demand {
  std::int64_t zone = 0;
  std::array<double, 3> halvings{};  ///< along each direction
  /// A reference point. In the directions that are halved, only the cells there need be.
  std::optional<Point> towards{};
  double margin = 1;  ///< how many cells of each size lie round that point
};

/// A mesh that can be compared with others, and refined. It is the same on every rank.
class Meshing {
 public:
  virtual ~Meshing() = default;

  virtual Rung rung() const = 0;
  /// The cheapest first. The others serve if it fails, or to confirm a large error.
  virtual std::vector<Ladder> ladders() const = 0;
  /// Of its rung, or a little more.
  virtual double dofs() const = 0;
  /// A mesh or a degree that suits the problem better, whatever its solution; null if none does.
  virtual std::unique_ptr<const Meshing> reshaped() const { return nullptr; }
  /// One cell across a slender body, where rounding forbids more; null if it is not slender.
  virtual std::unique_ptr<const Meshing> narrowed() const { return nullptr; }
  /// A place that no rung resolves, so that their differences tell nothing of it.
  virtual std::optional<std::string> blind_spot() const { return std::nullopt; }
  /// With all cells halved, for when nothing tells where to refine.
  virtual std::unique_ptr<const Meshing> halved() const = 0;
  /// `zones` is the coarse space of its first ladder.
  virtual std::unique_ptr<const Meshing> refined(const Space& zones,
                                                 std::span<const Demand> demands) const = 0;
};

/// The mesh of basis.subdivisions or its default, made coarser if need be to keep within a number
/// of unknowns.
std::unique_ptr<const Meshing> first_meshing(const Problem& problem,
                                             std::optional<double> most_dofs);

}  // namespace splinefem::detail
