#include <splinefem/assembly/spaces/area_means.hpp>

#include <cmath>

#include <Eigen/LU>

#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

AreaMeans means_over(const Space& space, const OverArea& area, int components) {
  const Plan& plan = area.outline.plan();
  AreaMeans means{.radius = std::sqrt(area.outline.area())};
  const Point origin = moved(plan.origin, 1, plan.edges.front().arc.points.front());
  // The integrals of each function, and of 1, x and y, against those three.
  std::map<int, Eigen::Vector3d> moments;
  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
  Integrator(space, {0, space.cell_count()})
      .visit_tables(area, {}, 0, 0, [&](const BoundaryFacet& facet, const Tabulation& table) {
        means.cell = facet.cell;
        Eigen::Matrix3Xd planes(3, table.count);
        for (int q = 0; q < table.count; ++q) {
          const Point step = scaled(difference(table.position_at(q), origin), 1 / means.radius);
          planes.col(q) << 1, step[0], step[1];
        }
        const Eigen::Matrix3Xd weighted =
            planes * Eigen::VectorXd::Map(table.weights.data(), table.count).asDiagonal();
        products += weighted * planes.transpose();
        const auto count = std::ssize(table.functions);
        const Eigen::Matrix3Xd own =
            weighted * Eigen::MatrixXd::Map(table.at(0, 0), count, table.count).transpose();
        for (Eigen::Index i = 0; i < count; ++i) {
          if (own(0, i) != 0)
            moments.try_emplace(table.functions[i], Eigen::Vector3d::Zero()).first->second +=
                own.col(i);
        }
      });
  means.centre = moved(origin, means.radius / products(0, 0), {products(0, 1), products(0, 2), 0});
  const Eigen::Matrix3d fit = products.inverse();
  for (const auto& [function, moment] : moments) {
    means.value[function * components] = moment[0] / products(0, 0);
    for (int axis = 0; axis < 2; ++axis)
      means.tilts[axis][function * components] = fit.row(axis + 1).dot(moment);
  }
  return means;
}

}  // namespace splinefem::detail
