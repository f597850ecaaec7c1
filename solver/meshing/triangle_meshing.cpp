#include <algorithm>
#include <cmath>

#include <splinefem/assembly/simplex/mesh_links.hpp>
#include <splinefem/meshes/topology/bisection.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/meshing/kinds.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

using Corners = std::array<Point, 3>;

Corners corners_of(const Triangulation& mesh, std::size_t triangle) {
  const auto [a, b, c] = mesh.triangles()[triangle];
  return {mesh.vertices()[a], mesh.vertices()[b], mesh.vertices()[c]};
}

double area_of(const Corners& at) {
  return norm(cross(difference(at[1], at[0]), difference(at[2], at[0]))) / 2;
}

/// The largest area that triangles may have round a point.
struct Focus {
  Point at;
  double area;
  double margin;

  bool wants_halves(const Corners& corners, double own_area) const {
    if (own_area <= area) return false;
    // A simplex spline reaches into the triangles round its own.
    const double reach = (margin - 0.4) * std::sqrt(own_area);
    for (int k = 0; k < 3; ++k) {
      if (distance_to_segment(at, corners[k], corners[(k + 1) % 3]) < reach) return true;
    }
    return false;
  }
};

/// Bisects until each triangle is within its largest area and that of each focus.
Triangulation bisected_to(Triangulation mesh, std::vector<double> largest,
                          const std::vector<Focus>& foci) {
  while (true) {
    std::vector<int> marked;
    for (int t = 0; t < std::ssize(largest); ++t) {
      const Corners corners = corners_of(mesh, t);
      const double area = area_of(corners);
      if (area > largest[t] || std::ranges::any_of(foci, [&](const Focus& focus) {
            return focus.wants_halves(corners, area);
          })) {
        marked.push_back(t);
      }
    }
    if (marked.empty()) return mesh;
    BisectedMesh next = bisected(mesh, marked);
    std::vector<double> inherited(next.parents.size());
    std::ranges::transform(next.parents, inherited.begin(), [&](int t) { return largest[t]; });
    mesh = std::move(next.mesh);
    largest = std::move(inherited);
  }
}

/// A mesh has no coarser one, so its two degrees are compared.
class TriangleMeshing final : public Meshing {
 public:
  explicit TriangleMeshing(std::shared_ptr<const Model> model) : model_(std::move(model)) {}

  Rung rung() const override { return {model_}; }

  std::vector<Ladder> ladders() const override {
    if (degree() == 2) return {{Rung{with_degree(3)}, {}, {}, 0, 0, is_graded()}};
    return {{{}, Rung{with_degree(2)}, {}, 0, 0, is_graded()}};
  }

  double dofs() const override {
    return static_cast<double>(mesh().triangles().size()) * (degree() + 1) * (degree() + 2) / 2;
  }

  std::unique_ptr<const Meshing> refined(const Space& /*zones*/,
                                         std::span<const Demand> demands) const override {
    std::vector<double> largest(mesh().triangles().size(), HUGE_VAL);
    std::vector<Focus> foci;
    for (const auto& [zone, halvings, towards, margin] : demands) {
      const Corners at = corners_of(mesh(), zone);
      // Two bisections halve a triangle's size.
      const double area = 1.01 * area_of(at) / std::exp2(std::ceil(2 * std::ranges::max(halvings)));
      if (towards) {
        foci.push_back(
            {moved(between(at[0], at[1], (*towards)[0]), (*towards)[1], difference(at[2], at[0])),
             area, margin});
      } else {
        largest[zone] = std::min(largest[zone], area);
      }
    }
    return triangle_meshing(std::make_shared<Model>(
        model_->on(ordered_in_fronts(bisected_to(mesh(), std::move(largest), foci)))));
  }

  std::unique_ptr<const Meshing> reshaped() const override {
    Problem problem = model_->problem;
    const auto* patch = std::get_if<MultiPatch>(&problem.domain);
    const std::array<int, 3> parts = subdivisions(problem);
    if (patch == nullptr || !problem.basis.subdivisions.empty() || is_graded() ||
        elongation(*patch, parts) < shapely_elongation)
      return nullptr;
    const Point sides = patch_lengths(*patch).front();
    const double stretch = std::clamp(std::sqrt(sides[0] / sides[1]), 0.125, 8.0);
    problem.basis.accuracy = wanted_accuracy(problem);
    problem.basis.subdivisions = {static_cast<int>(std::lround(parts[0] * stretch)),
                                  static_cast<int>(std::lround(parts[1] / stretch))};
    return triangle_meshing(std::make_shared<Model>(problem));
  }

  std::unique_ptr<const Meshing> halved() const override {
    return triangle_meshing(std::make_shared<Model>(model_->on(mesh().refined(2))));
  }

 private:
  bool is_graded() const { return dofs() > unknown_count(model_->problem); }
  int degree() const { return model_->problem.basis.degree; }
  const Triangulation& mesh() const { return std::get<Triangulation>(model_->meshed); }

  std::shared_ptr<const Model> with_degree(int other) const {
    BasisOptions basis = model_->problem.basis;
    basis.degree = other;
    return std::make_shared<Model>(model_->with(basis));
  }

  std::shared_ptr<const Model> model_;
};

}  // namespace

std::unique_ptr<const Meshing> triangle_meshing(std::shared_ptr<const Model> model) {
  return std::make_unique<TriangleMeshing>(std::move(model));
}

}  // namespace splinefem::detail
