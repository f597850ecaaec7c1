#include <catch2/catch.hpp>

#include <map>
#include <set>

#include <splinefem/assembly/spaces/point_set.hpp>
#include <splinefem/basis/hierarchical/extraction.hpp>

#include "level_samples.hpp"

using namespace level_samples;

namespace {

/// The most levels that the functions on one cell span.
int levels_on_a_cell(const LevelMesh& mesh) {
  int most = 0;
  for (std::size_t patch = 0; patch < mesh.base.size(); ++patch) {
    const std::vector<int> continuity(mesh.base[patch].size(), mesh.continuity);
    const Hierarchy hierarchy(mesh.base[patch], {continuity}, mesh.split[patch]);
    HierarchicalBasis::Extraction on_cell;
    for (const int leaf : hierarchy.leaves()) {
      extract_on(hierarchy, leaf, on_cell);
      most = std::max(most, 1 + hierarchy.functions()[on_cell.functions.back()].level -
                                hierarchy.functions()[on_cell.functions.front()].level);
    }
  }
  return most;
}

/// Of the facets on interfaces and cuts, those whose centre is not that of just one other.
std::int64_t lone_facets(const MultiPatch& domain, const LevelMesh& mesh) {
  const LevelSpace space = space_on(domain, mesh);
  const PatchSpace& windows = space.unfolded();
  std::map<Spot, int> counts;
  for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
    const int patch = windows.bases()[windows.cell_at(cell).first].region();
    for (int side = 0; side < 2 * space.dimension(); ++side) {
      const CellPoint centre{cell, centre_of(space, side)};
      const KnotVector& knots = mesh.base[patch][side / 2];
      const double knot = windows.parameters_of(centre)[side / 2];
      const bool is_outer = (knot == knots.start() || knot == knots.end()) &&
                            std::ranges::count(domain.boundary(), Side{patch, side}) > 0;
      if (!is_outer && knots.multiplicity(knot) > knots.degree())
        ++counts[spot_of(position_of(space, centre))];
    }
  }
  return std::ranges::count_if(counts, [](const auto& entry) { return entry.second != 2; });
}

/// Every point that `from` spreads must be found once in `to`, where a sweep must give its value.
void check_matches(const Space& from, const Space& to, int count, double tolerance) {
  const Coefficients u = random_vector(to);
  const auto unfolded = to.unfold(u);
  std::vector<int> points_in(from.cell_count());
  Worst distance, visits, outside, value;
  for (int rank = 0; rank < 2; ++rank) {
    from.spread(from.share(rank, 2), count, [&](const PointSet& points) {
      std::vector<int> found(points.size());
      to.match(points, [&](const PointSet& same, std::span<const std::int64_t> places) {
        REQUIRE(same.size() == places.size());
        for (const std::int64_t place : places) ++found.at(place);
        const std::size_t step = 1 + places.size() / 3;
        for (std::size_t i = places.size() / 7; i < places.size(); i += step) {
          distance.add(gap_between(position_of(to, same[i]), position_of(from, points[places[i]])));
          outside.add(to.reference_cell().contains(same[i].reference) ? 0 : 1);
        }
        same.sweep(unfolded ? *unfolded : u, 0, 0, [&](const Batch& batch, auto indices) {
          for (std::size_t q = 0; q < indices.size(); q += 13) {
            if (indices[q] >= 0)
              value.add(batch.trial[0][q] - value_in(table_at(to, same[indices[q]]), 0, u));
          }
        });
      });
      for (std::size_t i = 0; i < points.size(); ++i) {
        visits.add(found[i] - 1);
        ++points_in[points[i].cell];
      }
    });
  }
  CHECK(std::ranges::count(points_in, std::lround(std::pow(count, from.dimension()))) ==
        from.cell_count());
  CHECK(visits.error == 0);
  CHECK(outside.error == 0);
  CHECK(distance.error < 1e-13);
  CHECK(value.error < tolerance);
}

}  // namespace

TEST_CASE("Splitting, halving and doubling keep the two banks of each seam alike", "[levels]") {
  for (const Sample& sample : samples()) {
    CAPTURE(sample.name);
    const bool is_cut = sample.suits_plates();
    const LevelMesh mesh = sample.mesh(is_cut);
    LevelMesh fine = mesh.halved();
    CHECK(mesh.has_levels());
    CHECK(lone_facets(sample.domain, mesh) == 0);
    CHECK(lone_facets(sample.domain, fine) == 0);
    CHECK(space_on(sample.domain, fine).cell_count() == space_on(sample.domain, mesh).cell_count()
                                                            << sample.dimension());
    const LevelMesh back = fine.doubled(sample.domain, mesh.base);
    CHECK(back.base == mesh.base);
    CHECK((back.split == mesh.split));

    // This one is the halving of no mesh.
    Sample finer = sample;
    finer.parts *= 2;
    fine = finer.mesh(is_cut, 1);
    CHECK(lone_facets(sample.domain, fine.doubled(sample.domain, mesh.base)) == 0);
  }
}

// Near the end of a patch or a repeated knot the reach is cut short, and half of it is too little
// for degrees over 4.
TEST_CASE("The halving of a graded mesh has two levels on a cell, or three", "[levels]") {
  for (const Sample& sample : samples()) {
    CAPTURE(sample.name);
    CHECK(levels_on_a_cell(sample.mesh().halved()) <= (sample.degree > 4 ? 3 : 2));
  }
  for (int degree = 1; degree <= 8; ++degree) {
    for (int continuity = 0; continuity < degree; ++continuity) {
      const Sample sample{"", interval(), true, degree, continuity, 7};
      int most = 0;
      for (int level = 1; level <= 3; ++level) {
        for (int cell = 0; cell < 12; ++cell) {
          LevelMesh mesh = sample.unsplit();
          Splitter splitter(sample.domain, mesh);
          for (int i = 0; i < 3; ++i) splitter.split(0, level, {cell + i, 0, 0});
          most = std::max(most, levels_on_a_cell(mesh.halved()));
        }
      }
      CAPTURE(degree, continuity);
      CHECK(most >= 2);
      CHECK(most <= (degree > 4 ? 3 : 2));
    }
  }
}

TEST_CASE("A mesh, its halving and its doubling find each other's points", "[levels]") {
  for (const Sample& sample : samples()) {
    if (sample.dimension() == 3 && sample.name != "turned solids" && sample.name != "wedge")
      continue;
    // Only a halving can be doubled; one more split keeps this from being just that.
    const LevelMesh start = sample.dimension() == 3 ? sample.unsplit() : sample.mesh();
    LevelMesh mesh = start.halved();
    Splitter(sample.domain, mesh).split(0, 1, {});
    const LevelSpace space = space_on(sample.domain, mesh),
                     coarse = space_on(sample.domain, mesh.doubled(sample.domain, start.base));
    const PatchSpace plain(sample.domain, start.base, number_functions(sample.domain, start.base));
    CAPTURE(sample.name);
    check_matches(coarse, space, sample.dimension() == 3 ? 4 : 6, sample.tolerance());
    check_matches(space, coarse, 1, sample.tolerance());
    check_matches(coarse, space_on(sample.domain, mesh.halved()), 1, sample.tolerance());
    check_matches(plain, space, 4, sample.tolerance());
    check_matches(coarse, plain, 1, sample.tolerance());
  }
}

TEST_CASE("A corner of a cell is located in all the cells that have it", "[levels]") {
  for (const Sample& sample : samples()) {
    // A point of a pole, or of a patch's seam with itself, has several parameters.
    const MultiPatch& domain = sample.domain;
    const auto is_loop = [](const Interface& seam) {
      return seam.first.patch == seam.second.patch;
    };
    if (!poles_of(domain, 0).empty() || std::ranges::any_of(domain.interfaces(), is_loop)) continue;
    const LevelSpace space = space_on(domain, sample.mesh());
    std::map<Spot, std::pair<Point, std::set<std::int64_t>>> corners;
    for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
      for (int corner = 0; corner < 1 << space.dimension(); ++corner) {
        const Point at = position_of(
            space, {cell, {1.0 * (corner & 1), 1.0 * (corner >> 1 & 1), 1.0 * (corner >> 2)}});
        corners[spot_of(at)].first = at;
        corners[spot_of(at)].second.insert(cell);
      }
    }
    int missed = 0;
    Worst distance, outside;
    for (auto& [spot, corner] : corners) {
      for (const CellPoint& found : space.locate(corner.first)) {
        corner.second.erase(found.cell);
        distance.add(gap_between(position_of(space, found), corner.first));
        for (const double t : found.reference) outside.add(t - std::clamp(t, 0.0, 1.0));
      }
      missed += static_cast<int>(corner.second.size());
    }
    CAPTURE(sample.name);
    CHECK(missed == 0);
    CHECK(distance.error < 1e-12);
    CHECK(outside.error < sample.tolerance());
  }
}

TEST_CASE("Beyond a facet lies a cell that touches it, unless the patch ends", "[levels]") {
  for (const Sample& sample : samples()) {
    const LevelMesh mesh = sample.mesh();
    const LevelSpace space = space_on(sample.domain, mesh);
    const PatchSpace& windows = space.unfolded();
    int wrong_ends = 0, wrong_cells = 0, wrong_continuities = 0;
    for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
      const int patch = windows.bases()[windows.cell_at(cell).first].region();
      for (int side = 0; side < 2 * space.dimension(); ++side) {
        const int across = side / 2;
        const KnotVector& knots = mesh.base[patch][across];
        const Point centre = windows.parameters_of({cell, centre_of(space, side)});
        const double knot = centre[across];
        const std::optional<Neighbour> other = space.beyond({cell, side});
        wrong_ends += other.has_value() == (knot == knots.start() || knot == knots.end());
        if (!other) continue;

        const Point lower = windows.parameters_of({other->cell, {0, 0, 0}}),
                    upper = windows.parameters_of({other->cell, {1, 1, 1}});
        bool touches = other->region == patch && (side % 2 == 1 ? lower : upper)[across] == knot;
        for (int k = 0; k < space.dimension(); ++k)
          touches = touches && lower[k] - 1e-14 <= centre[k] && centre[k] <= upper[k] + 1e-14;
        wrong_cells += !touches;
        const int repeats = knots.multiplicity(knot);
        wrong_continuities +=
            other->continuity != (repeats > 0 ? knots.degree() - repeats : mesh.continuity);
      }
    }
    CAPTURE(sample.name);
    CHECK(wrong_ends == 0);
    CHECK(wrong_cells == 0);
    CHECK(wrong_continuities == 0);
  }
}
