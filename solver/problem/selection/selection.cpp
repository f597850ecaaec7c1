#include <splinefem/solver/problem/selection/selection.hpp>

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/formula/spelling.hpp>

namespace splinefem::detail {
namespace {

using Members = std::vector<int>;

template <class Matches>
std::optional<Members> members_where(const std::vector<Group>& groups, const Matches& matches) {
  std::optional<Members> members;
  for (const Group& group : groups) {
    if (!matches(group)) continue;
    if (!members) members.emplace();
    members->insert(members->end(), group.members.begin(), group.members.end());
  }
  return members;
}

/// By number, by exact name, or else by a spelling that fits one name only.
std::optional<Members> group_members(const std::vector<Group>& groups, const std::string& name) {
  if (trimmed(name).empty()) return {};
  const std::optional<int> number = as_number(name);
  auto numbered = members_where(groups, [&](const Group& group) { return group.number == number; });
  auto named = members_where(groups, [&](const Group& group) { return group.name == name; });
  if (numbered && named && numbered != named) {
    throw InputError(excerpt(name) + " is the number of one group and the name of another");
  }
  if (numbered || named) return numbered ? numbered : named;

  std::set<std::string> spellings;
  auto alike = members_where(groups, [&](const Group& group) {
    if (plain_spelling(group.name) != plain_spelling(name)) return false;
    spellings.insert(group.name);
    return true;
  });
  return spellings.size() == 1 ? alike : std::nullopt;
}

/// Why a group of this dimension holds nothing of use, if so.
std::optional<std::string> idleness(const Geometry& geometry, int dimension,
                                    const std::string& name) {
  for (const auto& idle : geometry.idle_groups()) {
    if (idle.dimension == dimension && group_members({{idle.name, idle.number, {}}}, name)) {
      return idle.cause;
    }
  }
  return {};
}

/// Why a name that is not among `groups` may have been given, if the domain shows it.
std::string likely_cause(const Geometry& geometry, const std::vector<Group>& groups,
                         const std::string& name) {
  if (!is_ascii(name) && !std::ranges::all_of(groups, is_ascii, &Group::name)) {
    return "; if these look garbled, a file has an encoding that is not read, so save it as UTF-8";
  }
  if (const auto point = idleness(geometry, 0, name)) return "; that " + *point;
  const Vocabulary words = geometry.vocabulary();
  const std::vector<Group>& boundaries = geometry.boundary_groups();
  const std::vector<Group>& regions = geometry.region_groups();
  if (!words.no_groups.empty() && boundaries.empty() && regions.empty()) {
    return "; " + words.no_groups;
  }
  if (!words.region_group.empty() && group_members(regions, name)) {
    return "; that is a " + words.region_group;
  }
  if (!words.boundary_group.empty() && group_members(boundaries, name)) {
    return "; that is a " + words.boundary_group;
  }
  return "";
}

/// `labels` are the ways to select that need no group.
[[noreturn]] void reject_name(const Geometry& geometry, const std::string& what,
                              const std::string& name, const std::vector<Group>& groups,
                              const std::string& labels) {
  std::vector<std::string> names{"all"};
  std::vector<std::string> shown{"all"};
  for (const Group& group : groups) {
    names.push_back(group.name);
    const std::string number = std::to_string(group.number);
    shown.push_back(group.name.empty()  ? number
                    : group.number == 0 ? group.name
                                        : fmt::format("{} ({})", group.name, number));
  }
  throw InputError(fmt::format("there is no {} {}; there are {}{}{}{}", what, excerpt(name),
                               listed(shown), labels.empty() ? "" : ", and " + labels,
                               suggestion(name, names), likely_cause(geometry, groups, name)));
}

}  // namespace

std::vector<int> pieces_named(const Geometry& geometry, const std::string& name) {
  if (plain_spelling(name) == "all") {
    Members all(geometry.piece_count());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
  if (std::optional<Members> members = group_members(geometry.boundary_groups(), name)) {
    if (members->empty()) {
      const std::optional<std::string> cause = idleness(geometry, 1, name);
      throw InputError(excerpt(name) + " holds no part of the boundary" +
                       (cause ? ", as it " + *cause : ""));
    }
    return *std::move(members);
  }
  if (const std::optional<int> piece = geometry.piece_labelled(name)) return {*piece};
  reject_name(geometry, "boundary", name, geometry.boundary_groups(),
              geometry.vocabulary().piece_labels);
}

std::string name_without_label(const Geometry& geometry, const std::string& name) {
  const std::optional<int> piece = geometry.piece_labelled(name);
  for (const Group& group : geometry.boundary_groups()) {
    if (group.number > 0 && group.members.size() == 1 && group.members[0] == piece) {
      return std::to_string(group.number);
    }
  }
  return name;
}

std::vector<int> regions_named(const Geometry& geometry, const std::string& name) {
  if (plain_spelling(name) == "all") return geometry.regions();
  if (const std::optional<int> region = geometry.region_labelled(name)) return {*region};
  const Vocabulary words = geometry.vocabulary();
  std::vector<Group> groups = geometry.region_groups();
  if (!words.group_prefix.empty()) {
    // A number is a label, so a group goes by its name, or by such as "subdomain NUMBER".
    for (Group& group : groups) {
      const std::string numbered =
          fmt::format("{} {}", words.group_prefix, std::exchange(group.number, 0));
      if (plain_spelling(name) == plain_spelling(numbered)) return group.members;
      if (group.name.empty()) group.name = numbered;
    }
  }
  if (std::optional<Members> members = group_members(groups, name)) return *std::move(members);
  reject_name(geometry, "region", name, groups, words.region_labels);
}

bool is_group_name(const std::vector<Group>& groups, const std::string& name) {
  try {
    return group_members(groups, name).has_value();
  } catch (const InputError&) {
    return true;  // of two, as its use will tell
  }
}

std::string why_region_is_empty(const Geometry& geometry, const std::string& name) {
  return excerpt(name) + " selects nothing, as it " +
         idleness(geometry, 2, name).value_or("is empty");
}

}  // namespace splinefem::detail
