#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <splinefem/solver/analysis/results.hpp>

namespace splinefem::detail {

/// Rows of cells; the first row is the heading.
using Table = std::vector<std::vector<std::string>>;

/// Indented columns for a terminal, after an empty line. Empty for a table with only a heading.
std::string aligned(const Table& table);

/// The same in as many blocks as fit the width, each of which repeats the first column.
std::string aligned_within(const Table& table, std::ptrdiff_t width);

/// Quoted where need be, and never in a form that a spreadsheet would run as a formula.
std::string csv_text(std::string_view text);
/// Rows of cells that are numbers, or have been through csv_text().
std::string csv_rows(const Table& table);

/// Safe as the text of an HTML or XML element, or inside an attribute's quotes.
std::string markup_text(std::string_view text);

/// "w" for a scalar, "flux_x" for a part of a vector.
std::string component_name(const Quantity& quantity, std::size_t component);
std::string memory_text(double bytes);

}  // namespace splinefem::detail
