#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/geometry/kinds.hpp>
#include <splinefem/meshes/patch_map.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {
namespace {

constexpr int fewest_sites_on_piece = 5;
/// On a piece as long as a quarter of the plan, or longer.
constexpr int sites_on_long_piece = 129;

class PlanGeometry final : public Geometry {
 public:
  explicit PlanGeometry(const Plan& plan)
      : plan_(plan), groups_(plan.boundary_groups), region_groups_(plan.region_groups) {
    group_shared_labels();
    if (plan.mesh_vertices.empty()) return;
    for (const Plan::Piece& piece : plan.pieces) chords_.push_back({piece.mesh_ends, -1});
  }

  int dimension() const override { return 2; }
  Bounds bounds() const override { return bounds_of(plan_); }

  Vocabulary vocabulary() const override {
    if (!polygon().empty()) return mesh_vocabulary();
    if (plan_.patch_regions.empty()) return {.piece = "stretch of the outline between corners"};
    return patch_vocabulary(static_cast<int>(plan_.patch_regions.size()), 2);
  }

  const std::vector<Group>& boundary_groups() const override { return groups_; }
  const std::vector<Group>& region_groups() const override { return region_groups_; }
  std::span<const Triangulation::IdleGroup> idle_groups() const override {
    return plan_.idle_groups;
  }

  int piece_count() const override { return static_cast<int>(plan_.pieces.size()); }
  std::string piece_label(int piece) const override { return plan_.pieces[piece].label; }
  PolygonalBoundary polygon() const override { return {plan_.mesh_vertices, chords_}; }

  std::optional<int> piece_labelled(const std::string& label) const override {
    const std::size_t colon = label.find(':');
    if (colon == std::string::npos) return {};
    const int patch = as_number(label.substr(0, colon)).value_or(0);
    const int side = as_number(label.substr(colon + 1)).value_or(0);
    if (patch < 1 || patch > std::ssize(plan_.patch_regions) || side < 1 || side > 4) return {};
    const auto found = labelled_.find(fmt::format("{}:{}", patch, side));
    if (found == labelled_.end()) {
      throw InputError(fmt::format("side {} of patch {} is an interface or a point, not a boundary",
                                   side, patch));
    }
    return found->second.size() == 1 ? std::optional(found->second[0]) : std::nullopt;
  }

  std::vector<Site> sites_on(int piece) const override {
    const std::vector<int>& edges = plan_.pieces[piece].edges;
    std::vector<double> reached{0};
    for (const int e : edges)
      reached.push_back(reached.back() + norm(chord_of(plan_.edges[e].arc)));
    const int count = site_count(reached.back(), static_cast<int>(edges.size()));
    std::vector<Site> sites(count);
    for (int i = 0, k = 0; i < count; ++i) {
      const double along = site_fraction(i, count) * reached.back();
      while (reached[k + 1] < along) ++k;
      const BezierArc& arc = plan_.edges[edges[k]].arc;
      const double t = (along - reached[k]) / (reached[k + 1] - reached[k]);
      const Point tangent = arc.derivative(t);
      sites[i] = site_at(placed(arc(t)), {tangent[1], -tangent[0]});
    }
    return sites;
  }

  std::vector<int> regions() const override {
    std::set<int> used;
    for (const Plan::Edge& edge : plan_.edges) used.insert({edge.left, edge.right});
    used.erase(Plan::outside);
    return {used.begin(), used.end()};
  }

  std::optional<int> region_labelled(const std::string& label) const override {
    const std::optional<int> number = as_number(label);
    if (!number || *number > std::ssize(plan_.patch_regions)) return {};
    const std::vector<int>& parts = plan_.patch_regions[*number - 1];
    return parts.size() == 1 ? std::optional(parts[0]) : std::nullopt;
  }

  std::string describe_region(int region) const override { return plan_.region_names[region]; }

  std::vector<RegionContact> region_contacts() const override {
    std::set<std::pair<int, int>> met;
    std::vector<RegionContact> contacts;
    for (const auto& [arc, left, right, piece, marks] : plan_.edges) {
      if (right == Plan::outside || right == left || !met.emplace(std::minmax(left, right)).second)
        continue;
      contacts.push_back({{left, right}, placed(arc(0.5))});
    }
    return contacts;
  }

  std::vector<RegionPoint> samples(int count) const override {
    constexpr int tries_for_each = 20;
    const RegionFinder finder(plan_);
    std::vector<RegionPoint> points;
    std::vector<bool> is_sampled(plan_.region_names.size());
    const auto keep = [&](int region, const Point& local) {
      points.push_back({region, placed(local)});
      is_sampled[region] = true;
    };
    for (int i = 0; i < tries_for_each * count && std::ssize(points) < count; ++i) {
      const Point local = at_fractions({{}, plan_.extent}, scattered_fractions(i));
      if (const int region = finder(local); region != Plan::outside) keep(region, local);
    }
    // Thin regions are reached from their edges.
    for (const auto& [arc, left, right, piece, marks] : plan_.edges) {
      const double t = scattered_fractions(0)[0];
      for (const auto& [region, side] : {std::pair{left, 1}, {right, -1}}) {
        if (region == Plan::outside) continue;
        for (double step = 0.1 * t; !is_sampled[region] && step > 1e-12; step /= 4) {
          const Point tangent = arc.derivative(t);
          const Point local = moved(arc(t), side * step, {-tangent[1], tangent[0], 0});
          if (finder(local) == region) keep(region, local);
        }
      }
    }
    return points;
  }

  std::vector<Point> seeds(int count) const override {
    std::vector<Point> points(count);
    for (int i = 0; i < count; ++i) points[i] = at_fractions(bounds(), scattered_fractions(i));
    return points;
  }

  std::function<bool(const Point&)> inside_test(double /*tolerance*/) const override {
    return [finder = RegionFinder(plan_), origin = plan_.origin](const Point& point) {
      return finder(difference(point, origin)) != Plan::outside;
    };
  }

  Sketch sketch() const override { return sketch_of(plan_); }

 private:
  Point placed(const Point& local) const { return moved(plan_.origin, 1, local); }

  int site_count(double length, int edge_count) const {
    if (!polygon().empty()) return fewest_sites_on_piece;
    const double share = std::min(1.0, 4 * length / std::max(plan_.extent[0], plan_.extent[1]));
    return std::max(
        {fewest_sites_on_piece, 2 * edge_count + 1, static_cast<int>(share * sites_on_long_piece)});
  }

  /// A side that is in several pieces, or a patch in several regions, is selected as a group.
  void group_shared_labels() {
    for (int piece = 0; piece < piece_count(); ++piece) {
      if (!piece_label(piece).empty()) labelled_[piece_label(piece)].push_back(piece);
    }
    for (const auto& [label, pieces] : labelled_) {
      if (pieces.size() > 1) groups_.push_back({label, 0, pieces});
    }
    for (std::size_t p = 0; p < plan_.patch_regions.size(); ++p) {
      const std::vector<int>& regions = plan_.patch_regions[p];
      if (regions.size() > 1) region_groups_.push_back({std::to_string(p + 1), 0, regions});
    }
  }

  const Plan& plan_;
  std::vector<Group> groups_;
  std::vector<Group> region_groups_;
  std::map<std::string, std::vector<int>> labelled_;
  std::vector<Triangulation::BoundaryEdge> chords_;
};

}  // namespace

std::unique_ptr<Geometry> make_geometry(const Plan& plan) {
  return std::make_unique<PlanGeometry>(plan);
}

}  // namespace splinefem::detail
