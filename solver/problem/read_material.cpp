#include <fmt/core.h>
#include <algorithm>

#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/sections.hpp>
#include <splinefem/solver/problem/selection.hpp>

namespace splinefem::detail {
namespace {

/// A table of material keys, and the regions in which it holds.
struct Layer {
  Value table;
  std::vector<int> regions;
};

/// A scalar, or the nine entries of a matrix.
using Entries = std::vector<Field>;

std::optional<Entries> read_matrix(const Value& value) {
  const auto rows = value.list([](const Value& row) {
    return row.list([](const Value& entry) { return read_distribution(entry); });
  });
  if (!rows) return {};
  const auto has_three = [](const auto& list) { return list.size() == 3; };
  if (!has_three(*rows) || !std::ranges::all_of(*rows, has_three)) {
    return value.reject("must be one number, or a matrix of 3 rows of 3");
  }
  RigidityMatrix matrix;
  for (int k = 0; k < 9; ++k) matrix[k / 3][k % 3] = (*rows)[k / 3][k % 3];
  try {
    matrix[0][0] = matrix[0][0] * rigidity_check(matrix, value.label());
  } catch (const InputError& error) {
    return value.reject(std::string(error.what()).substr(value.label().size() + 2));
  }
  Entries entries;
  for (const auto& row : matrix) entries.insert(entries.end(), row.begin(), row.end());
  return entries;
}

std::optional<Entries> read_entries(const Value& value, const MaterialKey& key) {
  if (key.name == "rigidity" && value.is(Entry::Kind::list)) return read_matrix(value);
  const std::optional<Field> field = read_distribution(value, key.range);
  if (!field) return {};
  return Entries{*field};
}

void warn_if_also_a_subdomain(const Value& item, const Domain& domain,
                              const std::vector<int>& regions) {
  const auto* patches = std::get_if<MultiPatch>(&domain);
  if (!patches) return;
  for (const Group& group : patches->region_groups()) {
    if (item.text() != std::to_string(group.number) || group.members == regions) continue;
    item.warn(
        fmt::format("means patch {0}; for the subdomain, write \"subdomain {0}\"", group.number));
  }
}

std::vector<Layer> read_layers(const Value& material, const Domain* domain) {
  std::vector<Layer> layers;
  for (const Value& table : material["region"].items()) {
    Layer& layer = layers.emplace_back(Layer{table, {}});
    const Value on = table["on"].required("name the patches or subdomains");
    if (on && on.items().empty()) on.reject("selects nothing");
    for (const Value& item : on.items()) {
      const std::optional<std::string> name = item.text();
      if (!name || !domain) continue;
      if (const auto regions = item.attempt([&] { return regions_named(*domain, *name); })) {
        layer.regions.insert(layer.regions.end(), regions->begin(), regions->end());
        warn_if_also_a_subdomain(item, *domain, *regions);
      }
    }
  }
  return layers;
}

/// One key over the whole domain: its value in [material] or its default, overlaid by each region
/// that gives it.
std::optional<Entries> composed(const MaterialKey& key, const Value& material,
                                const std::vector<Layer>& layers, const Domain* domain) {
  const Value base = material[key.name];
  std::optional<Entries> all = read_entries(base, key);
  if (const std::optional<Field> standard = key.get(Material{}); standard && !all) {
    all = Entries{*standard};
  }
  std::vector<int> bare = all || !domain ? std::vector<int>{} : regions_of(*domain);
  for (const Layer& layer : layers) {
    const Value value = layer.table[key.name];
    if (!value) continue;
    const std::optional<Entries> own = read_entries(value, key);
    if (!own || layer.regions.empty()) {
      base.fail();
      continue;
    }
    if (!all) all = Entries(own->size(), std::numeric_limits<double>::quiet_NaN());
    if (all->size() != own->size()) {
      value.reject("must be a matrix in every region, or in none");
      continue;
    }
    const Field inside = region_indicator(layer.regions);
    for (std::size_t k = 0; k < own->size(); ++k) (*all)[k] = select(inside, (*own)[k], (*all)[k]);
    std::erase_if(bare, [&](int region) { return std::ranges::count(layer.regions, region) > 0; });
  }
  if (all && !bare.empty()) {
    base.reject("is given for some regions, but is missing for " +
                describe_region(*domain, bare[0]));
  }
  return all;
}

}  // namespace

Material read_material(const Value& material, const Domain* domain) {
  const std::vector<Layer> layers = read_layers(material, domain);
  Material result;
  for (const MaterialKey& key : material_keys()) {
    const std::optional<Entries> entries = composed(key, material, layers, domain);
    if (!entries) continue;
    if (entries->size() == 1) {
      key.set(result, entries->front());
    } else {
      result.rigidity_matrix.emplace();
      for (int k = 0; k < 9; ++k) (*result.rigidity_matrix)[k / 3][k % 3] = (*entries)[k];
    }
  }
  return result;
}

}  // namespace splinefem::detail
