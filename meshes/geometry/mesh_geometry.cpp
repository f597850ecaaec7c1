#include <algorithm>
#include <map>
#include <set>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/geometry/kinds.hpp>
#include <splinefem/meshes/patch_map.hpp>

namespace splinefem::detail {
namespace {

constexpr int sites_on_edge = 5;

/// Each boundary edge is a piece. Only groups have names.
class MeshGeometry final : public Geometry {
 public:
  explicit MeshGeometry(const Triangulation& mesh) : mesh_(mesh) {}

  int dimension() const override { return 2; }
  Bounds bounds() const override { return bounds_of(mesh_.vertices()); }

  Vocabulary vocabulary() const override { return mesh_vocabulary(); }

  const std::vector<Group>& boundary_groups() const override { return mesh_.boundary_groups(); }
  const std::vector<Group>& region_groups() const override { return mesh_.region_groups(); }
  std::span<const Triangulation::IdleGroup> idle_groups() const override {
    return mesh_.idle_groups();
  }

  int piece_count() const override { return static_cast<int>(mesh_.boundary().size()); }
  PolygonalBoundary polygon() const override { return {mesh_.vertices(), mesh_.boundary()}; }

  std::vector<Site> sites_on(int piece) const override {
    const auto [a, b] = polygon().ends(piece);
    std::vector<Site> sites(sites_on_edge);
    for (int i = 0; i < sites_on_edge; ++i) {
      sites[i] =
          site_at(between(a, b, site_fraction(i, sites_on_edge)), {b[1] - a[1], a[0] - b[0]});
    }
    return sites;
  }

  std::vector<int> regions() const override {
    const std::set<int> distinct(mesh_.regions().begin(), mesh_.regions().end());
    return {distinct.begin(), distinct.end()};
  }

  std::string describe_region(int region) const override {
    for (const Group& group : region_groups()) {
      if (!std::ranges::binary_search(group.members, region)) continue;
      return "the region " +
             (group.name.empty() ? std::to_string(group.number) : excerpt(group.name));
    }
    return "the triangles that are in no physical surface";
  }

  std::vector<RegionContact> region_contacts() const override {
    std::map<std::pair<int, int>, int> region_at_edge;
    std::set<std::pair<int, int>> met;
    std::vector<RegionContact> contacts;
    for (std::size_t t = 0; t < mesh_.triangles().size(); ++t) {
      const int own = mesh_.regions()[t];
      for (int corner = 0; corner < 3; ++corner) {
        const int a = mesh_.triangles()[t][corner], b = mesh_.triangles()[t][(corner + 1) % 3];
        const int other = region_at_edge.emplace(std::minmax(a, b), own).first->second;
        if (other == own || !met.emplace(std::minmax(own, other)).second) continue;
        contacts.push_back({{other, own}, between(mesh_.vertices()[a], mesh_.vertices()[b], 0.5)});
      }
    }
    return contacts;
  }

  std::vector<RegionPoint> samples(int count) const override {
    const std::array<double, 3> shares{0.29, 0.34, 0.37};
    const std::size_t stride = mesh_.triangles().size() / count + 1;
    std::vector<RegionPoint> points;
    for (std::size_t t = 0; t < mesh_.triangles().size(); t += stride) {
      Point point{};
      for (int corner = 0; corner < 3; ++corner) {
        const Point& vertex = mesh_.vertices()[mesh_.triangles()[t][corner]];
        for (int axis = 0; axis < 2; ++axis) point[axis] += shares[corner] * vertex[axis];
      }
      points.push_back({mesh_.regions()[t], point});
    }
    return points;
  }

  std::vector<Point> seeds(int count) const override {
    const Bounds box = bounds();
    std::vector<Point> points(count);
    for (int i = 0; i < count; ++i) points[i] = at_fractions(box, scattered_fractions(i));
    return points;
  }

  std::function<bool(const Point&)> inside_test(double /*tolerance*/) const override {
    return [rim = polygon()](const Point& point) {
      bool is_inside = false;
      for (int piece = 0; piece < std::ssize(rim.edges); ++piece) {
        const auto [a, b] = rim.ends(piece);
        if ((a[1] > point[1]) == (b[1] > point[1])) continue;
        if (point[0] < between(a, b, (point[1] - a[1]) / (b[1] - a[1]))[0]) is_inside = !is_inside;
      }
      return is_inside;
    };
  }

  Sketch sketch() const override {
    Sketch result{mesh_.vertices()};
    for (std::size_t t = 0; t < mesh_.triangles().size(); ++t) {
      const auto [a, b, c] = mesh_.triangles()[t];
      result.cells.push_back({{a, b, c}, mesh_.regions()[t]});
    }
    for (int piece = 0; piece < piece_count(); ++piece) {
      const auto& [ends, triangle] = mesh_.boundary()[piece];
      result.cells.push_back({{ends[0], ends[1]}, mesh_.regions()[triangle], piece});
    }
    return result;
  }

 private:
  const Triangulation& mesh_;
};

}  // namespace

Vocabulary mesh_vocabulary() {
  return {.piece = "boundary edge",
          .boundary_group = "physical curve",
          .region_group = "physical surface",
          .no_groups =
              "the mesh has no physical groups, or lost them to Mesh.SaveAll "
              "(-save_all) in format 2.2"};
}

std::unique_ptr<Geometry> make_geometry(const Triangulation& mesh) {
  return std::make_unique<MeshGeometry>(mesh);
}

}  // namespace splinefem::detail
