#include <algorithm>
#include <map>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/plan/loops.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Closed curves that keep apart, and how they lie in each other.
class Nest {
 public:
  explicit Nest(std::vector<TitledCurve> curves) : curves_(std::move(curves)) {
    if (curves_.empty()) throw InputError("there is no closed curve to take for the outline");
    Bounds box = curves_[0].curve->bounds();
    for (const TitledCurve& titled : curves_) {
      const auto [lower, upper] = titled.curve->bounds();
      extend(box, lower);
      extend(box, upper);
    }
    origin_ = box.lower;
    loops_ = disjoint_loops(curves_, origin_, tolerance_in(box));
    find_parents();
  }

  /// Throws InputError unless just the first `outer_count` curves bound bodies.
  void check_roles(int outer_count) const {
    for (int c = outer_count; c < std::ssize(curves_); ++c) {
      if (parents_[c] < 0) reject(c, "lies outside the outline");
    }
    for (int c = 0; c < std::ssize(curves_); ++c) {
      if (parents_[c] >= 0 && (parents_[c] < outer_count) == (c < outer_count)) {
        reject(c, "lies inside " + curves_[parents_[c]].title +
                      (c < outer_count ? "" : ", and so outside the body"));
      }
    }
  }

  Plan plan() && {
    Plan plan{.origin = origin_, .region_names = {"the body"}};
    std::map<std::string, int> group_numbers;
    const auto group_named = [&](const std::string& name) -> Group& {
      const auto [entry, fresh] = group_numbers.try_emplace(name, plan.boundary_groups.size());
      if (fresh) plan.boundary_groups.push_back({name, 0, {}});
      return plan.boundary_groups[entry->second];
    };
    group_named("outer");
    if (std::ranges::max(depths_) > 0) group_named("holes");

    for (std::size_t c = 0; c < loops_.size(); ++c) {
      const bool is_hole = depths_[c] % 2 == 1;
      const int first = static_cast<int>(plan.pieces.size());
      add_loop(is_hole ? reversed(std::move(loops_[c])) : std::move(loops_[c]), plan);
      for (const std::string& name :
           {std::string(is_hole ? "holes" : "outer"), curves_[c].curve->name()}) {
        if (name.empty()) continue;
        std::vector<int>& members = group_named(name).members;
        if (!members.empty() && members.back() >= first) continue;
        for (int piece = first; piece < std::ssize(plan.pieces); ++piece) members.push_back(piece);
      }
    }
    fit_bounds(plan);
    return plan;
  }

 private:
  void find_parents() {
    std::vector<std::vector<RayCounter::Jump>> jumps(loops_.size());
    for (std::size_t c = 0; c < loops_.size(); ++c) {
      for (const BezierArc& arc : loops_[c].arcs) jumps[c].push_back({&arc, 1});
    }
    const LoopFinder finder(std::move(jumps));
    std::vector<Bounds> boxes(loops_.size());
    for (std::size_t c = 0; c < loops_.size(); ++c) boxes[c] = curves_[c].curve->bounds();
    depths_.assign(loops_.size(), 0);
    parents_.assign(loops_.size(), -1);
    for (int c = 0; c < std::ssize(loops_); ++c) {
      for (const auto& [other, winding] : finder(loops_[c].arcs[0].points[0])) {
        if (other == c) continue;
        ++depths_[c];
        int& parent = parents_[c];
        if (parent < 0 || boxes[other].lower[0] > boxes[parent].lower[0]) parent = other;
      }
    }
  }

  [[noreturn]] void reject(int curve, const std::string& fault) const {
    throw InputError(fmt::format("{}, through {}, {}", curves_[curve].title,
                                 describe(curves_[curve].curve->arcs()[0].points[0], 2), fault));
  }

  static void add_loop(Loop loop, Plan& plan) {
    for (int k = 0; k < std::ssize(loop.arcs); ++k) {
      if (std::ranges::binary_search(loop.breaks, k)) plan.pieces.emplace_back();
      plan.pieces.back().edges.push_back(static_cast<int>(plan.edges.size()));
      plan.edges.push_back(
          {.arc = std::move(loop.arcs[k]), .piece = static_cast<int>(plan.pieces.size()) - 1});
    }
  }

  std::vector<TitledCurve> curves_;
  Point origin_{};
  std::vector<Loop> loops_;
  std::vector<int> depths_;   ///< how many others hold each loop
  std::vector<int> parents_;  ///< the innermost of those, or -1
};

std::vector<TitledCurve> titled_outlines(std::span<const PlaneCurve> curves, const char* noun) {
  std::vector<TitledCurve> titled;
  for (const PlaneCurve& curve : curves) {
    titled.emplace_back(
        curve, curves.size() == 1 ? "the outline" : fmt::format("{} {}", noun, titled.size() + 1));
  }
  return titled;
}

}  // namespace

Plan plan_of(std::span<const PlaneCurve> outers, std::span<const PlaneCurve> holes) {
  std::vector<TitledCurve> curves = titled_outlines(outers, "outline");
  for (std::size_t h = 0; h < holes.size(); ++h) {
    curves.emplace_back(holes[h], fmt::format("hole {}", h + 1));
  }
  Nest nest(std::move(curves));
  nest.check_roles(static_cast<int>(outers.size()));
  return std::move(nest).plan();
}

Plan plan_of_nested(std::span<const PlaneCurve> loops) {
  return Nest(titled_outlines(loops, "loop")).plan();
}

}  // namespace splinefem::detail
