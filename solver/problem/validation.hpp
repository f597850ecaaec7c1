#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

class Discretisation;
struct Physics;

/// "FILE:LINE: KEY: CAUSE", with the nearest place that is known for the dotted key.
std::string message_at(const Problem& problem, const std::string& key, const std::string& cause);

/// Throws InputError for all that can be told without a space: missing or clashing keys, values
/// out of range, unsupported combinations, and sizes past the limits or the memory at hand.
/// Returns the warnings that the problem does not list already.
std::vector<std::string> validate(const Problem& problem);

struct Validated {
  Problem problem;  ///< with its layout
  std::vector<std::string> warnings;
};

/// As validate(), but keeps the layout that the checks needed.
Validated validated(Problem problem);

bool uses_simplex_splines(const Problem& problem);
/// "B-splines".
std::string basis_name(const Problem& problem);

/// basis.subdivisions for each direction, with the default filled in. Where it counts the cells of
/// the grid, this is grid_cells().
std::array<int, 3> subdivisions(const Problem& problem);

/// Whether basis.subdivisions counts the cells of a cut problem's grid, and not the parts of its
/// spans or edges: on an outline, and on a mesh for which basis.type asks for B-splines.
bool counts_grid_cells(const Problem& problem);
/// The cells along x and y of a cut problem's first grid, which spans its bounds.
std::array<int, 2> grid_cells(const Problem& problem);

/// On that mesh. Functions that patches share count once for each.
double unknown_count(const Problem& problem);

/// The range of basis.accuracy.
constexpr double finest_accuracy = 1e-12;
constexpr double coarsest_accuracy = 0.5;

/// What the mesh is refined to; none if the problem fixes its mesh.
std::optional<double> wanted_accuracy(const Problem& problem);

/// The domain that the space is built on: for simplex splines the final triangles, for a cut
/// problem the rectangle of its bounds, else the patches as given.
Domain meshed_domain(const Problem& problem);

/// The problem's basis on that domain.
std::unique_ptr<const Discretisation> discretise(const Problem& problem, const Domain& meshed,
                                                 const Physics& physics);

/// For each boundary piece of the meshed domain, the entry of problem.boundaries that holds there,
/// or -1; for a cut problem, for each piece of its plan. Throws InputError for an entry that
/// selects nothing.
std::vector<int> select_boundaries(const Problem& problem, const Domain& meshed);
/// The same among the entries of one load case alone, or of none.
std::vector<int> select_boundaries(const Problem& problem, const Domain& meshed, int load_case);
/// The same for the domain as given, passing over mistakes.
std::vector<int> select_given_boundaries(const Problem& problem);

}  // namespace splinefem::detail
