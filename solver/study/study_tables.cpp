#include <splinefem/solver/study/study_tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include <splinefem/solver/output/rounding.hpp>
#include <splinefem/solver/output/summary.hpp>
#include <splinefem/solver/study/comparison.hpp>

namespace splinefem::detail {
namespace {

std::string order_text(const std::optional<double>& order) {
  return order ? fmt::format("{:.2f}", *order) : "-";
}

std::string error_cell_text(double error) {
  return std::isfinite(error) ? fmt::format("{:.3e}", error) : "-";
}

/// Pairs of a column's name and its cell.
struct CsvRow {
  std::vector<std::pair<std::string, std::string>> cells;

  void add(const std::string& column, double value) {
    cells.emplace_back(column, fmt::to_string(value));
  }
};

CsvRow level_row(const Level& level) {
  const Results& results = level.report.results;
  CsvRow row;
  row.add("degree", results.degree);
  row.add("subdivisions", level.subdivisions);
  row.add("elements", results.elements);
  row.add("dofs", results.dofs);
  row.add("seconds", results.seconds.total);
  for (const NormError& norm : level.errors) {
    row.add(norm.name, norm.error);
    if (norm.rate) row.add(norm.name + "_rate", *norm.rate);
    row.add(norm.name + "_expected", norm.expected_order);
  }
  for (const Tracked& tracked : level.tracked) {
    row.add(tracked.label, tracked.value);
    if (!tracked.limit) continue;
    row.add(tracked.label + "_limit", tracked.limit->value);
    row.add(tracked.label + "_error", tracked.limit->error);
  }
  return row;
}

CsvRow adaptive_row(const Problem& problem, const RunReport& run) {
  Series alone;
  add_level(alone, problem, run);
  CsvRow row = level_row(alone.front());
  std::erase_if(row.cells, [](const auto& cell) {
    return cell.first == "subdivisions" || cell.first.ends_with("_expected");
  });
  return row;
}

CsvRow with_comparison(CsvRow row, const Results& results, const std::vector<Comparison>& all,
                       ErrorPoints Comparison::*curve) {
  row.cells.emplace_back("refinement", curve == &Comparison::uniform ? "uniform" : "adaptive");
  if (results.wanted_accuracy) row.add("wanted_accuracy", *results.wanted_accuracy);
  if (results.accuracy) row.add("accuracy", *results.accuracy);
  for (const Comparison& one : all) {
    if (const auto slope = fitted_slope(one.*curve)) row.add(one.name + "_slope", *slope);
    row.add(one.name + "_optimal_slope", one.optimal_slope);
  }
  return row;
}

/// The uniform levels, and then the adaptive runs.
std::vector<CsvRow> study_rows(const Problem& problem, const Study& study) {
  std::vector<CsvRow> rows;
  for (std::size_t k = 0; k < study.series.size(); ++k) {
    const std::vector<Comparison> all = comparisons(problem, study, k);
    for (const Level& level : study.series[k]) {
      rows.push_back(
          study.adaptive.empty()
              ? level_row(level)
              : with_comparison(level_row(level), level.report.results, all, &Comparison::uniform));
    }
  }
  for (std::size_t k = 0; k < study.adaptive.size(); ++k) {
    const std::vector<Comparison> all = comparisons(problem, study, k);
    for (const RunReport& run : study.adaptive[k]) {
      rows.push_back(
          with_comparison(adaptive_row(problem, run), run.results, all, &Comparison::adaptive));
    }
  }
  return rows;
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

Table comparison_table(const Problem& problem, const Study& study, std::size_t series) {
  const std::vector<Comparison> all = comparisons(problem, study, series);
  if (all.empty()) return {};
  Table table;
  const auto add_row = [&](std::vector<std::string> row, const auto& cell) {
    for (const Comparison& one : all) row.push_back(cell(one));
    table.push_back(std::move(row));
  };
  add_row({"refinement", "unknowns", "seconds"}, [](const Comparison& one) { return one.title(); });

  const auto add_curve = [&](const std::string& kind, ErrorPoints Comparison::*curve,
                             const auto& report_at) {
    for (std::size_t k = 0; k < (all.front().*curve).size(); ++k) {
      const Results& results = report_at(k).results;
      add_row({kind, fmt::to_string(results.dofs), fmt::format("{:.2f}", results.seconds.total)},
              [&](const Comparison& one) { return error_cell_text((one.*curve)[k][1]); });
    }
  };
  add_curve("uniform", &Comparison::uniform,
            [&](std::size_t k) -> const RunReport& { return study.series[series][k].report; });
  add_curve("adaptive", &Comparison::adaptive,
            [&](std::size_t k) -> const RunReport& { return study.adaptive[series][k]; });

  add_row({"uniform slope", "", ""},
          [](const Comparison& one) { return order_text(fitted_slope(one.uniform)); });
  add_row({"adaptive slope", "", ""},
          [](const Comparison& one) { return order_text(fitted_slope(one.adaptive)); });
  add_row({"optimal slope", "", ""},
          [](const Comparison& one) { return order_text(one.optimal_slope); });
  return table;
}

std::string study_summary(const Problem& problem, const Study& study) {
  std::string text = problem.title + (problem.title.empty() ? "" : "\n") + problem_kind(problem);
  text += "\n";
  for (std::size_t k = 0; k < study.series.size(); ++k) {
    const Series& series = study.series[k];
    text += fmt::format("\nDegree {}\n", series.back().report.results.degree);
    text += aligned(levels_table(series));
    if (series.back().errors.empty()) text += aligned(tracked_table(series));
    text += aligned(comparison_table(problem, study, k));
  }
  return text + "\n";
}

std::string study_csv(const Problem& problem, const Study& study) {
  std::vector<std::string> columns;
  const auto add_columns = [&](const CsvRow& row) {
    for (const auto& [name, cell] : row.cells) {
      if (std::ranges::find(columns, name) == columns.end()) columns.push_back(name);
    }
  };
  for (const Series& series : study.series) {
    // The finest level has the most columns, and so sets their order.
    for (auto level = series.rbegin(); level != series.rend(); ++level) {
      add_columns(level_row(*level));
    }
  }
  const std::vector<CsvRow> rows = study_rows(problem, study);
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) add_columns(*row);

  Table table(1);
  for (const std::string& name : columns) table[0].push_back(csv_text(name));
  for (const CsvRow& row : rows) {
    table.emplace_back(columns.size());
    for (const auto& [name, cell] : row.cells) {
      table.back()[std::ranges::find(columns, name) - columns.begin()] = cell;
    }
  }
  return csv_rows(table);
}

}  // namespace splinefem::detail
