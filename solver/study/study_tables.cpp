#include <splinefem/solver/study/study_tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include <splinefem/solver/output/rounding.hpp>
#include <splinefem/solver/output/summary.hpp>

namespace splinefem::detail {
namespace {

std::string order_text(const std::optional<double>& order) {
  return order ? fmt::format("{:.2f}", *order) : "-";
}

/// Pairs of a column's name and its value.
std::vector<std::pair<std::string, double>> csv_cells(const Level& level) {
  const Results& results = level.report.results;
  std::vector<std::pair<std::string, double>> cells{{"degree", results.degree},
                                                    {"subdivisions", level.subdivisions},
                                                    {"elements", results.elements},
                                                    {"dofs", results.dofs},
                                                    {"seconds", results.seconds.total}};
  for (const NormError& norm : level.errors) {
    cells.emplace_back(norm.name, norm.error);
    if (norm.rate) cells.emplace_back(norm.name + "_rate", *norm.rate);
    cells.emplace_back(norm.name + "_expected", norm.expected_order);
  }
  for (const Tracked& tracked : level.tracked) {
    cells.emplace_back(tracked.label, tracked.value);
    if (!tracked.limit) continue;
    cells.emplace_back(tracked.label + "_limit", tracked.limit->value);
    cells.emplace_back(tracked.label + "_error", tracked.limit->error);
  }
  return cells;
}

}  // namespace

Table levels_table(const Series& series) {
  Table table{{"subdivisions", "unknowns", "seconds"}};
  for (const Level& level : series) {
    const Results& results = level.report.results;
    table.push_back({fmt::to_string(level.subdivisions), fmt::to_string(results.dofs),
                     fmt::format("{:.2f}", results.seconds.total)});
    for (const NormError& norm : level.errors) {
      table.back().push_back(fmt::format("{:.3e}", norm.error));
      table.back().push_back(order_text(norm.rate));
    }
  }
  if (series.back().errors.empty()) return table;
  table.push_back({"expected", "", ""});
  for (const NormError& norm : series.back().errors) {
    table.front().insert(table.front().end(), {norm.name + " error", "order"});
    table.back().insert(table.back().end(), {"", fmt::to_string(norm.expected_order)});
  }
  return table;
}

Table tracked_table(const Series& series) {
  const bool has_limits = series.size() >= 3;
  Table table{{"subdivisions"}};
  for (const Level& level : series) table[0].push_back(fmt::to_string(level.subdivisions));
  if (has_limits) table[0].insert(table[0].end(), {"limit", "error", "order", "expected"});
  for (const Tracked& finest : series.back().tracked) {
    const auto digits = [&](double value) {
      return fmt::format("{:.8g}", without_noise(value, finest.noise));
    };
    std::vector<std::string> row{finest.label};
    for (const Level& level : series) {
      const Tracked* tracked = level.find(finest.label);
      row.push_back(tracked != nullptr ? digits(tracked->value) : "-");
    }
    if (const auto& limit = finest.limit) {
      row.insert(row.end(), {digits(limit->value), fmt::format("{:.1e}", limit->error),
                             order_text(limit->order)});
    } else if (has_limits) {
      row.insert(row.end(), {"none yet", "-", "-"});
    }
    if (has_limits) {
      row.push_back(finest.expected_order > 0 ? fmt::to_string(finest.expected_order) : "-");
    }
    table.push_back(row);
  }
  return table;
}

std::string study_summary(const Problem& problem, const Study& study) {
  std::string text = problem.title + (problem.title.empty() ? "" : "\n") + problem_kind(problem);
  text += "\n";
  for (const Series& series : study.series) {
    text += fmt::format("\nDegree {}\n", series.back().report.results.degree);
    text += aligned(levels_table(series));
    if (series.back().errors.empty()) text += aligned(tracked_table(series));
  }
  return text + "\n";
}

std::string study_csv(const Study& study) {
  std::vector<std::string> columns;
  for (const Series& series : study.series) {
    // The finest level has the most columns, and so sets their order.
    for (auto level = series.rbegin(); level != series.rend(); ++level) {
      for (const auto& [name, value] : csv_cells(*level)) {
        if (std::ranges::find(columns, name) == columns.end()) columns.push_back(name);
      }
    }
  }
  Table table(1);
  for (const std::string& name : columns) table[0].push_back(csv_text(name));
  for (const Series& series : study.series) {
    for (const Level& level : series) {
      table.emplace_back(columns.size());
      for (const auto& [name, value] : csv_cells(level)) {
        table.back()[std::ranges::find(columns, name) - columns.begin()] = fmt::to_string(value);
      }
    }
  }
  return csv_rows(table);
}

}  // namespace splinefem::detail
