#include <splinefem/solver/problem/problem.hpp>

#include <splinefem/meshes/shapes.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem {

Problem::Problem(Outline body)
    : domain(rectangle(detail::difference(body.bounds().upper, body.bounds().lower),
                       body.bounds().lower)),
      outline(std::move(body)) {}

}  // namespace splinefem
