#include <splinefem/solver/output/write_results.hpp>

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <optional>
#include <set>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/json_reports.hpp>
#include <splinefem/solver/output/run_report.hpp>
#include <splinefem/solver/output/solution_grid.hpp>
#include <splinefem/solver/output/staged_folder.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/stopwatch.hpp>

namespace splinefem {
namespace detail {
namespace {

namespace fs = std::filesystem;

std::string piece_name(int rank) { return fmt::format("solution_{}.vtu", rank); }

/// A rank with no cells writes no piece.
void write_vtk(const Problem& problem, const SolvedFields& fields, int spans_per_cell,
               const fs::path& staging) {
  Grid grid;
  on_every_rank([&] {
    grid = solution_grid(problem, fields, spans_per_cell);
    if (grid.shapes.empty()) return;
    write_vtu(grid, staging / (rank_count() > 1 ? piece_name(this_rank()) : "solution.vtu"));
  });
  if (rank_count() == 1) return;

  std::vector<double> has_cells(rank_count());
  has_cells[this_rank()] = grid.shapes.empty() ? 0 : 1;
  sum_over_ranks(has_cells);
  std::vector<std::string> pieces;
  for (int rank = 0; rank < rank_count(); ++rank) {
    if (has_cells[rank] > 0) pieces.push_back(piece_name(rank));
  }
  on_every_rank([&] {
    if (pieces.empty() || pieces.front() != piece_name(this_rank())) return;
    write_new_file(staging / "solution.pvtu", pvtu_text(grid, pieces));
  });
}

std::string value_cell(const Quantity& quantity, std::size_t component) {
  return fmt::to_string(quantity.components[component]);
}

std::string error_cell(const Quantity& quantity, std::size_t component) {
  if (component >= quantity.errors.size() || !quantity.singularity.empty()) return {};
  return fmt::to_string(quantity.errors[component]);
}

/// "line_NAME.csv", with nothing in NAME that means something in a path.
std::string line_file(std::string name, std::set<std::string>& taken) {
  constexpr std::size_t longest = 200;
  name.resize(std::min(name.size(), longest));
  const auto is_unsafe = [](unsigned char letter) {
    return letter <= ' ' || std::string_view("/\\:*?\"<>|").find(letter) != std::string_view::npos;
  };
  std::ranges::replace_if(name, is_unsafe, '_');
  while (!taken.insert(name).second) name += '_';
  return "line_" + name + ".csv";
}

void write_lines(const Problem& problem, const Results& results, const StagedFolder& folder) {
  std::set<std::string> taken;
  for (std::size_t n = 0; n < results.lines.size(); ++n) {
    const LineResult& line = results.lines[n];
    folder.write(
        line_file(line.name, taken),
        line_csv(line, problem.lines.at(n).from, results.dimension, results.accuracy.has_value()));
  }
}

}  // namespace

std::string line_csv(const LineResult& line, const Point& from, int dimension, bool with_errors) {
  Table table{{"distance"}};
  for (int k = 0; k < dimension; ++k) table[0].emplace_back(1, "xyz"[k]);
  for (const ProbeResult& point : line.points) {
    std::vector<std::string> row{fmt::to_string(distance(from, point.at))};
    for (int k = 0; k < dimension; ++k) row.push_back(fmt::to_string(point.at[k]));
    const auto add_columns = [&](const char* suffix, const auto& cell) {
      for (const Quantity& quantity : point.quantities) {
        for (std::size_t c = 0; c < quantity.components.size(); ++c) {
          row.push_back(cell(quantity, c));
          if (table.size() == 1) table[0].push_back(component_name(quantity, c) + suffix);
        }
      }
    };
    add_columns("", value_cell);
    if (with_errors) add_columns("_error", error_cell);
    table.push_back(std::move(row));
  }
  return csv_rows(table);
}

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return sum_over_ranks(1024.0 * usage.ru_maxrss);
}

RunReport write_run(const Problem& problem, const Solution& solution, const fs::path& folder,
                    double earlier_seconds, const WaitNotice& notice) {
  const Stopwatch stopwatch;
  std::optional<StagedFolder> staged;  // rank 0's
  on_every_rank([&] {
    if (this_rank() == 0) staged.emplace(folder, "run", notice);
  });
  const fs::path staging = broadcast(staged ? fs::absolute(staged->staging()).string() : "");

  RunReport report{solution.results};
  if (problem.output.vtk) {
    report.spans_per_cell = spans_per_cell(problem, *solution.fields);
    write_vtk(problem, *solution.fields, report.spans_per_cell, staging);
  }
  if (problem.output.matrices) together([&] { solution.fields->write_matrices(staging); });
  report.peak_bytes = peak_bytes();

  on_every_rank([&] {
    if (!staged) return;
    write_lines(problem, report.results, *staged);
    report.files = staged->files();
    report.files.insert(report.files.begin(), "results.json");
    report.write_seconds = stopwatch.seconds();
    report.results.seconds.total = earlier_seconds + report.write_seconds;
    staged->write("results.json", run_json(problem, report));
    staged->commit();
  });
  return report;
}

}  // namespace detail

void write_results(const Problem& problem, const Solution& solution,
                   const std::filesystem::path& folder) {
  if (!solution.fields) throw InputError("write_results needs a solution that solve() has made");
  detail::write_run(problem, solution, folder, solution.results.seconds.total);
}

}  // namespace splinefem
