#pragma once

#include <string>

#include <splinefem/solver/study/study.hpp>

namespace splinefem::detail {

/// One HTML page that needs no other file: log-log plots with the expected slopes, and the tables.
std::string study_page(const Problem& problem, const Study& study);

}  // namespace splinefem::detail
