#include <splinefem/solver/problem/keys.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/material_keys.hpp>

namespace splinefem::detail {
namespace {

using Kind = Entry::Kind;

std::vector<std::string> material_keys_and(const std::vector<std::string>& others) {
  std::vector<std::string> keys;
  for (const MaterialKey& key : material_keys()) keys.push_back(key.name);
  keys.insert(keys.end(), others.begin(), others.end());
  return keys;
}

const TableKeys* table_at(const std::string& path) {
  const auto found = std::ranges::find(known_tables(), path, &TableKeys::path);
  return found == known_tables().end() ? nullptr : &*found;
}

bool takes(const std::vector<std::string>& keys, const std::string& key) {
  return std::ranges::find(keys, key) != keys.end();
}

std::string header(const TableKeys& table) {
  if (table.path.empty()) return "the top of the file, before any table";
  return table.is_repeated ? "[[" + table.path + "]]" : "[" + table.path + "]";
}

void make_list_if_repeated(Entry& entry, const TableKeys* table) {
  if (!table || !table->is_repeated || entry.kind != Kind::table) return;
  Entry list{.kind = Kind::list, .line = entry.line, .name = entry.name};
  list.items.push_back(std::move(entry));
  entry = std::move(list);
}

void tidy(Entry& entry, const std::string& path, const std::string& file, Findings& findings) {
  if (entry.kind == Kind::list) {
    for (Entry& item : entry.items) tidy(item, path, file, findings);
  }
  if (entry.kind != Kind::table) return;
  std::vector<Entry> members;
  std::map<std::string, std::size_t> index_of_name;
  for (Entry& member : entry.items) {
    member.name = tidy_key(path, member.name);
    const std::string key = dotted(path, member.name);
    make_list_if_repeated(member, table_at(key));
    const auto [index, is_new] = index_of_name.emplace(member.name, members.size());
    if (is_new) {
      members.push_back(std::move(member));
      continue;
    }
    Entry& first = members[index->second];
    if (first.kind == member.kind && (table_at(key) || key == "parameters")) {
      std::ranges::move(member.items, std::back_inserter(first.items));
      std::ranges::stable_sort(first.items, {}, &Entry::line);
    } else {
      findings.stray_mistake(fmt::format("{}: {}: is given twice; the other is at {}",
                                         member.place(file), key, first.place(file)));
    }
  }
  entry.items = std::move(members);
  for (Entry& member : entry.items) tidy(member, dotted(path, member.name), file, findings);
}

class Survey {
 public:
  Survey(const std::string& file, Places& places, Findings& findings)
      : file_(file), places_(places), findings_(findings) {}

  /// `path` is `key` without its indices.
  void visit(const Entry& entry, const std::string& key, const std::string& path) {
    places_[key] = entry.place(file_);
    if (entry.kind == Kind::broken) return findings_.fail(key);
    const TableKeys* table = table_at(path);
    if (!table) return;
    if (!table->is_repeated || entry.kind != Kind::list) return visit_table(entry, key, *table);
    for (std::size_t k = 0; k < entry.items.size(); ++k) {
      visit_table(entry.items[k], dotted(key, std::to_string(k)), *table);
    }
  }

 private:
  void visit_table(const Entry& entry, const std::string& key, const TableKeys& table) {
    places_[key] = entry.place(file_);
    if (entry.kind != Kind::table) {
      return findings_.mistake(key, fmt::format("must be a table, written {}, with the keys {}",
                                                header(table), listed(table.keys)));
    }
    for (const Entry& member : entry.items) {
      const std::string member_key = dotted(key, member.name);
      if (takes(table.keys, member.name)) {
        visit(member, member_key, dotted(table.path, member.name));
      } else {
        findings_.stray_mistake(fmt::format("{}: {}: {}", member.place(file_), member_key,
                                            unknown_key(member.name, table.keys)));
      }
    }
  }

  const std::string& file_;
  Places& places_;
  Findings& findings_;
};

}  // namespace

const std::vector<TableKeys>& known_tables() {
  static const std::vector<TableKeys> tables{
      {"",
       false,
       {"title", "parameters", "problem", "geometry", "basis", "material", "load", "case",
        "combination", "support", "beam", "hinge", "mass", "boundary", "exact", "probe", "line",
        "solver", "output"}},
      {"problem", false, {"equation", "analysis", "count"}},
      {"geometry",
       false,
       {"shape", "file", "patch", "size", "origin", "radius", "centre", "radii", "angle", "outline",
        "holes", "scale", "tolerance"}},
      {"geometry.patch",
       true,
       {"degree", "knots", "points", "weights", "left", "right", "bottom", "top"}},
      {"basis", false, {"type", "degree", "subdivisions", "continuity", "accuracy", "max_dofs"}},
      {"material", false, material_keys_and({"foundation_lifts", "region"})},
      {"material.region", true, material_keys_and({"on", "over"})},
      {"load",
       false,
       {"source", "pressure", "gravity", "point", "line", "area", "temperature_difference",
        "membrane"}},
      {"load.point", true, {"at", "force"}},
      {"load.line", true, {"along", "force", "source"}},
      {"load.area", true, {"over", "pressure", "source"}},
      {"case",
       true,
       {"name", "source", "pressure", "gravity", "point", "line", "area",
        "temperature_difference"}},
      {"case.point", true, {"at", "force"}},
      {"case.line", true, {"along", "force", "source"}},
      {"case.area", true, {"over", "pressure", "source"}},
      {"combination", true, {"name", "factors"}},
      {"support",
       true,
       {"at", "along", "over", "name", "stiffness", "rotational_stiffness", "value", "lifts",
        "case"}},
      {"beam", true, {"along", "name", "bending", "torsion", "mass", "axial"}},
      {"hinge", true, {"along"}},
      {"mass", true, {"at", "mass"}},
      {"boundary",
       true,
       {"on", "where", "along", "type", "value", "slope", "coefficient", "force", "moment",
        "stiffness", "rotational_stiffness", "lifts", "case"}},
      {"exact", false, {"solution"}},
      {"probe", true, {"name", "at"}},
      {"line", true, {"name", "from", "to", "points"}},
      {"solver", false, {"method", "tolerance", "assembly", "estimate"}},
      {"output", false, {"vtk", "cells", "matrices"}},
  };
  return tables;
}

const std::vector<std::string>& data_keys() {
  static const std::vector<std::string> keys{"file", "degree", "spans", "outside"};
  return keys;
}

std::string dotted(const std::string& table, std::string_view member) {
  return table.empty() ? std::string(member) : fmt::format("{}.{}", table, member);
}

std::string tidy_key(const std::string& table, std::string_view key) {
  if (table == "parameters" || table == "combination.factors") return std::string(key);
  const std::string plain = plain_spelling(key);
  return plain == "center" ? "centre" : plain;
}

void tidy_keys(Entry& document, const std::string& file, Findings& findings) {
  tidy(document, "", file, findings);
}

void survey_keys(const Entry& document, const std::string& file, Places& places,
                 Findings& findings) {
  Survey(file, places, findings).visit(document, "", "");
}

std::string unknown_key(const std::string& key, const std::vector<std::string>& known) {
  std::vector<std::string> homes;
  for (const TableKeys& table : known_tables()) {
    if (takes(table.keys, key)) homes.push_back(header(table));
  }
  const std::string nearest = suggestion(key, known);
  if (!nearest.empty()) return "unknown key" + nearest;
  if (!homes.empty()) return "unknown key here; it can be in " + listed(homes);
  return "unknown key; the keys here are " + listed(known);
}

}  // namespace splinefem::detail
