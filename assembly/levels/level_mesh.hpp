#pragma once

#include <vector>

#include <splinefem/assembly/levels/seams.hpp>

namespace splinefem::detail {

/// The cells of hierarchical splines on all the patches of a domain.
struct LevelMesh {
  PatchKnots base;
  int continuity = 0;             ///< at the knots that levels add
  std::vector<SplitCells> split;  ///< of each patch, or empty; alike on both banks of each seam

  bool has_levels() const;
  /// With every cell halved.
  LevelMesh halved() const;
  /// With cells about twice as large, on the knots of which `base` is the halving.
  LevelMesh doubled(const MultiPatch& domain, PatchKnots coarse) const;
};

/// Splits cells of a mesh, and others to keep it graded and its seams alike.
class Splitter {
 public:
  enum class Grading { none, gradual };

  /// The mesh must outlive it.
  Splitter(const MultiPatch& domain, LevelMesh& mesh, Grading grading = Grading::gradual);

  const DyadicAxis& axis(int patch, int direction) const { return axes_[patch][direction]; }
  /// Any cell of any level; its ancestors are split too.
  void split(int patch, int level, const LevelIndex& cell);

 private:
  struct Task {
    int patch;
    int level;
    LevelIndex cell;
  };

  void add_consequences(const Task& done, std::vector<Task>& tasks) const;

  LevelMesh& mesh_;
  Grading grading_;
  int dimension_;
  std::vector<std::array<DyadicAxis, 3>> axes_;
  std::vector<std::vector<LevelSeam>> seams_;
  std::vector<std::vector<Pole>> poles_;
};

}  // namespace splinefem::detail
