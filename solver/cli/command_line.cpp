#include <splinefem/solver/cli/command_line.hpp>

#include <cstdlib>
#include <new>
#include <optional>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/cli/commands.hpp>

namespace splinefem::detail {
namespace {

using Command = Arguments::Command;

constexpr int run_failed = 1;
constexpr int input_at_fault = 2;

void dispatch(const Arguments& arguments, Console& console, std::optional<Runtime>& runtime) {
  if (arguments.command == Command::run || arguments.command == Command::study) {
    console.set_rank(runtime.emplace(arguments.petsc).rank());
  } else if (!is_first_process()) {
    return;
  }
  switch (arguments.command) {
    case Command::run:
      return run_command(*runtime, arguments, console);
    case Command::study:
      return study_command(*runtime, arguments, console);
    case Command::check:
      return check_command(arguments, console);
    case Command::init:
      return init_command(arguments, console);
    case Command::export_geometry:
      return export_command(arguments, console);
    case Command::help:
      return console.report(help_text());
    case Command::version:
      return console.report("splinefem " SPLINEFEM_VERSION "\n");
  }
}

}  // namespace

int run_command_line(const std::vector<std::string>& words) {
  Console console;
  // Outlives the handlers: its end makes the other ranks wait until the message is out.
  std::optional<Runtime> runtime;
  const auto fail = [&](const Error& error, int status) {
    console.error(error.what());
    return runtime || is_first_process() ? status : 0;  // a launcher would cut the message short
  };
  try {
    const Arguments arguments = parse_arguments(words);
    console.configure(arguments.json, arguments.quiet);
    dispatch(arguments, console, runtime);
    return 0;
  } catch (const InputError& error) {
    return fail(error, input_at_fault);
  } catch (const Error& error) {
    return fail(error, run_failed);
  } catch (const std::exception& error) {
    // The other ranks know nothing of this one, and would wait for it for ever.
    console.set_rank(0);
    console.error(dynamic_cast<const std::bad_alloc*>(&error) ? "out of memory" : error.what());
    if (runtime && runtime->ranks() > 1) std::_Exit(run_failed);
    return run_failed;
  }
}

}  // namespace splinefem::detail
