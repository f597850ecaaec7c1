#include <fstream>
#include <set>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/solver/problem/keys.hpp>
#include <splinefem/solver/problem/places/read_curves.hpp>
#include <splinefem/solver/problem/sections.hpp>
#include <splinefem/solver/problem/words.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using nlohmann::json;

namespace {

using Names = std::set<std::string>;
using Strings = std::vector<std::string>;

const std::filesystem::path docs = SPLINEFEM_SOURCE_DIR "/docs";

json schema() { return json::parse(std::ifstream(docs / "problem.schema.json")); }

/// The keys of every table at or below this one, and the words of every choice, by dotted path.
void collect(const json& node, const std::string& path, std::map<std::string, Names>& tables,
             std::map<std::string, Strings>& choices) {
  if (const std::string link = node.value("$ref", ""); link.starts_with("#/properties"))
    return collect(schema()[json::json_pointer(link.substr(1))], path, tables, choices);
  if (node.contains("items")) return collect(node["items"], path, tables, choices);
  if (node.contains("enum")) choices[path] = node["enum"].get<Strings>();
  if (!node.contains("properties")) return;
  for (const auto& member : node["properties"].items()) {
    tables[path].insert(member.key());
    collect(member.value(), dotted(path, member.key()), tables, choices);
  }
}

}  // namespace

TEST_CASE("the schema and the reader know the same keys and words") {
  std::map<std::string, Names> tables;
  std::map<std::string, Strings> choices;
  collect(schema(), "", tables, choices);
  collect(schema()["$defs"]["data"], "data", tables, choices);
  collect(schema()["$defs"]["curve_table"], "curve", tables, choices);

  std::map<std::string, Names> known{{"data", {data_keys().begin(), data_keys().end()}}};
  known["curve"] = {curve_table_keys().begin(), curve_table_keys().end()};
  for (const TableKeys& table : known_tables())
    known[table.path] = {table.keys.begin(), table.keys.end()};
  CHECK(tables == known);
  CHECK(choices["problem.equation"] == words_of<Equation>());
  CHECK(choices["problem.analysis"] == words_of<Analysis>());
  CHECK(choices["basis.type"] == words_of<BasisOptions::Type>());
  CHECK(choices["boundary.type"] == words_of<Boundary::Type>());
  CHECK(choices["solver.method"] == words_of<SolverOptions::Method>());
  CHECK(choices["solver.assembly"] == words_of<SolverOptions::Assembly>());
  CHECK(choices["output.cells"] == words_of<OutputOptions::Cells>());
  for (const std::string& shape : choices["geometry.shape"]) {
    CHECK_NOTHROW(parse_problem("problem.equation = 'poisson'\ngeometry.radii = [1, 2]",
                                "case.toml", {"geometry.shape=" + shape}));
  }
}

TEST_CASE("the reference names every key, and its file and overrides are sound") {
  const std::string page = read_text(docs / "problem-file.md") + read_text(docs / "slabs.md");
  for (const TableKeys& table : known_tables()) {
    for (const std::string& key : table.keys) {
      CAPTURE(key);
      CHECK((page.find(key + "`") != page.npos || page.find(key + "]") != page.npos ||
             page.find(key + " =") != page.npos));
    }
  }

  Strings overrides;
  for (std::string_view rest = page; !rest.empty();) {
    std::string_view line = take_line(rest);
    if (!line.starts_with("| `--set ")) continue;
    line.remove_prefix(line.find_first_not_of('\'', std::string_view("| `--set ").size()));
    overrides.emplace_back(line.substr(0, line.find_first_of("'`")));
  }
  const std::size_t start = page.find('\n', page.find("```toml"));
  const Problem problem =
      parse_problem(page.substr(start, page.find("```", start) - start), "page.toml", overrides);
  CHECK(problem.warnings.empty());
  CHECK(problem.material.thickness->constant() == 0.02);
  CHECK(problem.probes.size() == 2);
}
