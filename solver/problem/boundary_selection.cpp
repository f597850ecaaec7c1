#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include <splinefem/assembly/field_evaluator.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/patch_map.hpp>
#include <splinefem/meshes/sides.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/selection.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

constexpr int samples_on_edge = 5;
constexpr int samples_on_side = 129;
constexpr int samples_across_face = 17;
/// Samples keep off the ends of a piece, so that x < 1 holds on a side that ends at x = 1.
constexpr double end_gap = 1e-6;
/// A share of a side that is too large to be the corner of a neighbour that `where` meant.
constexpr double notable_share = 0.1;

double sample_position(int index, int count) {
  return std::lerp(end_gap, 1 - end_gap, index / (count - 1.0));
}

/// Points of one boundary piece.
class Samples {
 public:
  void add(const Point& position, const Point& normal) {
    const double length = norm(normal);
    for (int axis = 0; axis < 3; ++axis) {
      x_[axis].push_back(position[axis]);
      normal_[axis].push_back(length > 0 ? normal[axis] / length : 0);
    }
  }
  Points points() const {
    return {static_cast<int>(x_[0].size()),
            {x_[0].data(), x_[1].data(), x_[2].data()},
            {normal_[0].data(), normal_[1].data(), normal_[2].data()}};
  }

 private:
  std::array<std::vector<double>, 3> x_;
  std::array<std::vector<double>, 3> normal_;
};

Samples samples_on(const MultiPatch& domain, int piece) {
  const Side side = domain.boundary()[piece];
  const Patch& patch = domain.patches()[side.patch];
  const int each = patch.dimension() == 3 ? samples_across_face : samples_on_side;
  const int count = static_cast<int>(std::pow(each, patch.dimension() - 1));
  const double outward = is_left_handed(patch) ? -1 : 1;
  Samples samples;
  for (int i = 0; i < count; ++i) {
    Point parameters{};
    for (int k = 0, rest = i; k < patch.dimension(); ++k) {
      const bool is_along = k != side.direction();
      const double share = is_along ? sample_position(rest % each, each) : side.at_end();
      if (is_along) rest /= each;
      parameters[k] = std::lerp(patch.knots(k).start(), patch.knots(k).end(), share);
    }
    const Point normal = side_normal(evaluate(patch, parameters), patch.dimension(), side);
    samples.add(patch(parameters), scaled(normal, outward));
  }
  return samples;
}

Samples samples_on(const Triangulation& mesh, int piece) {
  const Point& a = mesh.vertices()[mesh.boundary()[piece].vertices[0]];
  const Point& b = mesh.vertices()[mesh.boundary()[piece].vertices[1]];
  Samples samples;
  for (int i = 0; i < samples_on_edge; ++i) {
    samples.add(between(a, b, sample_position(i, samples_on_edge)), {b[1] - a[1], a[0] - b[0], 0});
  }
  return samples;
}

int piece_count(const Domain& domain) {
  return std::visit([](const auto& d) { return static_cast<int>(d.boundary().size()); }, domain);
}

std::vector<int> pieces_where(const Field& condition, const Domain& domain, const std::string& key,
                              Findings& findings) {
  const Bounds box = bounds(domain);
  const Field holds = with_loose_equality(condition, 1e-10 * diagonal(box) + rounding(box));
  FieldEvaluator evaluator({&holds, 1});
  const auto* patches = std::get_if<MultiPatch>(&domain);
  std::vector<int> pieces;
  for (int piece = 0; piece < piece_count(domain); ++piece) {
    const Samples samples = std::visit([&](const auto& d) { return samples_on(d, piece); }, domain);
    const int count = samples.points().count;
    evaluator.evaluate(samples.points());
    const auto held = std::count_if(evaluator.values(0), evaluator.values(0) + count,
                                    [](double value) { return std::abs(value) > 0; });
    if (held == count) {
      pieces.push_back(piece);
    } else if (patches && static_cast<double>(held) > notable_share * count) {
      findings.warning(key, "holds on only a part of side " +
                                side_name(patches->boundary()[piece]) +
                                ", which is therefore not selected");
    }
  }
  if (pieces.empty()) {
    findings.mistake(key, fmt::format("selects nothing, as it holds throughout no {}",
                                      patches ? "side of a patch" : "boundary edge"));
  }
  return pieces;
}

std::vector<int> pieces_on(const std::vector<std::string>& names, const Domain& given,
                           const Domain& domain, const std::string& key, Findings& findings) {
  std::vector<int> pieces;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string name = given.index() == domain.index()
                                 ? names[k]
                                 : name_without_patch(std::get<MultiPatch>(given), names[k]);
    try {
      std::ranges::copy(pieces_named(domain, name), std::back_inserter(pieces));
    } catch (const InputError& error) {
      findings.mistake(names.size() == 1 ? key : fmt::format("{}.{}", key, k), error.what());
    }
  }
  return pieces;
}

/// The entry that holds on each piece of `domain`, or -1.
std::vector<int> selected(const Problem& problem, const Domain& domain, Findings& findings) {
  std::vector<int> entry_of_piece(piece_count(domain), -1);
  for (int entry = 0; entry < std::ssize(problem.boundaries); ++entry) {
    const Boundary& boundary = problem.boundaries[entry];
    const std::string key = fmt::format("boundary.{}", entry);
    if (findings.failed(key + ".on") || findings.failed(key + ".where")) continue;
    if (boundary.on.empty() == !boundary.where) {
      findings.mistake(key + ".on", boundary.where ? "clashes with where; give one of them"
                                                   : "is missing or empty; give on or where");
      continue;
    }
    try {
      const std::vector<int> pieces =
          boundary.where ? pieces_where(*boundary.where, domain, key + ".where", findings)
                         : pieces_on(boundary.on, problem.domain, domain, key + ".on", findings);
      for (const int piece : pieces) entry_of_piece[piece] = entry;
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
  const bool needs_edges = uses_simplex_splines(problem) && !findings.failed("basis") &&
                           std::ranges::any_of(problem.boundaries, [](const Boundary& b) {
                             return b.where.has_value();
                           });
  const std::vector<int> entries = needs_edges ? selected(problem, meshed_domain(problem), findings)
                                               : selected(problem, problem.domain, findings);
  for (int entry = 0; entry < std::ssize(problem.boundaries); ++entry) {
    if (std::ranges::find(entries, entry) != entries.end()) continue;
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

}  // namespace splinefem::detail
