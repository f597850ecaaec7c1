#include <splinefem/solver/problem/places/region_plan.hpp>

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <set>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/places/material_regions.hpp>

namespace splinefem::detail {
namespace {

std::string over_key(std::size_t entry) { return fmt::format("material.region.{}.over", entry); }

/// The curves of all entries, in order.
struct AreaCurves {
  std::vector<PlaneCurve> curves;
  std::vector<std::size_t> entries;  ///< of each curve

  explicit AreaCurves(const std::vector<MaterialRegion>& regions) {
    for (std::size_t entry = 0; entry < regions.size(); ++entry) {
      std::ranges::copy(regions[entry].over, std::back_inserter(curves));
      entries.resize(curves.size(), entry);
    }
  }
};

Overlay unchanged(const Plan& plan) {
  Overlay overlay{plan, {}};
  for (int region = 0; region < std::ssize(plan.region_names); ++region) {
    overlay.regions.push_back({region, {}});
  }
  return overlay;
}

/// Takes out the curves of each entry that has a faulty one.
Overlay overlay_of(const Plan& plan, std::vector<MaterialRegion>& entries, Findings& findings) {
  const AreaCurves all(entries);
  if (all.curves.empty()) return unchanged(plan);
  try {
    return overlaid(plan, all.curves);
  } catch (const InputError&) {
    bool has_culprit = false;
    for (std::size_t entry = 0; entry < entries.size(); ++entry) {
      try {
        if (!entries[entry].over.empty()) overlaid(plan, entries[entry].over);
      } catch (const InputError& error) {
        findings.mistake(over_key(entry), error.what());
        entries[entry].over.clear();
        has_culprit = true;
      }
    }
    if (!has_culprit) throw;
  }
  return overlay_of(plan, entries, findings);
}

void report_curves_outside(const AreaCurves& all, const Overlay& overlay, const Coverage& coverage,
                           Findings& findings) {
  std::set<int> met;
  for (const Overlay::Region& region : overlay.regions) {
    met.insert(region.inside.begin(), region.inside.end());
  }
  std::set<std::size_t> reported;
  for (int k = 0; k < std::ssize(all.curves); ++k) {
    const std::size_t entry = all.entries[k];
    if (met.contains(k) || !reported.insert(entry).second) continue;
    const Bounds box = all.curves[k].bounds();
    const std::string& name = all.curves[k].name();
    const std::string cause = fmt::format("the area{} from {} to {} lies wholly outside the body",
                                          name.empty() ? "" : " " + excerpt(name),
                                          describe(box.lower, 2), describe(box.upper, 2));
    if (coverage.of_entry[entry].empty()) {
      findings.mistake(over_key(entry), "selects nothing: " + cause);
    } else {
      findings.warning(over_key(entry), cause);
    }
  }
}

/// `named` is what `on` selects, in the regions under the overlay.
Coverage coverage_of(const Overlay& overlay, const AreaCurves& all, const Coverage& named,
                     const Plan& given) {
  Coverage coverage{.of_entry = std::vector<std::vector<int>>(named.of_entry.size())};
  for (int region = 0; region < std::ssize(overlay.regions); ++region) {
    const auto& [base, inside] = overlay.regions[region];
    std::set<std::size_t> entries;
    for (const int curve : inside) entries.insert(all.entries[curve]);
    std::string name = given.region_names[base];
    if (!entries.empty()) {
      const std::string& own = all.curves[inside.back()].name();
      name = own.empty() ? fmt::format("material.region.{}", *entries.rbegin())
                         : "the region " + excerpt(own);
    } else if (!all.curves.empty()) {
      name = "the rest of " + name;
    }
    for (std::size_t entry = 0; entry < named.of_entry.size(); ++entry) {
      if (entries.contains(entry) || std::ranges::count(named.of_entry[entry], base) > 0) {
        coverage.of_entry[entry].push_back(region);
      }
    }
    coverage.regions.push_back(region);
    coverage.names.push_back(std::move(name));
  }
  return coverage;
}

}  // namespace

Plan plan_of_regions(Problem& problem, const Plan& given, Findings& findings) {
  const Overlay overlay = overlay_of(given, problem.regions, findings);
  const AreaCurves all(problem.regions);
  const Coverage named = coverage_on(problem.regions, given_geometry(problem).get(), findings);
  const Coverage coverage = coverage_of(overlay, all, named, given);
  report_curves_outside(all, overlay, coverage, findings);

  std::vector<int> bases;
  for (const Overlay::Region& region : overlay.regions) bases.push_back(region.base);
  const Material material =
      composed(renumbered(problem.material, bases), problem.regions, coverage, findings);
  const std::vector<int> classes =
      material_classes(material, rules_of(problem).keys, coverage.regions);
  std::vector<int> firsts;
  std::vector<std::string> names;
  for (const int region : coverage.regions) {
    if (classes[region] < std::ssize(firsts)) continue;
    firsts.push_back(region);
    names.push_back(coverage.names[region]);
  }

  Plan plan = merged(overlay.plan, classes);
  plan.region_names = names.size() == 1 ? std::vector<std::string>{"the body"} : std::move(names);
  problem.material = renumbered(material, firsts);
  problem.regions.clear();
  return plan;
}

}  // namespace splinefem::detail
