#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// What a problem file calls the values of an enumeration, in their order.
template <class Enum>
std::vector<std::string> words_of();

template <>
inline std::vector<std::string> words_of<Equation>() {
  return {"poisson", "kirchhoff", "mindlin"};
}

template <>
inline std::vector<std::string> words_of<Analysis>() {
  return {"static", "modes", "buckling"};
}

template <>
inline std::vector<std::string> words_of<BasisOptions::Type>() {
  return {"auto", "bspline", "simplex"};
}

template <>
inline std::vector<std::string> words_of<Boundary::Type>() {
  return {"dirichlet",        "neumann",        "robin",    "clamped",
          "simply_supported", "soft_supported", "symmetry", "free"};
}

template <>
inline std::vector<std::string> words_of<SolverOptions::Method>() {
  return {"auto", "direct", "iterative"};
}

template <>
inline std::vector<std::string> words_of<SolverOptions::Assembly>() {
  return {"auto", "gauss"};
}

template <>
inline std::vector<std::string> words_of<OutputOptions::Cells>() {
  return {"lagrange", "bezier", "linear"};
}

template <class Enum>
std::string word_for(Enum value) {
  return words_of<Enum>().at(static_cast<std::size_t>(value));
}

/// A value of [[boundary]], its member of Boundary, and the types that take it.
struct BoundaryKey {
  std::string name;
  std::optional<Field> Boundary::*member;
  std::vector<Boundary::Type> types;
};

inline std::vector<BoundaryKey> boundary_keys() {
  using enum Boundary::Type;
  return {{"value",
           &Boundary::value,
           {dirichlet, neumann, robin, clamped, simply_supported, soft_supported}},
          {"slope", &Boundary::slope, {clamped, symmetry}},
          {"coefficient", &Boundary::coefficient, {robin}},
          {"force", &Boundary::force, {symmetry, free}},
          {"moment", &Boundary::moment, {simply_supported, soft_supported, free}}};
}

}  // namespace splinefem::detail
