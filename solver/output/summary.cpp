#include <splinefem/solver/output/summary.hpp>

#include <algorithm>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/error_text.hpp>
#include <splinefem/solver/output/rounding.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

constexpr std::ptrdiff_t terminal_width = 100;
/// Longer lists are left to results.json.
constexpr std::size_t most_rows = 40;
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

std::string place_text(const Results& results, Point at) {
  for (double& coordinate : at)
    coordinate = without_noise(coordinate, 1e-7 * typical_length(results));
  return describe(at, results.dimension);
}

Table extremes_table(const Results& results, const ProbeNoise& noise_of) {
  Table table{{"largest", "value", "at"}};
  for (const Extreme& extreme : results.extremes) {
    const std::string place = place_text(results, extreme.at);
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
    if (results.support_parts.size() > most_rows) continue;
    for (const SupportPart& part : results.support_parts) {
      if (part.name == support.name)
        add("    at " + describe(part.at, 2), part.force, part.error, part.singularity);
    }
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

std::string total_text(const Extreme& total) {
  return value_text(total.value, total.error, 0, total.singularity);
}

std::string totals_text(const Results& results) {
  Table lines{{"across line", "moment", "shear"}},
      beams{{"beam", "largest moment", "at", "largest shear", "at"}};
  for (const LineResult& line : results.lines) {
    if (!line.totals.empty())
      lines.push_back({line.name, total_text(line.totals[0]), total_text(line.totals[1])});
  }
  for (const auto& [name, extremes] : results.beams)
    beams.push_back({name, total_text(extremes[0]), place_text(results, extremes[0].at),
                     total_text(extremes[1]), place_text(results, extremes[1].at)});
  return aligned(lines) + aligned(beams);
}

Table scenarios_table(const Problem& problem, const Results& results) {
  Table table{{"case", "load"}};
  for (const std::vector<Results>* list : {&results.cases, &results.combinations}) {
    for (const Results& one : std::span(*list).first(std::min(list->size(), most_rows))) {
      std::vector<std::string> row{one.name, number(*one.load)};
      const ProbeNoise noise_of(problem, one);
      for (const Extreme& extreme : one.extremes) {
        if (row.size() > 2 && extreme.name != "m1" && extreme.name != "m2") continue;
        row.push_back(value_text(extreme.value, extreme.error, noise_of({}, {extreme.name, {}}),
                                 extreme.singularity));
        if (table.size() == 1) table[0].push_back("largest " + extreme.name);
      }
      table.push_back(std::move(row));
    }
  }
  return table;
}

/// The values that a designer looks up first, each with the case that governs it.
Table envelope_table(const Problem& problem, const Envelope& envelope) {
  using Path = std::vector<std::string>;
  std::map<Path, const Envelope::Source*> sources;
  for (const Envelope::Source& source : envelope.sources) sources.emplace(source.path, &source);
  const ProbeNoise high_noise(problem, envelope.max), low_noise(problem, envelope.min);
  Table table{{"envelope", "least", "in", "greatest", "in"}};
  const auto add = [&](const std::string& label, const Path& path, const auto& text_in) {
    const Envelope::Source& source = *sources.at(path);
    table.push_back(
        {label, text_in(envelope.min), source.of_min, text_in(envelope.max), source.of_max});
  };
  const Results& any = envelope.max;
  for (std::size_t k = 0; k < any.extremes.size(); ++k) {
    const std::string& name = any.extremes[k].name;
    if (k > 0 && !name.ends_with("_bottom") && !name.ends_with("_top")) continue;
    add("largest " + name, {"extremes", name, "value"},
        [&](const Results& of) { return total_text(of.extremes[k]); });
  }
  const auto add_forces = [&](std::vector<Reaction> Results::*list, const std::string& label,
                              Path path) {
    path.emplace_back();
    for (std::size_t k = 0; k < (any.*list).size(); ++k) {
      path.back() = (any.*list)[k].name;
      add(label + path.back(), path, [&](const Results& of) {
        return value_text((of.*list)[k].force, (of.*list)[k].error, 0, (of.*list)[k].singularity);
      });
    }
  };
  add_forces(&Results::edge_reactions, "edge ", {"reactions", "edges"});
  add_forces(&Results::support_reactions, "support ", {"reactions", "supports"});
  add_forces(&Results::outflows, "out at ", {"outflow"});
  for (std::size_t k = 0; k < any.probes.size(); ++k) {
    const ProbeResult& probe = any.probes[k];
    for (std::size_t q = 0; q < std::min<std::size_t>(probe.quantities.size(), 3); ++q) {
      const Quantity& own = probe.quantities[q];
      if (own.is_vector) continue;
      const double noise = std::max(high_noise(probe, own), low_noise(probe, own));
      add(own.name + " at " + probe.name, {"probes", probe.name, own.name}, [&](const Results& of) {
        const Quantity& quantity = of.probes[k].quantities[q];
        return value_text(quantity.components[0], error_at(quantity.errors, 0), noise,
                          quantity.singularity);
      });
    }
  }
  for (std::size_t k = 0; k < 2 * any.lines.size() && !any.lines[k / 2].totals.empty(); ++k) {
    const std::string &line = any.lines[k / 2].name, &name = any.lines[k / 2].totals[k % 2].name;
    add(fmt::format("{} across {}", name, line), {"lines", line, name},
        [&](const Results& of) { return total_text(of.lines[k / 2].totals[k % 2]); });
  }
  for (std::size_t k = 0; k < 2 * any.beams.size(); ++k) {
    const std::string &beam = any.beams[k / 2].name, &name = any.beams[k / 2].extremes[k % 2].name;
    add(fmt::format("{} of {}", name, beam), {"beams", beam, name},
        [&](const Results& of) { return total_text(of.beams[k / 2].extremes[k % 2]); });
  }
  return table;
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
  const std::string values = results.envelope
                                 ? aligned(scenarios_table(problem, results)) +
                                       aligned(envelope_table(problem, *results.envelope))
                                 : aligned(extremes_table(results, noise_of)) +
                                       aligned(forces_table(results)) +
                                       probes_text(results, noise_of) + totals_text(results);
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
