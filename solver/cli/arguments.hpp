#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace splinefem::detail {

/// What the command line asks for.
struct Arguments {
  enum class Command { run, study, check, init, export_geometry, help, version };

  Command command = Command::help;
  std::vector<std::string> operands;  ///< as many as the command takes
  std::filesystem::path folder;
  std::vector<std::string> overrides;
  std::vector<std::string> petsc;
  int levels = 4;
  std::vector<int> degrees;  ///< none for the problem's own
  bool adaptive = false;
  bool json = false;
  bool quiet = false;
};

/// Takes the words after the program's name. Throws InputError.
Arguments parse_arguments(std::vector<std::string> words);

std::string help_text();

}  // namespace splinefem::detail
