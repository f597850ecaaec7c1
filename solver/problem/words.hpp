#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// What a problem file calls the values of an enumeration, in their order.
template <class Enum>
std::vector<std::string> words_of();

template <>
inline std::vector<std::string> words_of<Equation>() {
  std::vector<std::string> words;
  for (const EquationRules* rules : all_rules()) words.push_back(rules->word);
  return words;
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
  std::vector<std::string> words;
  for (const EquationRules* rules : all_rules()) {
    for (const BoundaryRule& rule : rules->boundary_types) {
      const auto index = static_cast<std::size_t>(rule.type);
      words.resize(std::max(words.size(), index + 1));
      words[index] = rule.word;
    }
  }
  return words;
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

/// Its type, and whether it has springs.
inline std::string condition_word(const Boundary& entry) {
  return word_for(entry.type) +
         (entry.stiffness || entry.rotational_stiffness ? " on springs" : "") +
         (entry.lifts ? ", lifts" : "");
}

/// A value of [[boundary]], and its member of Boundary.
struct BoundaryKey {
  std::string name;
  std::optional<Field> Boundary::*member;
  bool is_spring = false;
  std::optional<ValueRange> range{};
};

inline const std::vector<BoundaryKey>& boundary_keys() {
  static const std::vector<BoundaryKey> keys{
      {"value", &Boundary::value},
      {"slope", &Boundary::slope},
      {"coefficient", &Boundary::coefficient, true},
      {"force", &Boundary::force},
      {"moment", &Boundary::moment},
      {"stiffness", &Boundary::stiffness, true, not_negative()},
      {"rotational_stiffness", &Boundary::rotational_stiffness, true, not_negative()}};
  return keys;
}

}  // namespace splinefem::detail
