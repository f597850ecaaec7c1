#include <splinefem/solver/problem/selection/inner_walls.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr int seed_count = 400;
/// Points are looked for where two levels cross, among this many.
constexpr std::size_t most_crossing_levels = 64;

/// Unit vectors across a unit normal, both ways.
std::vector<Point> tangents_to(const Point& normal, int dimension) {
  if (dimension == 1) return {};
  const Point across = cross(normal, std::abs(normal[2]) < 0.9 ? Point{0, 0, 1} : Point{1, 0, 0});
  const Point first = scaled(across, 1 / norm(across));
  if (dimension == 2) return {first, scaled(first, -1)};
  return {first, scaled(first, -1), cross(normal, first), cross(first, normal)};
}

class WallSearch {
 public:
  WallSearch(Condition& condition, const Geometry& geometry, const SelectedPieces& selected)
      : condition_(condition), geometry_(geometry), selected_(selected) {
    const Bounds box = geometry.bounds();
    size_ = diagonal(box);
    reach_ = size_ / 100;
    for (int axis = 0; axis < geometry.dimension(); ++axis) {
      reach_ = std::min(reach_, (box.upper[axis] - box.lower[axis]) / 20);
    }
    // A band that holds whole edges may be meant for them.
    if (selected.shortest > 0) reach_ = std::clamp(selected.shortest / 4, reach_ / 1000, reach_);
    covers_ = geometry.inside_test(reach_ / 1000);
  }

  std::optional<std::string> on_interface() {
    for (const Seam& seam : geometry_.seams()) {
      const std::vector<Site>& sites = seam.sites;
      for (LevelFunction& level : condition_.levels()) {
        if (!lies_on(sites, level)) continue;
        for (std::size_t i = sites.size() / 16; i < sites.size(); i += sites.size() / 8 + 1) {
          if (wall_near(sites[i].position, level)) return "on the interface " + seam.description;
        }
      }
    }
    return {};
  }

  std::optional<Point> anywhere() {
    std::vector<Point> starts = geometry_.seeds(seed_count);
    const Point first = starts.front();
    for (LevelFunction& level : condition_.levels()) {
      if (starts.size() == seed_count + most_crossing_levels) break;
      if (const auto root = level.root_near(first, condition_.slack() / 8)) starts.push_back(*root);
    }
    for (LevelFunction& level : condition_.levels()) {
      for (const Point& start : starts) {
        const std::optional<Point> wall = wall_near(start, level);
        if (!wall) continue;
        if (!continues_a_side(level)) return wall;
        break;
      }
    }
    return {};
  }

 private:
  /// The curve of a chord runs inside the mesh round a hole.
  bool is_beside_a_chord(const Point& point) const {
    return std::ranges::any_of(selected_.chords, [&](int piece) {
      const auto [a, b] = geometry_.polygon().ends(piece);
      return distance_to_segment(point, a, b) < distance(a, b) / 3 + reach_;
    });
  }

  std::optional<Point> wall_near(const Point& start, LevelFunction& level) {
    const std::optional<Point> root = level.root_near(start, condition_.slack() / 8);
    if (!root) return {};
    const Point gradient = level.at(*root).gradient;
    if (!std::isnormal(norm(gradient))) return {};
    const auto aside = [&](double offset) {
      return moved(*root, offset / norm(gradient), gradient);
    };
    const auto holds = [&](double offset) { return condition_.holds({aside(offset)}); };
    const double hair = condition_.slack() / 2;
    if (holds(reach_) || holds(-reach_) || !(holds(hair) || holds(-hair))) return {};
    // The nearer points notice a slit or a small hole.
    for (const double share : {1.0, 0.3, 0.1, 0.01}) {
      if (!covers_(aside(share * reach_)) || !covers_(aside(-share * reach_))) return {};
    }
    if (is_beside_a_chord(*root)) return {};
    return root;
  }

  bool lies_on(std::span<const Site> sites, LevelFunction& level) const {
    return std::ranges::all_of(
        sites, [&](const Site& site) { return level.at(site.position).distance() < reach_ / 2; });
  }

  /// As at a re-entrant corner, or where an arc rounds a corner off.
  bool continues_a_side(LevelFunction& level) {
    for (const int piece : selected_.all) {
      std::vector<Site> sites = geometry_.sites_on(piece);
      const std::vector<Site> ends{sites.front(), sites.back()};
      if (!lies_on(geometry_.polygon().empty() ? sites : ends, level)) continue;
      for (const Site& end : ends) {
        if (norm(end.normal) == 0) continue;
        for (const Point& tangent : tangents_to(end.normal, geometry_.dimension())) {
          for (const double share : {0.01, 0.03, 0.1, 0.3}) {
            if (wall_near(moved(end.position, share * size_, tangent), level)) return true;
          }
        }
      }
    }
    return false;
  }

  Condition& condition_;
  const Geometry& geometry_;
  const SelectedPieces& selected_;
  std::function<bool(const Point&)> covers_;
  double size_ = 0;
  double reach_ = 0;  ///< a wall is thinner than this
};

}  // namespace

std::optional<std::string> find_inner_wall(Condition& condition, const Geometry& geometry,
                                           const SelectedPieces& selected) {
  if (condition.levels().empty()) return {};
  WallSearch search(condition, geometry, selected);
  if (std::optional<std::string> place = search.on_interface()) return place;
  const std::optional<Point> point = search.anywhere();
  if (!point) return {};
  return "inside the domain, at " + describe(*point, geometry.dimension());
}

}  // namespace splinefem::detail
