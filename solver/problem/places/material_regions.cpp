#include <splinefem/solver/problem/places/material_regions.hpp>

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <set>

#include <splinefem/assembly/expression/node.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/selection/selection.hpp>

namespace splinefem::detail {
namespace {

std::string entry_key(std::size_t entry) { return fmt::format("material.region.{}", entry); }

void warn_if_also_a_subdomain(const std::string& key, const std::string& name,
                              const Geometry& geometry, const std::vector<int>& regions,
                              Findings& findings) {
  const std::string prefix = geometry.vocabulary().group_prefix;
  if (prefix.empty()) return;
  for (const Group& group : geometry.region_groups()) {
    if (name != std::to_string(group.number) || group.members == regions) continue;
    findings.warning(key,
                     fmt::format("means {0}; for the {1}, write \"{1} {2}\"",
                                 geometry.describe_region(group.number - 1), prefix, group.number));
  }
}

std::vector<int> regions_on(const std::vector<std::string>& names, const Geometry& geometry,
                            const std::string& list_key, Findings& findings) {
  std::vector<int> all;
  std::vector<std::pair<std::string, std::string>> empty;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string key = names.size() == 1 ? list_key : fmt::format("{}.{}", list_key, k);
    try {
      const std::vector<int> regions = regions_named(geometry, names[k]);
      if (regions.empty()) empty.emplace_back(key, why_region_is_empty(geometry, names[k]));
      all.insert(all.end(), regions.begin(), regions.end());
      warn_if_also_a_subdomain(key, names[k], geometry, regions, findings);
    } catch (const InputError& error) {
      findings.mistake(key, error.what());
    }
  }
  for (const auto& [key, cause] : empty) {
    if (all.empty()) {
      findings.mistake(key, cause);
    } else {
      findings.warning(key, cause);
    }
  }
  return all;
}

/// Turns a number beside a matrix into a matrix, if the key allows. Returns whether the two agree.
bool match_sizes(const MaterialKey& key, FieldMatrix& a, FieldMatrix& b) {
  if (a.size() == b.size()) return true;
  if (a.size() > b.size()) return match_sizes(key, b, a);
  if (a.size() != 1 || key.matrix_form()->rows != 0) return false;
  a = isotropic_matrix(static_cast<int>(b.size()), a[0][0]);
  return true;
}

void warn_of_overridden(const MaterialKey& key, const std::vector<MaterialRegion>& entries,
                        const Coverage& coverage, Findings& findings) {
  std::set<int> covered;
  for (std::size_t entry = entries.size(); entry-- > 0;) {
    const std::vector<int>& regions = coverage.of_entry[entry];
    if (!key.entries(entries[entry]) || regions.empty()) continue;
    const std::size_t before = covered.size();
    covered.insert(regions.begin(), regions.end());
    if (covered.size() > before) continue;
    findings.warning(entry_key(entry) + "." + key.name,
                     "has no effect, as later entries override it in all that this one selects");
  }
}

/// Lays a value over `all` in some regions, and returns what is wrong with it, if anything.
std::optional<std::string> lay_over(const MaterialKey& key, FieldMatrix own,
                                    const std::vector<int>& regions, FieldMatrix& all) {
  const bool is_number = own.size() == 1 && own[0].size() == 1;
  if (auto cause = is_number ? std::nullopt : key.matrix_form()->misfit(own, 0)) return cause;
  if (all.empty()) {
    all = isotropic_matrix(static_cast<int>(own.size()), std::numeric_limits<double>::quiet_NaN());
  }
  if (!match_sizes(key, all, own)) return "must be a matrix in every region, or in none";
  const Field inside = region_indicator(regions);
  for (std::size_t i = 0; i < own.size(); ++i) {
    for (std::size_t j = 0; j < std::min(own.size(), all[i].size()); ++j) {
      all[i][j] = select(inside, own[i][j], all[i][j]);
    }
  }
  return {};
}

void compose(const MaterialKey& key, const std::vector<MaterialRegion>& entries,
             const Coverage& coverage, Material& material, Findings& findings) {
  const std::string base_key = "material." + key.name;
  const std::optional<FieldMatrix> base = key.entries(material);
  FieldMatrix all = base.value_or(FieldMatrix{});
  std::set<int> covered;
  for (std::size_t entry = 0; entry < entries.size(); ++entry) {
    const std::string own_key = entry_key(entry) + "." + key.name;
    const std::optional<FieldMatrix> own = key.entries(entries[entry]);
    const std::vector<int>& regions = coverage.of_entry[entry];
    if (findings.failed(own_key) || (own && regions.empty())) {
      findings.fail(base_key);
    } else if (own) {
      if (const auto cause = lay_over(key, *own, regions, all)) findings.mistake(own_key, *cause);
      covered.insert(regions.begin(), regions.end());
    }
  }
  if (covered.empty() || all.empty()) return;
  key.set_entries(material, all);
  for (std::size_t k = 0; k < coverage.regions.size() && !base; ++k) {
    if (covered.contains(coverage.regions[k])) continue;
    return findings.mistake(base_key,
                            "is given for some regions, but is missing for " + coverage.names[k]);
  }
}

}  // namespace

Coverage coverage_on(const std::vector<MaterialRegion>& entries, const Geometry* geometry,
                     Findings& findings) {
  Coverage coverage{.of_entry = std::vector<std::vector<int>>(entries.size())};
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const std::string key = entry_key(k);
    if (entries[k].on.empty() && entries[k].over.empty() && !findings.failed(key + ".over")) {
      findings.mistake(key + ".on",
                       "is missing; name the patches or subdomains, or give a curve in `over`");
    }
    if (geometry)
      coverage.of_entry[k] = regions_on(entries[k].on, *geometry, key + ".on", findings);
  }
  if (geometry) coverage.regions = geometry->regions();
  for (const int region : coverage.regions) {
    coverage.names.push_back(geometry->describe_region(region));
  }
  return coverage;
}

Material composed(Material material, const std::vector<MaterialRegion>& entries,
                  const Coverage& coverage, Findings& findings) {
  for (const MaterialKey& key : material_keys()) {
    warn_of_overridden(key, entries, coverage, findings);
    compose(key, entries, coverage, material, findings);
  }
  return material;
}

Material renumbered(Material material, const std::vector<int>& old_regions) {
  for (const MaterialKey& key : material_keys()) {
    if (const auto field = key.get(material)) key.set(material, renumbered(*field, old_regions));
  }
  for (const MatrixKey& key : matrix_keys()) {
    std::optional<FieldMatrix> matrix = key.get(material);
    if (!matrix) continue;
    for (std::vector<Field>& row : *matrix) {
      for (Field& entry : row) entry = renumbered(entry, old_regions);
    }
    key.set(material, *matrix);
  }
  return material;
}

std::vector<int> material_classes(const Material& material, const std::vector<std::string>& keys,
                                  const std::vector<int>& regions) {
  std::vector<Field> fields;
  for (const MaterialKey& key : material_keys()) {
    if (std::ranges::count(keys, "material." + key.name) == 0) continue;
    for (const std::vector<Field>& row : key.entries(material).value_or(FieldMatrix{})) {
      fields.insert(fields.end(), row.begin(), row.end());
    }
  }
  std::vector<Field> local;
  for (const int region : regions) {
    for (const Field& field : fields) local.push_back(restricted(field, region));
  }
  // Fields that are alike share their step of the graph.
  const FieldGraph graph(local);
  std::map<std::vector<int>, int> numbers;
  std::vector<int> classes;
  for (std::ptrdiff_t k = 0; k < std::ssize(regions); ++k) {
    const auto first = graph.results.begin() + k * std::ssize(fields);
    const std::vector<int> steps(first, first + std::ssize(fields));
    classes.push_back(numbers.emplace(steps, std::ssize(numbers)).first->second);
  }
  return classes;
}

}  // namespace splinefem::detail
