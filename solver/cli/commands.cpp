#include <splinefem/solver/cli/commands.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/writers.hpp>
#include <splinefem/solver/cli/starters.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/output/json_reports.hpp>
#include <splinefem/solver/output/staged_folder.hpp>
#include <splinefem/solver/output/summary.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/study/series.hpp>
#include <splinefem/solver/study/study_json.hpp>
#include <splinefem/solver/study/study_page.hpp>
#include <splinefem/solver/study/study_tables.hpp>

namespace splinefem::detail {
namespace {

Problem read_case(const Arguments& arguments, Console& console) {
  Problem problem = read_problem(arguments.operands.front(), arguments.overrides);
  console.warn(problem.warnings);
  return problem;
}

WaitNotice notes_on(Console& console) {
  return [&console](const std::string& text) { console.note(text); };
}

/// Also finds out, before a long solve, whether the results could be kept.
Problem read_on_every_rank(const Arguments& arguments, Console& console) {
  std::optional<Problem> problem;
  on_every_rank([&] {
    problem = read_case(arguments, console);
    if (this_rank() == 0) require_writable(arguments.folder, notes_on(console));
  });
  return std::move(*problem);
}

/// A study's coarse meshes and its limit on the size are meant, and its tables show their errors.
std::vector<std::string> without_accuracy_advice(std::vector<std::string> warnings) {
  std::erase_if(warnings, [](const std::string& text) {
    return text.find("basis.accuracy") != std::string::npos ||
           text.find("basis.max_dofs") != std::string::npos;
  });
  return warnings;
}

void report_study(const Problem& problem, const Study& study, const Arguments& arguments,
                  Console& console) {
  on_every_rank([&] {
    if (this_rank() != 0 || study.series.empty()) return;
    const std::vector<std::string> files{"study.json", "study.csv", "study.html"};
    const std::string json = study_json(problem, study, files);
    StagedFolder folder(arguments.folder, "study", notes_on(console));
    folder.write(files[0], json);
    folder.write(files[1], study_csv(problem, study));
    folder.write(files[2], study_page(problem, study));
    folder.commit();
    console.report(study_summary(problem, study) + files_line(arguments.folder, files), json);
  });
}

}  // namespace

void run_command(const Runtime& runtime, const Arguments& arguments, Console& console) {
  const Problem problem = read_on_every_rank(arguments, console);
  const Solution solution =
      solve(runtime, problem, [&](const std::string& text) { console.progress(text); });
  console.warn(solution.results.warnings);
  console.progress("writing the results");
  const RunReport report =
      write_run(problem, solution, arguments.folder, console.seconds(), notes_on(console));
  console.report(run_summary(problem, report, arguments.folder), run_json(problem, report));
}

void study_command(const Runtime& runtime, const Arguments& arguments, Console& console) {
  Problem problem = read_on_every_rank(arguments, console);
  std::vector<int> degrees = arguments.degrees;
  if (degrees.empty()) degrees = {problem.basis.degree};
  const SolveRun solve_run = [&](const Problem& run, const std::string& name) {
    const auto tell = [&](const std::string& text) { console.progress(name + ": " + text); };
    Results results = solve(runtime, run, tell).results;
    console.warn(arguments.adaptive ? without_accuracy_advice(results.warnings) : results.warnings);
    return RunReport{std::move(results), 0, peak_bytes()};
  };
  Study study;
  try {
    for (const int degree : degrees) {
      problem.basis.degree = degree;
      add_series(study, problem, {arguments.levels, arguments.adaptive}, solve_run);
    }
  } catch (const std::exception& error) {
    // Only an Error is sure to reach every rank.
    if (runtime.ranks() > 1 && dynamic_cast<const Error*>(&error) == nullptr) throw;
    study.failure = error.what();
    report_study(problem, study, arguments, console);
    throw;
  }
  report_study(problem, study, arguments, console);
}

void init_command(const Arguments& arguments, Console& console) {
  const std::vector<std::string>& operands = arguments.operands;
  const std::string file = operands.size() > 1 ? operands[1] : operands[0] + ".toml";
  write_new_file(file, starter(operands[0]));
  console.report(fmt::format("Wrote {0}. Solve it with: splinefem run {0}\n", file),
                 files_json({file}, {}));
}

void export_command(const Arguments& arguments, Console& console) {
  const std::string& file = arguments.operands[1];
  const std::string extension = plain_spelling(std::filesystem::path(file).extension().string());
  if (extension != ".txt" && extension != ".xml") {
    throw InputError(file + ": the name must end in .txt, for GeoPDEs, or .xml, for G+Smo");
  }
  const Problem problem = read_case(arguments, console);
  if (problem.outline) {
    throw InputError(
        message_at(problem, "geometry", "an outline or a drawing has no patches to export"));
  }
  const auto* patches = std::get_if<MultiPatch>(&problem.domain);
  if (patches == nullptr) {
    throw InputError(message_at(problem, "geometry", "a triangle mesh has no patches to export"));
  }
  write_new_file(file, extension == ".txt" ? to_geopdes(*patches) : to_gismo(*patches));
  console.report(fmt::format("Wrote {}\n", file), files_json({file}, problem.warnings));
}

}  // namespace splinefem::detail
