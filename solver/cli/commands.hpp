#pragma once

#include <splinefem/solver/analysis/solve.hpp>
#include <splinefem/solver/cli/arguments.hpp>
#include <splinefem/solver/cli/console.hpp>

namespace splinefem::detail {

// Every rank runs these two.
void run_command(const Runtime& runtime, const Arguments& arguments, Console& console);
void study_command(const Runtime& runtime, const Arguments& arguments, Console& console);

// These need no MPI, and so start at once.
void check_command(const Arguments& arguments, Console& console);
void init_command(const Arguments& arguments, Console& console);
void export_command(const Arguments& arguments, Console& console);

}  // namespace splinefem::detail
