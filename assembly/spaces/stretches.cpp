#include <splinefem/assembly/spaces/stretches.hpp>

#include <algorithm>

namespace splinefem::detail {
namespace {

constexpr int first_steps = 64;
constexpr std::int64_t outside = -1;
/// To which crossings are found.
constexpr double least_step = 1e-12;
/// An end on a cell's rim belongs to the cell that the arc comes through.
constexpr double end_inset = 1e-7;

class CellWalk {
 public:
  CellWalk(const Space& space, const BezierArc& arc) : space_(space), arc_(arc) {}

  std::vector<CellStretch> stretches() && {
    Site last = site_at(end_inset);
    found_.push_back({last.cell, 0, 1});
    for (int step = 1; step <= first_steps; ++step) {
      const Site next = site_at(std::min(1.0 * step / first_steps, 1 - end_inset));
      divide(last, next);
      last = next;
    }
    std::erase_if(found_, [](const CellStretch& stretch) { return stretch.cell == outside; });
    return std::move(found_);
  }

 private:
  struct Site {
    double parameter;
    std::int64_t cell;
  };

  Site site_at(double parameter) const {
    const std::vector<CellPoint> cells = space_.locate(arc_(parameter));
    return {parameter,
            cells.empty() ? outside : std::ranges::min(cells, {}, &CellPoint::cell).cell};
  }

  void divide(const Site& before, const Site& after) {
    if (before.cell == after.cell) return;
    if (after.parameter - before.parameter < least_step) {
      found_.back().to = before.parameter;
      found_.push_back({after.cell, after.parameter, 1});
      return;
    }
    const Site middle = site_at((before.parameter + after.parameter) / 2);
    divide(before, middle);
    divide(middle, after);
  }

  const Space& space_;
  const BezierArc& arc_;
  std::vector<CellStretch> found_;
};

}  // namespace

std::vector<CellStretch> stretches_along(const Space& space, const BezierArc& arc) {
  return CellWalk(space, arc).stretches();
}

}  // namespace splinefem::detail
