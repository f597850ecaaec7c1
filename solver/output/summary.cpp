#include <splinefem/solver/output/summary.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/error_text.hpp>
#include <splinefem/solver/output/rounding.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

constexpr std::ptrdiff_t terminal_width = 100;
constexpr std::string_view singular_mark = "(singular)";

std::string number(double value) { return fmt::format("{:.6g}", value + 0.0); }

/// With its error or its mark, if it has either. `noise` is the size of its rounding.
std::string value_text(double value, const std::optional<double>& error, double noise = 0,
                       const std::string& singularity = {}) {
  value = without_noise(value, noise);
  if (!singularity.empty()) return fmt::format("{:.3g} {}", value, singular_mark);
  if (!error || (value == 0 && *error <= noise)) return number(value);
  return with_error(value, *error);
}

std::optional<double> error_at(const std::vector<double>& errors, std::size_t index) {
  return index < errors.size() ? std::optional(errors[index]) : std::nullopt;
}

Table extremes_table(const Results& results, const ProbeNoise& noise_of) {
  Table table{{"largest", "value", "at"}};
  for (const Extreme& extreme : results.extremes) {
    Point at = extreme.at;
    for (double& coordinate : at)
      coordinate = without_noise(coordinate, 1e-7 * typical_length(results));
    const std::string place = describe(at, results.dimension);
    if (results.accuracy) {
      const double noise = noise_of({}, {extreme.name, {}});
      table.push_back({extreme.name,
                       value_text(extreme.value, extreme.error, noise, extreme.singularity),
                       place});
    } else {
      table.push_back({extreme.name, number(extreme.value), place,
                       extreme.singularity.empty() ? "" : "singular: will not converge"});
    }
  }
  return table;
}

Table forces_table(const Results& results) {
  double largest = std::abs(results.load.value_or(0));
  for (const auto* parts :
       {&results.edge_reactions, &results.support_reactions, &results.outflows}) {
    for (const Reaction& part : *parts) largest = std::max(largest, std::abs(part.force));
  }
  const double noise = 1e-9 * largest;

  Table table{{results.reaction ? "force" : "flow", "value"}};
  const auto add = [&](const std::string& label, const std::optional<double>& value,
                       const std::optional<double>& error, const std::string& singularity = {}) {
    if (value) table.push_back({label, value_text(*value, error, error ? noise : 0, singularity)});
  };
  add("load", results.load, {});
  add("reaction", results.reaction, results.reaction_error);
  for (const Reaction& edge : results.edge_reactions) {
    add("  edge " + edge.name, edge.force, edge.error, edge.singularity);
  }
  for (const Reaction& support : results.support_reactions) {
    add("  support " + support.name, support.force, support.error, support.singularity);
  }
  add("  foundation", results.foundation_reaction, results.foundation_reaction_error);
  for (const Reaction& edge : results.outflows) {
    add("  out at " + edge.name, without_noise(edge.force, noise), edge.error, edge.singularity);
  }
  add("  absorbed", results.absorbed, results.absorbed_error);
  return table;
}

/// A row for each probe, with the first of its values.
std::string probes_text(const Results& results, const ProbeNoise& noise_of) {
  constexpr std::size_t most_columns = 7;
  Table table{{"probe"}};
  for (const ProbeResult& probe : results.probes) {
    std::vector<std::string> row{probe.name};
    for (const Quantity& quantity : probe.quantities) {
      const double noise = noise_of(probe, quantity);
      for (std::size_t c = 0; c < quantity.components.size() && row.size() < most_columns; ++c) {
        row.push_back(value_text(quantity.components[c], error_at(quantity.errors, c), noise,
                                 quantity.singularity));
        if (table.size() == 1) table[0].push_back(component_name(quantity, c));
      }
    }
    table.push_back(row);
  }
  return results.accuracy ? aligned_within(table, terminal_width) : aligned(table);
}

Table modes_table(const Results& results) {
  Table table{{"mode", "frequency (Hz)", "omega (rad/s)"}};
  for (std::size_t k = 0; k < results.omega.size(); ++k) {
    table.push_back({fmt::to_string(k + 1),
                     value_text(results.frequency[k], error_at(results.frequency_errors, k)),
                     value_text(results.omega[k], error_at(results.omega_errors, k))});
  }
  return table;
}

Table buckling_table(const Results& results) {
  Table table{{"mode", "load factor"}};
  for (std::size_t k = 0; k < results.load_factors.size(); ++k) {
    table.push_back({fmt::to_string(k + 1),
                     value_text(results.load_factors[k], error_at(results.load_factor_errors, k))});
  }
  return table;
}

Table errors_table(const Results& results) {
  Table table{{"norm", "error"}};
  for (const char* norm : {"l2", "h1", "h2"}) {
    const auto found = results.errors.find(norm);
    if (found != results.errors.end())
      table.push_back({norm, fmt::format("{:.3e}", found->second)});
  }
  return table;
}

std::string integral_line(const Problem& problem, const Results& results) {
  if (!results.integral || results.outflows.empty()) return {};
  return fmt::format("The integral of u is {}\n",
                     results.integral_error ? value_text(*results.integral, results.integral_error,
                                                         integral_noise(problem, results))
                                            : fmt::format("{:.9g}", *results.integral));
}

std::string accuracy_line(const Results& results) {
  if (!results.accuracy) return {};
  const double reached = *results.accuracy;
  const std::string found = std::isfinite(reached)
                                ? "the estimated error is " + percentage(rounded_up(reached))
                                : "the error could not be estimated";
  if (!results.wanted_accuracy) return fmt::format("The mesh was kept, and {}\n", found);

  const double wanted = *results.wanted_accuracy;
  const std::size_t count = results.refinements.size();
  const std::string steps = count > 1 ? fmt::format("in {} steps", count) : "on the first mesh";
  if (reached <= wanted) {
    return fmt::format("Accuracy: {} asked for, {} reached {}\n", percentage(wanted),
                       percentage(std::min(rounded_up(reached), wanted)), steps);
  }
  return fmt::format("Accuracy: {} asked for, NOT reached {}: {}\n", percentage(wanted), steps,
                     found);
}

std::string cost_line(const RunReport& report) {
  const Results::Solver& solver = report.results.solver;
  std::string method = solver.description.empty() ? solver.method : solver.description;
  if (solver.method == "iterative") method += fmt::format(", {} iterations", solver.iterations);
  return fmt::format("Took {:.2f} s and {} ({})\n", report.results.seconds.total,
                     memory_text(report.peak_bytes), method);
}

}  // namespace

std::string problem_kind(const Problem& problem) {
  return fmt::format("{}, {}, on {}", rules_of(problem).says.title, word_for(problem.analysis),
                     basis_name(problem));
}

std::string heading(const Problem& problem, int degree, std::int64_t elements, std::int64_t dofs) {
  return fmt::format("{}{}{} of degree {}: {} elements, {} unknowns\n", problem.title,
                     problem.title.empty() ? "" : "\n", problem_kind(problem), degree, elements,
                     dofs);
}

std::string mesh_line(const Problem& problem) {
  if (const auto wanted = wanted_accuracy(problem)) {
    return fmt::format("This is only the first mesh: a run refines it to an accuracy of {}\n",
                       percentage(*wanted));
  }
  return fmt::format("A run keeps this mesh, as the problem gives {} and no basis.accuracy\n",
                     problem.basis.subdivisions.empty() ? "output.matrices" : "basis.subdivisions");
}

std::string files_line(const std::filesystem::path& folder, const std::vector<std::string>& files) {
  std::vector<std::string> shown = files;
  std::erase_if(shown, [](const std::string& name) { return name.starts_with("solution_"); });
  return fmt::format("Wrote {} to {}\n", fmt::join(shown, ", "), folder.string());
}

std::string run_summary(const Problem& problem, const RunReport& report,
                        const std::filesystem::path& folder) {
  const Results& results = report.results;
  std::string text = heading(problem, results.degree, results.elements, results.dofs);
  const ProbeNoise noise_of(problem, results);
  const std::string values = aligned(extremes_table(results, noise_of)) +
                             aligned(forces_table(results)) + probes_text(results, noise_of);
  text += values + aligned(modes_table(results)) + aligned(buckling_table(results)) +
          aligned(errors_table(results));
  text += "\n" + integral_line(problem, results) + accuracy_line(results);
  if (results.accuracy && values.find(singular_mark) != std::string::npos) {
    text += "A singular value will not converge, and does not count towards the accuracy\n";
  }
  if (report.spans_per_cell > 1) {
    text += fmt::format(
        "To keep the VTK file small, each of its cells takes in up to {} elements a direction; "
        "output.cells = \"bezier\" keeps them all\n",
        report.spans_per_cell);
  }
  return text + cost_line(report) + files_line(folder, report.files);
}

}  // namespace splinefem::detail
