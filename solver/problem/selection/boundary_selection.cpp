#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/selection/chords.hpp>
#include <splinefem/solver/problem/selection/inner_walls.hpp>
#include <splinefem/solver/problem/selection/selection.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// A share of a side that is too large to be the corner of a neighbour that `where` meant.
constexpr double notable_share = 0.1;

/// One `where`, on a domain that is the given one or was cut from it.
class WhereSelection {
 public:
  WhereSelection(const Field& formula, const Geometry& given, const Geometry& domain)
      : condition_(formula, domain.bounds()),
        given_(given),
        domain_(domain),
        chords_(judge_chords(condition_, given)) {
    if (!chords_.empty()) parents_ = parent_edges(given.polygon(), domain.polygon());
    for (int piece = 0; piece < domain.piece_count(); ++piece) {
      const std::vector<Site> sites = domain.sites_on(piece);
      const double share =
          static_cast<double>(condition_.count(sites)) / static_cast<double>(sites.size());
      const Chord chord = chords_.empty() ? Chord::none : chords_[parents_[piece]];
      if (chord == Chord::selected || (share == 1 && chord != Chord::excluded)) {
        pieces_.push_back(piece);
      } else if (share > notable_share && domain.polygon().empty()) {
        partial_.push_back(piece);
      }
    }
  }

  const std::vector<int>& pieces() const { return pieces_; }

  /// Says where the condition holds without effect, and fails if that is everywhere.
  void report(const std::string& key, Findings& findings) {
    for (const int piece : partial_) findings.warning(key, partial_note(piece));
    if (const auto doubt = std::ranges::find(chords_, Chord::doubtful); doubt != chords_.end()) {
      const std::vector<Site> sites = given_.sites_on(static_cast<int>(doubt - chords_.begin()));
      findings.warning(key,
                       fmt::format("holds at just the ends of the long edge through {}, which is "
                                   "taken for a straight side and not selected",
                                   describe(sites[sites.size() / 2].position, 2)));
    }
    const std::optional<std::string> wall =
        find_inner_wall(condition_, chords_.empty() ? domain_ : given_, on_given());
    const std::string rule = "but conditions apply on the boundary only";
    if (pieces_.empty()) {
      const std::string cause =
          wall ? fmt::format("selects nothing: it holds {}, {}", *wall, rule)
               : "selects nothing, as it holds throughout no " + domain_.vocabulary().piece;
      findings.mistake(key, partial_.empty() ? cause : cause + ". It " + partial_note(partial_[0]));
    } else if (wall) {
      findings.warning(key,
                       fmt::format("also holds {}, {}: nothing is imposed there", *wall, rule));
    }
  }

 private:
  std::string partial_note(int piece) const {
    const std::vector<Site> sites = domain_.sites_on(piece);
    const std::string label = domain_.piece_label(piece);
    return fmt::format("holds on only a part of {}, which is therefore not selected{}",
                       label.empty()
                           ? "the side through " + describe(sites[sites.size() / 2].position, 2)
                           : "side " + label,
                       domain_.dimension() == 2 ? "; `along` can select a part" : "");
  }

  /// In the pieces of the given mesh, if there is one.
  SelectedPieces on_given() const {
    SelectedPieces selected;
    std::set<int> distinct;
    const PolygonalBoundary polygon = domain_.polygon();
    for (const int piece : pieces_) {
      distinct.insert(parents_.empty() ? piece : parents_[piece]);
      if (polygon.empty()) continue;
      const auto [from, to] = polygon.ends(piece);
      const double length = distance(from, to);
      if (selected.shortest == 0 || length < selected.shortest) selected.shortest = length;
    }
    selected.all.assign(distinct.begin(), distinct.end());
    for (int piece = 0; piece < std::ssize(chords_); ++piece) {
      if (chords_[piece] == Chord::selected) selected.chords.push_back(piece);
    }
    return selected;
  }

  Condition condition_;
  const Geometry& given_;
  const Geometry& domain_;
  std::vector<Chord> chords_;  ///< for each edge of a given mesh
  std::vector<int> parents_;   ///< the given edge of each piece
  std::vector<int> pieces_;
  std::vector<int> partial_;
};

std::vector<int> pieces_where(const Field& formula, const Geometry& given, const Geometry& domain,
                              const std::string& key, Findings& findings) {
  WhereSelection selection(formula, given, domain);
  selection.report(key, findings);
  return selection.pieces();
}

std::vector<int> pieces_on(const std::vector<std::string>& names, const Geometry& given,
                           const Geometry& domain, const std::string& key, Findings& findings) {
  const bool lost_labels = given.vocabulary().piece_labels != domain.vocabulary().piece_labels;
  std::vector<int> pieces;
  for (std::size_t k = 0; k < names.size(); ++k) {
    bool was_given = false;
    try {
      const std::string name = lost_labels ? name_without_label(given, names[k]) : names[k];
      // Only the domain as given knows why a name selects nothing.
      was_given = !lost_labels && !pieces_named(given, name).empty();
      std::ranges::copy(pieces_named(domain, name), std::back_inserter(pieces));
    } catch (const InputError& error) {
      if (was_given) continue;  // its edges went with the slivers
      findings.mistake(names.size() == 1 ? key : fmt::format("{}.{}", key, k), error.what());
    }
  }
  return pieces;
}

/// Selects among the pieces of a meshed domain, or of a cut problem's plan.
class Selector {
 public:
  Selector(const Problem& problem, const Domain& meshed, Findings& findings)
      : layout_(layout_of(problem)),
        given_(geometry_of(problem.domain)),
        domain_(layout_->outline ? geometry_of(*layout_->outline) : geometry_of(meshed)),
        findings_(findings) {}

  int piece_count() const { return domain_->piece_count(); }

  std::vector<int> on(const std::vector<std::string>& names, const std::string& key) const {
    return pieces_on(names, layout_->outline ? *domain_ : *given_, *domain_, key, findings_);
  }

  std::vector<int> where(const Field& formula, const std::string& key) const {
    if (layout_->mesh_edges.empty()) {
      return pieces_where(formula, layout_->outline ? *domain_ : *given_, *domain_, key, findings_);
    }
    return parts_of(pieces_where(formula, *given_, *given_, key, findings_), layout_->mesh_edges);
  }

  std::vector<int> along(int entry, const std::string& key) const {
    const std::vector<int>& pieces = layout_->along[entry];
    if (layout_->outline || domain_->polygon().empty()) return pieces;
    if (!given_->polygon().empty()) {
      return parts_of(pieces, parent_edges(given_->polygon(), domain_->polygon()));
    }
    std::vector<std::string> labels;
    labels.reserve(pieces.size());
    for (const int piece : pieces) labels.push_back(given_->piece_label(piece));
    return on(labels, key);
  }

 private:
  /// `edges` ascend.
  static std::vector<int> parts_of(const std::vector<int>& edges, const std::vector<int>& parents) {
    std::vector<int> parts;
    for (int piece = 0; piece < std::ssize(parents); ++piece) {
      if (std::ranges::binary_search(edges, parents[piece])) parts.push_back(piece);
    }
    return parts;
  }

  std::shared_ptr<const CurveLayout> layout_;
  std::unique_ptr<Geometry> given_;
  std::unique_ptr<Geometry> domain_;
  Findings& findings_;
};

/// Whether the entry has just one way to select, and that has not failed.
bool can_select(const Boundary& boundary, const std::string& key, Findings& findings) {
  for (const char* member : {".on", ".where", ".along"}) {
    if (findings.failed(key + member)) return false;
  }
  std::vector<std::string> given;
  if (!boundary.on.empty()) given.emplace_back("on");
  if (boundary.where) given.emplace_back("where");
  if (!boundary.along.empty()) given.emplace_back("along");
  if (given.empty()) findings.mistake(key + ".on", "is missing or empty; give on, where or along");
  if (given.size() > 1) {
    findings.mistake(key + "." + given[0], "clashes with " + given[1] + "; give one of them");
  }
  return given.size() == 1;
}

/// The entry that holds on each piece of `meshed`, or -1. One that names a case overrides only
/// another type, as it adds its values to those of the others.
std::vector<int> selected(const Problem& problem, const Domain& meshed, Findings& findings,
                          std::optional<int> load_case = {}) {
  const Selector select(problem, meshed, findings);
  std::vector<int> entry_of_piece(select.piece_count(), -1);
  for (int entry = 0; entry < std::ssize(problem.boundaries); ++entry) {
    const Boundary& boundary = problem.boundaries[entry];
    const std::string key = fmt::format("boundary.{}", entry);
    if (load_case && *load_case != case_named(problem, boundary.load_case)) continue;
    if (!can_select(boundary, key, findings)) continue;
    try {
      const std::vector<int> pieces = boundary.where ? select.where(*boundary.where, key + ".where")
                                      : boundary.on.empty() ? select.along(entry, key + ".along")
                                                            : select.on(boundary.on, key + ".on");
      for (const int piece : pieces) {
        int& holder = entry_of_piece[piece];
        const bool adds = !load_case && !boundary.load_case.empty() && holder >= 0 &&
                          problem.boundaries[holder].type == boundary.type;
        if (!adds) holder = entry;
      }
    } catch (const InputError& error) {
      findings.placed_mistake(key + ".where", error.what());
    }
  }
  return entry_of_piece;
}

}  // namespace

void check_selections(const Problem& problem, Findings& findings) {
  if (findings.failed("geometry")) return;
  // Only `where` can tell the final edges from the sides and edges that they are cut from.
  const bool needs_edges =
      !findings.failed("basis") && std::ranges::any_of(problem.boundaries, [](const Boundary& b) {
        return b.where.has_value();
      });
  const std::vector<int> entries = needs_edges ? selected(problem, meshed_domain(problem), findings)
                                               : selected(problem, problem.domain, findings);
  std::optional<std::vector<int>> given;
  for (int entry = 0; entry < std::ssize(problem.boundaries); ++entry) {
    if (std::ranges::find(entries, entry) != entries.end()) continue;
    if (const int own = case_named(problem, problem.boundaries[entry].load_case);
        own != every_case) {
      Findings told(problem.places);
      if (std::ranges::count(selected(problem, problem.domain, told, own), entry) > 0) continue;
    }
    if (!given) given = needs_edges ? select_given_boundaries(problem) : entries;
    if (!problem.boundaries[entry].where && std::ranges::count(*given, entry) > 0) continue;
    findings.warning(fmt::format("boundary.{}", entry),
                     "has no effect, as later entries override all that it selects");
  }
}

std::vector<int> select_boundaries(const Problem& problem, const Domain& meshed) {
  Findings findings(problem.places);
  std::vector<int> entries = selected(problem, meshed, findings);
  findings.throw_mistakes();
  return entries;
}

std::vector<int> select_boundaries(const Problem& problem, const Domain& meshed, int load_case) {
  Findings told(problem.places);
  return selected(problem, meshed, told, load_case);
}

std::vector<int> select_given_boundaries(const Problem& problem) {
  Findings ignored(problem.places);
  return selected(problem, problem.domain, ignored);
}

}  // namespace splinefem::detail
