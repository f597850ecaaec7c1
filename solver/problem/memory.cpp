#include <splinefem/solver/problem/memory.hpp>

#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

#include <splinefem/meshes/text_file.hpp>

namespace splinefem::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The tightest limit of a control group and of those above it.
double group_limit(const std::filesystem::path& root, std::filesystem::path group,
                   const std::string& file) {
  double limit = unlimited;
  for (group = group.relative_path();; group = group.parent_path()) {
    std::ifstream stream(root / group / file);
    if (unsigned long long bytes = 0; stream >> bytes) {
      limit = std::min(limit, static_cast<double>(bytes));
    }
    if (group.empty()) return limit;
  }
}

/// Lines are "0::GROUP" in version 2 of control groups, and "N:memory:GROUP" in version 1.
double control_group_limit() {
  double limit = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.starts_with("0::")) {
      limit = std::min(limit, group_limit("/sys/fs/cgroup", group, "memory.max"));
    } else if (line.find(":memory:") != std::string::npos) {
      limit = std::min(limit, group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
  }
  return limit;
}

double address_space_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur);
}

/// 1 if the variable is not set.
double count_in_environment(const char* variable) {
  const char* text = std::getenv(variable);
  return std::max(1.0, parse_number(text ? text : "").value_or(1));
}

}  // namespace

double machine_count() {
  const auto ratio = [](const char* ranks, const char* ranks_here) {
    return std::ceil(count_in_environment(ranks) / count_in_environment(ranks_here));
  };
  return std::max({ratio("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"),
                   ratio("PMI_SIZE", "MPI_LOCALNRANKS"),
                   count_in_environment("SLURM_STEP_NUM_NODES")});
}

double memory_at_hand() {
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  return std::min({physical, control_group_limit(), address_space_limit()});
}

}  // namespace splinefem::detail
