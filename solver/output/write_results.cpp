#include <splinefem/solver/output/write_results.hpp>

#include <algorithm>
#include <optional>
#include <set>

#include <fmt/format.h>
#include <sys/resource.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/csv_files.hpp>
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

}  // namespace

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
    for (const auto& [name, text] : csv_files(problem, report.results)) staged->write(name, text);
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
