#include "solving.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "output/scratch_folder.hpp"

using namespace splinefem;

Case Case::poisson() { return Case().with("problem.equation=poisson"); }

Case Case::kirchhoff() { return mindlin(1).with("problem.equation=kirchhoff"); }

Case Case::mindlin(double thickness) {
  return Case()
      .with("problem.equation=mindlin", "material.poisson_ratio=0.3")
      .set("material.thickness", thickness)
      .set("material.young", 10.92 / (thickness * thickness * thickness))
      .set("material.density", 1 / thickness);
}

Case Case::set(const std::string& key, double value) const {
  return with(fmt::format("{}={}", key, value));
}

Case Case::edge(const std::string& on, const std::string& type, const std::string& values) const {
  const bool is_formula = on.find('=') != std::string::npos;
  Case changed =
      with(fmt::format("boundary.{}={{{}='{}', type='{}'{}{}}}", edges_,
                       is_formula ? "where" : "on", on, type, values.empty() ? "" : ", ", values));
  ++changed.edges_;
  return changed;
}

Case Case::at(const std::string& point) const { return with("probe.0.at=[" + point + "]"); }

Solution Case::solution(const std::function<void(Problem&)>& change,
                        const Progress& progress) const {
  static const Runtime runtime;
  const ScratchFolder folder;
  const auto file = folder.write("case.toml", R"(
    geometry.shape = "rectangle"
    basis = { degree = 3, subdivisions = 8 }
    solver.estimate = false
    probe = [{ name = "here", at = [0.5, 0.5] }])");
  Problem problem = read_problem(file, settings_);
  if (change) change(problem);
  return solve(runtime, problem, progress);
}

double Case::operator[](const std::string& name) const { return probed(results(), name); }

double probed(const Results& results, const std::string& name, int component) {
  return results.probe("here").value(name, component);
}

std::string warnings(const Results& results) {
  return fmt::format("{}", fmt::join(results.warnings, "\n"));
}

std::string square::patches(const std::vector<std::string>& corners) {
  std::string list;
  for (const std::string& points : corners) {
    list += "{degree=1, knots=[[0, 0, 1, 1], [0, 0, 1, 1]], points=[" + points + "]},";
  }
  return "geometry={patch=[" + list + "]}";
}
