#include <splinefem/solver/cli/command_line.hpp>

int main(int argc, char** argv) {
  return splinefem::detail::run_command_line({argv + 1, argv + argc});
}
