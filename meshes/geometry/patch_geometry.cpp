#include <fmt/format.h>
#include <algorithm>
#include <numeric>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/control_net.hpp>
#include <splinefem/meshes/geometry/kinds.hpp>
#include <splinefem/meshes/inversion.hpp>
#include <splinefem/meshes/topology/sides.hpp>

namespace splinefem::detail {
namespace {

constexpr int sites_on_side = 129;
constexpr int sites_across_face = 17;
constexpr int fewest_samples_in_a_patch = 8;

/// At least `least` steps that meet every knot.
std::vector<double> drawing_parameters(const KnotVector& knots, int least) {
  const int spans = static_cast<int>(knots.breaks().size()) - 1;
  const int parts = (least + spans - 1) / spans;
  return knots.subdivided(parts + parts % 2, knots.degree() - 1).breaks();
}

/// Draws the side of a patch that `cell` names, or else the patch, in cells with its labels.
void draw(const Patch& patch, Sketch::Cell cell, Sketch& sketch) {
  const bool is_side = cell.side >= 0;
  const Side side{cell.region, cell.side};
  const int dimension = patch.dimension() - (is_side ? 1 : 0);
  ParameterGrid lines{{{0}, {0}, {0}}};
  std::int64_t row = 0;
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots(d);
    if (is_side && side.direction() == d) {
      lines[d] = {side.at_end() ? knots.end() : knots.start()};
      continue;
    }
    lines[d] = drawing_parameters(knots, dimension == 1 ? 256 : 32);
    if (row == 0) row = std::ssize(lines[d]);
  }
  const std::int64_t flip = !is_side && is_left_handed(patch) ? 1 : 0;
  for (const Point& at : grid_points(lines)) {
    const std::int64_t first = std::ssize(sketch.points);
    sketch.points.push_back(patch(at));
    const auto is_last = [&](int d) { return lines[d].size() > 1 && at[d] == lines[d].back(); };
    if (is_last(0) || is_last(1) || is_last(2)) continue;
    cell.corners = {first + flip, first + 1 - flip, first + row + 1 - flip, first + row + flip};
    cell.corners.resize(1 << dimension);
    sketch.cells.push_back(cell);
  }
}

Sketch::PatchRow row_of(const Patch& patch) {
  Sketch rim;
  for (int side = 0; side < 2 * patch.dimension(); ++side) draw(patch, {{}, 0, -1, side}, rim);
  Sketch::PatchRow row{{}, {}, patch.is_rational(), is_left_handed(patch), bounds_of(rim.points)};
  for (int d = 0; d < patch.dimension(); ++d) {
    row.degrees.push_back(patch.knots(d).degree());
    row.spans.push_back(static_cast<int>(patch.knots(d).breaks().size()) - 1);
  }
  return row;
}

/// Each patch is a region, and each side that is on no interface a piece.
class PatchGeometry final : public Geometry {
 public:
  explicit PatchGeometry(const MultiPatch& domain) : domain_(domain) {}

  int dimension() const override { return domain_.dimension(); }
  Bounds bounds() const override { return bounds_of(domain_.patches()); }

  Vocabulary vocabulary() const override { return patch_vocabulary(patch_count(), dimension()); }

  const std::vector<Group>& boundary_groups() const override { return domain_.boundary_groups(); }
  const std::vector<Group>& region_groups() const override { return domain_.region_groups(); }

  int piece_count() const override { return static_cast<int>(domain_.boundary().size()); }
  std::string piece_label(int piece) const override { return side_name(domain_.boundary()[piece]); }

  std::optional<int> piece_labelled(const std::string& label) const override {
    const std::size_t colon = label.find(':');
    if (colon == std::string::npos) return {};
    const std::optional<int> patch = region_labelled(label.substr(0, colon));
    const std::optional<int> number = as_number(label.substr(colon + 1));
    if (!patch || !number || *number > 2 * dimension()) return {};
    const Side side{*patch, *number - 1};
    const auto piece = std::ranges::find(domain_.boundary(), side);
    if (piece == domain_.boundary().end()) {
      throw InputError(describe(side) + " is an interface, not a boundary");
    }
    return static_cast<int>(piece - domain_.boundary().begin());
  }

  std::vector<Site> sites_on(int piece) const override {
    return sites_of(domain_.boundary()[piece]);
  }

  std::vector<int> regions() const override {
    std::vector<int> all(patch_count());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  std::optional<int> region_labelled(const std::string& label) const override {
    const std::optional<int> number = as_number(label);
    if (!number || *number > patch_count()) return {};
    return *number - 1;
  }

  std::string describe_region(int region) const override {
    return fmt::format("patch {}", region + 1);
  }

  std::vector<RegionContact> region_contacts() const override {
    std::vector<RegionContact> contacts;
    for (const Interface& joint : domain_.interfaces()) {
      const Patch& patch = domain_.patches()[joint.first.patch];
      contacts.push_back({{joint.first.patch, joint.second.patch},
                          patch(at_fractions(parameter_box(patch, joint.first), {0.5, 0.5, 0.5}))});
    }
    return contacts;
  }

  std::vector<Seam> seams() const override {
    std::vector<Seam> all;
    for (const Interface& joint : domain_.interfaces()) {
      all.push_back({{side_name(joint.first), side_name(joint.second)},
                     "between " + describe(joint.first) + " and " + describe(joint.second),
                     sites_of(joint.first)});
    }
    return all;
  }

  std::vector<RegionPoint> samples(int count) const override {
    const int each = std::max(fewest_samples_in_a_patch, count / patch_count());
    std::vector<RegionPoint> points;
    for (int p = 0; p < patch_count(); ++p) {
      for (int i = 0; i < each; ++i) points.push_back({p, scattered_in(p, i)});
    }
    return points;
  }

  std::vector<Point> seeds(int count) const override {
    std::vector<Point> points(count);
    for (int i = 0; i < count; ++i) points[i] = scattered_in(i % patch_count(), i);
    return points;
  }

  std::function<bool(const Point&)> inside_test(double tolerance) const override {
    std::vector<PatchLocator> locators(domain_.patches().begin(), domain_.patches().end());
    return [locators = std::move(locators), tolerance](const Point& point) {
      return std::ranges::any_of(locators, [&](const PatchLocator& locator) {
        return locator.find(point, tolerance).has_value();
      });
    };
  }

  Sketch sketch() const override {
    Sketch result;
    for (int p = 0; p < patch_count(); ++p) {
      result.patches.push_back(row_of(domain_.patches()[p]));
      // A solid is drawn by its boundary alone, which would flicker on top of it.
      if (dimension() < 3) draw(domain_.patches()[p], {{}, p}, result);
    }
    for (int piece = 0; piece < piece_count(); ++piece) {
      const auto [p, side] = domain_.boundary()[piece];
      draw(domain_.patches()[p], {{}, p, piece, side}, result);
    }
    return result;
  }

 private:
  int patch_count() const { return static_cast<int>(domain_.patches().size()); }

  Point scattered_in(int region, int index) const {
    const Patch& patch = domain_.patches()[region];
    return patch(at_fractions(parameter_box(patch), scattered_fractions(index)));
  }

  std::vector<Site> sites_of(Side side) const {
    const Patch& patch = domain_.patches()[side.patch];
    const int each = dimension() == 3 ? sites_across_face : sites_on_side;
    const int count = static_cast<int>(std::pow(each, dimension() - 1));
    const double outward = is_left_handed(patch) ? -1 : 1;
    std::vector<Site> sites;
    for (int i = 0; i < count; ++i) {
      Point parameters{};
      for (int k = 0, rest = i; k < dimension(); ++k) {
        const bool is_along = k != side.direction();
        const double share = is_along ? site_fraction(rest % each, each) : side.at_end();
        if (is_along) rest /= each;
        parameters[k] = std::lerp(patch.knots(k).start(), patch.knots(k).end(), share);
      }
      const Point normal = side_normal(evaluate(patch, parameters), dimension(), side);
      sites.push_back(site_at(patch(parameters), scaled(normal, outward)));
    }
    return sites;
  }

  const MultiPatch& domain_;
};

}  // namespace

Vocabulary patch_vocabulary(int patch_count, int dimension) {
  return {
      .piece = "side of a patch",
      .piece_labels = fmt::format("\"PATCH:SIDE\" from 1:1 to {}:{}", patch_count, 2 * dimension),
      .region_labels = fmt::format("the patches 1 to {}", patch_count),
      .group_prefix = "subdomain"};
}

std::unique_ptr<Geometry> make_geometry(const MultiPatch& domain) {
  return std::make_unique<PatchGeometry>(domain);
}

}  // namespace splinefem::detail
