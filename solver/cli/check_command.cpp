#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/analysis/inspect.hpp>
#include <splinefem/solver/cli/commands.hpp>
#include <splinefem/solver/output/check/plan_picture.hpp>
#include <splinefem/solver/output/json_reports.hpp>
#include <splinefem/solver/output/staged_folder.hpp>
#include <splinefem/solver/output/summary.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/problem/sections.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

constexpr const char* grid_file = "geometry.vtu";
constexpr const char* picture_file = "geometry.svg";

void write_check_files(Grid* grid, const std::optional<std::string>& picture,
                       const Arguments& arguments, Console& console) {
  StagedFolder folder(arguments.folder, "check",
                      [&](const std::string& text) { console.note(text); });
  if (grid != nullptr) write_vtu(*grid, folder.staging() / grid_file);
  if (picture) folder.write(picture_file, *picture);
  folder.commit();
}

void report_sound(const Problem& problem, const Tracing& tracing, const Arguments& arguments,
                  Console& console) {
  GeometryReport geometry = geometry_report(problem);
  const Inspection found = inspect(problem);
  console.warn(found.warnings);

  std::vector<std::string> files{grid_file};
  std::optional<std::string> picture;
  if (is_cut(problem)) {
    picture = plan_picture(problem, tracing, "");
    files.emplace_back(picture_file);
  }
  write_check_files(&geometry.grid, picture, arguments, console);

  constexpr std::array measures{"Length", "Area", "Volume"};
  const std::string verdict =
      fmt::format("\n{} {:.9g}\n{}No mistake found. {} needs about {} ({})\n",
                  measures.at(geometry.dimension - 1), found.measure, mesh_line(problem),
                  wanted_accuracy(problem) ? "The first mesh" : "A run", memory_text(found.bytes),
                  found.method);
  const std::optional<DrawingReport> drawing = drawing_report(tracing);
  console.report(heading(problem, found.degree, found.elements, found.dofs) +
                     (drawing ? drawing_text(*drawing) : "") + geometry_text(geometry) + verdict +
                     files_line(arguments.folder, files),
                 check_json(problem, found, geometry, drawing, files));
}

/// The layers and a picture are of most use when something is wrong.
void report_faulty(const std::optional<Problem>& problem, const Tracing& tracing,
                   const std::string& error, const Arguments& arguments, Console& console) {
  const std::optional<std::string> picture = problem && is_cut(*problem)
                                                 ? plan_picture(*problem, tracing, error)
                                                 : curves_picture(tracing, error);
  const std::optional<DrawingReport> drawing = drawing_report(tracing);
  if (!picture && !drawing) return;
  std::string text = drawing ? drawing_text(*drawing) + "\n" : "";
  std::vector<std::string> files;
  try {
    if (picture) {
      write_check_files(nullptr, picture, arguments, console);
      files.emplace_back(picture_file);
      text += files_line(arguments.folder, files);
    }
  } catch (const RunError& failure) {
    console.warn({failure.what()});  // lest it hide the mistake
  }
  console.report(text, failed_check_json(drawing, files, error));
}

}  // namespace

void check_command(const Arguments& arguments, Console& console) {
  Tracing tracing;
  std::optional<Problem> problem;
  try {
    problem =
        validated(read_traced(arguments.operands.front(), arguments.overrides, tracing)).problem;
    console.warn(problem->warnings);
    report_sound(*problem, tracing, arguments, console);
  } catch (const InputError& error) {
    report_faulty(problem, tracing, error.what(), arguments, console);
    throw;
  }
}

}  // namespace splinefem::detail
