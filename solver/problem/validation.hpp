#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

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

bool uses_simplex_splines(const Problem& problem);
/// "B-splines".
std::string basis_name(const Problem& problem);

/// basis.subdivisions for each direction, with the default filled in.
std::array<int, 3> subdivisions(const Problem& problem);

/// On that mesh. Functions that patches share count once for each.
double unknown_count(const Problem& problem);

/// The range of basis.accuracy.
constexpr double finest_accuracy = 1e-12;
constexpr double coarsest_accuracy = 0.5;

/// What the mesh is refined to; none if the problem fixes its mesh.
std::optional<double> wanted_accuracy(const Problem& problem);

/// The domain that the space is built on: for simplex splines the final triangles, else the
/// patches as given.
Domain meshed_domain(const Problem& problem);

/// The problem's basis on that domain.
std::unique_ptr<const Discretisation> discretise(const Problem& problem, const Domain& meshed,
                                                 const Physics& physics);

/// For each boundary piece of the meshed domain, the entry of problem.boundaries that holds there,
/// or -1. Throws InputError for an entry that selects nothing.
std::vector<int> select_boundaries(const Problem& problem, const Domain& meshed);
/// The same for the domain as given, passing over mistakes.
std::vector<int> select_given_boundaries(const Problem& problem);

}  // namespace splinefem::detail
