#include <splinefem/solver/output/csv_files.hpp>

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/text.hpp>

namespace splinefem::detail {
namespace {

std::string value_cell(const Quantity& quantity, std::size_t component) {
  return fmt::to_string(quantity.components[component]);
}

std::string error_cell(const Quantity& quantity, std::size_t component) {
  if (component >= quantity.errors.size() || !quantity.singularity.empty()) return {};
  return fmt::to_string(quantity.errors[component]);
}

/// "PREFIX_NAME.csv", with nothing in NAME that means something in a path.
std::string file_name(const char* prefix, std::string name, std::set<std::string>& taken) {
  constexpr std::size_t longest = 200;
  name.resize(std::min(name.size(), longest));
  const auto is_unsafe = [](unsigned char letter) {
    return letter <= ' ' || std::string_view("/\\:*?\"<>|").find(letter) != std::string_view::npos;
  };
  std::ranges::replace_if(name, is_unsafe, '_');
  name = fmt::format("{}_{}", prefix, name);
  while (!taken.insert(name).second) name += '_';
  return name + ".csv";
}

Table line_table(const LineResult& line, const Point& from, int dimension, bool with_errors) {
  Table table{{"distance"}};
  for (int k = 0; k < dimension; ++k) table[0].emplace_back(1, "xyz"[k]);
  for (const ProbeResult& point : line.points) {
    std::vector<std::string> row{fmt::to_string(distance(from, point.at))};
    for (int k = 0; k < dimension; ++k) row.push_back(fmt::to_string(point.at[k]));
    const auto add_columns = [&](const char* suffix, const auto& cell) {
      for (const Quantity& quantity : point.quantities) {
        for (std::size_t c = 0; c < quantity.components.size(); ++c) {
          row.push_back(cell(quantity, c));
          if (table.size() == 1) table[0].push_back(component_name(quantity, c) + suffix);
        }
      }
    };
    add_columns("", value_cell);
    if (with_errors) add_columns("_error", error_cell);
    table.push_back(std::move(row));
  }
  return table;
}

Table wall_table(const Results& results, const std::string& support) {
  Table table{{"distance", "x", "y", "force", "wall"}};
  int number = 0;
  for (const WallResult& wall : results.walls) {
    if (wall.name != support) continue;
    ++number;
    for (const auto& [along, at, force] : wall.samples)
      table.push_back({fmt::to_string(along), fmt::to_string(at[0]), fmt::to_string(at[1]),
                       fmt::to_string(force), fmt::to_string(number)});
  }
  return table;
}

template <class Make>
std::string in_each_scenario(const Results& results, const Make& make) {
  if (results.cases.empty()) return csv_rows(make(results));
  Table all;
  const auto add = [&](const Results& one) {
    Table own = make(one);
    for (std::size_t row = all.empty() ? 0 : 1; row < own.size(); ++row) {
      own[row].insert(own[row].begin(), row == 0 ? "case" : csv_text(one.name));
      all.push_back(std::move(own[row]));
    }
  };
  std::ranges::for_each(results.cases, add);
  std::ranges::for_each(results.combinations, add);
  add(results.envelope->max);
  add(results.envelope->min);
  return csv_rows(all);
}

}  // namespace

std::vector<std::pair<std::string, std::string>> csv_files(const Problem& problem,
                                                           const Results& results) {
  std::vector<std::pair<std::string, std::string>> files;
  std::set<std::string> taken, supports;
  const Results& first = results.cases.empty() ? results : results.cases.front();
  for (std::size_t n = 0; n < first.lines.size(); ++n) {
    files.emplace_back(file_name("line", first.lines[n].name, taken),
                       in_each_scenario(results, [&](const Results& one) {
                         return line_table(one.lines[n], problem.lines.at(n).from,
                                           results.dimension, results.accuracy.has_value());
                       }));
  }
  for (const WallResult& wall : first.walls) {
    if (!supports.insert(wall.name).second) continue;
    files.emplace_back(
        file_name("support", wall.name, taken),
        in_each_scenario(results, [&](const Results& one) { return wall_table(one, wall.name); }));
  }
  return files;
}

std::string line_csv(const LineResult& line, const Point& from, int dimension, bool with_errors) {
  return csv_rows(line_table(line, from, dimension, with_errors));
}

}  // namespace splinefem::detail
