#include <splinefem/solver/output/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace splinefem::detail {
namespace {

std::ptrdiff_t count_letters(const std::string& utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xc0) != 0x80; });
}

std::vector<std::ptrdiff_t> column_widths(const Table& table) {
  std::vector<std::ptrdiff_t> widths;
  for (const auto& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c) {
      widths[c] = std::max(widths[c], count_letters(row[c]));
    }
  }
  return widths;
}

}  // namespace

std::string aligned(const Table& table) {
  if (table.size() < 2) return {};
  const std::vector<std::ptrdiff_t> widths = column_widths(table);
  std::string text = "\n";
  for (const auto& row : table) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      line += "  " + row[c] + std::string(widths[c] - count_letters(row[c]), ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string aligned_within(const Table& table, std::ptrdiff_t width) {
  const std::vector<std::ptrdiff_t> widths = column_widths(table);
  std::string text;
  for (std::size_t first = 1, end = 1; first < widths.size(); first = end) {
    std::ptrdiff_t used = 2 + widths[0] + 2 + widths[end++];
    while (end < widths.size() && used + 2 + widths[end] <= width) used += 2 + widths[end++];
    Table block;
    for (const auto& row : table) {
      block.push_back({row.front()});
      for (std::size_t c = first; c < std::min(end, row.size()); ++c)
        block.back().push_back(row[c]);
    }
    text += aligned(block);
  }
  return text;
}

std::string csv_text(std::string_view text) {
  const bool is_formula = text.find_first_of("=+-@\t\r") == 0;
  std::string field = is_formula ? "'" : "";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field.find_first_of("\",;\t\r\n") == std::string::npos ? field : '"' + field + '"';
}

std::string csv_rows(const Table& table) {
  std::string text;
  for (const auto& row : table) text += fmt::format("{}\n", fmt::join(row, ","));
  return text;
}

std::string markup_text(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    if (letter == '<') {
      safe += "&lt;";
    } else if (letter == '>') {
      safe += "&gt;";
    } else if (letter == '&') {
      safe += "&amp;";
    } else if (letter == '"') {
      safe += "&quot;";
    } else {
      safe += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return safe;
}

std::string component_name(const Quantity& quantity, std::size_t component) {
  return quantity.is_vector ? quantity.name + '_' + "xyz"[component] : quantity.name;
}

std::string memory_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace splinefem::detail
