#include <splinefem/assembly/cuts/cut_mesh.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include <splinefem/assembly/cuts/cell_division.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// In snaps: a shorter contact may be made by rounding, and a thinner part with none is a crumb.
constexpr double least_contact = 8, crumb_width = 100;

}  // namespace

Point CutPart::centre() const {
  if (is_whole()) return {0.5, 0.5, 0};
  return (*std::ranges::max_element(trapezoids, {}, &Trapezoid::area))(0.5, 0.5);
}

Point CutPart::confined(const Point& reference) const {
  Point nearest{std::clamp(reference[0], 0.0, 1.0), std::clamp(reference[1], 0.0, 1.0), 0};
  double gap = HUGE_VAL;
  for (const Trapezoid& trapezoid : trapezoids) {
    if (std::max(trapezoid.lower.points.front()[0] - reference[0],
                 reference[0] - trapezoid.lower.points.back()[0]) >= gap)
      continue;
    const Point candidate = trapezoid.confined(reference);
    if (distance(candidate, reference) >= gap) continue;
    nearest = candidate;
    gap = distance(candidate, reference);
  }
  return nearest;
}

class CutMesh::Builder {
 public:
  explicit Builder(CutMesh& mesh)
      : mesh_(mesh), plan_(mesh.plan()), region_at_(plan_), snap_(snap_of(plan_)) {}

  void build() {
    const GridMesh& grid = mesh_.grid();
    std::vector<EdgeCut> cuts = whole_edges(plan_);
    for (int axis = 0; axis < 2; ++axis) {
      cuts = std::move(split_at(plan_, cuts, axis, 0)[1]);
      cuts = std::move(split_at(plan_, cuts, axis, grid.line(axis, 0, grid.counts[axis]))[0]);
    }
    add_block({{}, {grid.counts[0], grid.counts[1]}}, cuts, std::nullopt);
    link_parts();
  }

 private:
  struct Block {
    GridCell first;
    std::array<std::int64_t, 2> counts;
  };
  struct Contact {
    int axis;
    double line;
    double from, to;
    int part;
    int end;  ///< 1 if the part lies below the line

    auto operator<=>(const Contact&) const = default;
  };

  /// Returns its node. The region is known once no cut is left.
  int add_block(Block block, std::span<const EdgeCut> cuts, std::optional<int> region) {
    const GridMesh& grid = mesh_.grid();
    const auto node = static_cast<int>(mesh_.nodes_.size());
    mesh_.nodes_.emplace_back();
    const Bounds box = grid.box(block.first);
    if (cuts.empty() && !region) region = region_at_(between(box.lower, box.upper, 0.5));
    if (region == Plan::outside) return node;

    if (block.counts[0] * block.counts[1] == 1) {
      if (!grid.split.contains(block.first)) {
        const auto first = static_cast<int>(mesh_.parts_.size());
        region ? add_whole(block.first, box, *region) : add_cut(block.first, box, cuts);
        mesh_.nodes_[node].members = {first, static_cast<int>(mesh_.parts_.size())};
        return node;
      }
      const auto& [level, index] = block.first;
      block = {{level + 1, {2 * index[0], 2 * index[1]}}, {2, 2}};
    }
    const int axis = block.counts[0] > block.counts[1] ? 0 : 1;
    Block lower = block, upper = block;
    lower.counts[axis] /= 2;
    upper.counts[axis] -= lower.counts[axis];
    upper.first.index[axis] += lower.counts[axis];
    const double line = grid.line(axis, upper.first.level, upper.first.index[axis]);
    const auto sides = split_at(plan_, cuts, axis, line);
    const std::array members{add_block(lower, sides[0], region),
                             add_block(upper, sides[1], region)};
    mesh_.nodes_[node] = {axis, line, members};
    return node;
  }

  void add_contact(const Bounds& box, int part, int side, double from, double to) {
    const int axis = side / 2, end = side % 2;
    contacts_.push_back({axis, (end == 0 ? box.lower : box.upper)[axis], from, to, part, end});
  }

  void add_whole(const GridCell& cell, const Bounds& box, int region) {
    const auto faces = static_cast<int>(mesh_.faces_.size());
    for (int side = 0; side < 4; ++side) {
      add_contact(box, static_cast<int>(mesh_.parts_.size()), side, box.lower[1 - side / 2],
                  box.upper[1 - side / 2]);
    }
    mesh_.parts_.push_back({cell, region, 1, {}, {faces, faces}});
  }

  void add_cut(const GridCell& cell, const Bounds& box, std::span<const EdgeCut> cuts) {
    CellDivision division = divide_cell(plan_, box, cuts);
    const auto is_on_rim = [&](const EdgeCut& cut) {
      return std::ranges::any_of(std::array{0, 1}, [&](int axis) {
        const double at = cut.ends[0][axis];
        return at == cut.ends[1][axis] && (at == box.lower[axis] || at == box.upper[axis]);
      });
    };
    const bool is_whole = std::ranges::all_of(cuts, is_on_rim);
    std::vector<std::vector<CutFace>> faces(division.parts.size());
    for (std::size_t c = 0; c < cuts.size(); ++c) {
      for (int bank = 0; bank < 2; ++bank) {
        if (const int part = division.banks[c][bank]; part >= 0)
          faces[part].push_back({0, bank, cuts[c]});
      }
    }
    std::ranges::stable_sort(division.contacts, {}, &CellDivision::Contact::part);

    for (int k = 0; k < std::ssize(division.parts); ++k) {
      CutPart part{cell, division.parts[k].region, 0, std::move(division.parts[k].trapezoids)};
      for (const Trapezoid& trapezoid : part.trapezoids) part.share += trapezoid.area();
      const auto contacts =
          std::ranges::equal_range(division.contacts, k, {}, &CellDivision::Contact::part);
      const auto is_long = [&](const auto& contact) {
        return contact.to - contact.from > 2 * least_contact * snap_;
      };
      if (part.share * diagonal(box) < crumb_width * snap_ &&
          std::ranges::none_of(contacts, is_long))
        continue;
      if (is_whole) part.trapezoids.clear();

      const auto index = static_cast<int>(mesh_.parts_.size());
      for (const auto& contact : contacts)
        add_contact(box, index, contact.side, contact.from, contact.to);
      part.faces[0] = static_cast<int>(mesh_.faces_.size());
      for (const CutFace& face : faces[k]) mesh_.faces_.push_back({index, face.bank, face.cut});
      part.faces[1] = static_cast<int>(mesh_.faces_.size());
      mesh_.parts_.push_back(std::move(part));
    }
  }

  // The contacts on one side of a line do not overlap, so each meets only the last of the other.
  void link_parts() {
    std::ranges::sort(contacts_);
    std::array<const Contact*, 2> last{};
    for (const Contact& contact : contacts_) {
      if (contact.to - contact.from <= least_contact * snap_) continue;
      last[contact.end] = &contact;
      const Contact* other = last[1 - contact.end];
      if (other == nullptr || other->axis != contact.axis || other->line != contact.line ||
          std::min(other->to, contact.to) - contact.from <= least_contact * snap_ ||
          mesh_.parts_[other->part].region != mesh_.parts_[contact.part].region)
        continue;
      mesh_.links_.push_back({{last[1]->part, last[0]->part}, contact.axis});
    }
  }

  CutMesh& mesh_;
  const Plan& plan_;
  RegionFinder region_at_;
  double snap_;
  std::vector<Contact> contacts_;
};

CutMesh::CutMesh(Outline outline, GridMesh grid)
    : outline_(std::move(outline)), grid_(std::make_shared<const GridMesh>(std::move(grid))) {
  Builder(*this).build();
}

CutMesh::CutMesh(Outline outline, const CutMesh& other)
    : outline_(std::move(outline)), grid_(other.grid_) {
  Builder(*this).build();
}

void CutMesh::find_parts(const Point& local, double reach, std::vector<int>& found) const {
  find_parts(0, local, reach, found);
}

void CutMesh::find_parts(int node, const Point& local, double reach,
                         std::vector<int>& found) const {
  const auto& [axis, line, members] = nodes_[node];
  if (axis < 0) {
    for (int part = members[0]; part < members[1]; ++part) found.push_back(part);
    return;
  }
  if (local[axis] <= line + reach) find_parts(members[0], local, reach, found);
  if (local[axis] >= line - reach) find_parts(members[1], local, reach, found);
}

}  // namespace splinefem::detail
