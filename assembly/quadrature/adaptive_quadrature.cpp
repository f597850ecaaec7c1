#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>

#include <algorithm>
#include <numbers>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

AdaptiveQuadrature::AdaptiveQuadrature(const Space& space, std::span<const Field> fields,
                                       std::optional<Range> searched)
    : space_(space),
      searched_(searched.value_or(Range{0, space.cell_count()})),
      rules_(fields, space.degree()),
      is_needed_(!rules_.features().are_absent()) {
  for (const Field& field : fields) {
    for (int axis = 0; axis < 3; ++axis) uses_normal_ = uses_normal_ || uses_normal(field, axis);
  }
}

// Irrational steps keep the samples off the round positions at which users put their spikes.
void AdaptiveQuadrature::sample(Range cells) {
  constexpr int count = 64;
  for (int i = 0; i < count; ++i) {
    const double share = std::fmod((i + 1) * std::numbers::phi, 1.0);
    const auto cell = cells.begin + static_cast<std::int64_t>(share * cells.size());
    const std::vector<Tile> tiles = space_.tiles({cell, no_side}, 0);
    const Tile& tile = tiles[tiles.size() / 2];
    double weight = static_cast<double>(cells.size() * tiles.size()) / count;
    for (const int axis : tile.axes()) weight *= norm(tile.position.travel(axis));
    const Point at{std::numbers::inv_pi, std::numbers::egamma, std::numbers::ln2};
    TilePoints points;
    rules_.sample(points.at(tile, {&at, 1}), &weight);
  }
}

std::vector<std::int64_t> AdaptiveQuadrature::rough_cells(Range cells) {
  if (!is_needed_ || cells.size() == 0) return {};
  bool is_sampled = false;
  double stake = 0;
  const auto may_matter = [&](const BezierMap& block, int region) {
    stake = rules_.stake_in(rules_.features().view_of(block, region));
    return stake > 0;
  };
  std::vector<std::pair<double, std::int64_t>> found;
  space_.search(cells, may_matter, [&](std::int64_t cell) {
    found.emplace_back(-stake, cell);
    if (!std::exchange(is_sampled, true)) sample(cells);
  });

  std::ranges::sort(found);
  std::vector<std::int64_t> sorted;
  sorted.reserve(found.size());
  for (const auto& entry : found) sorted.push_back(entry.second);
  return sorted;
}

const std::vector<std::int64_t>& AdaptiveQuadrature::suspects() {
  if (suspects_) return *suspects_;
  suspects_.emplace();
  if (!is_needed_) return *suspects_;
  space_.search(
      searched_,
      [&](const BezierMap& block, int region) {
        return rules_.features().may_touch(block, region);
      },
      [&](std::int64_t cell) { suspects_->push_back(cell); });
  std::ranges::sort(*suspects_);
  return *suspects_;
}

bool AdaptiveQuadrature::has_narrow_feature(std::int64_t cell) {
  return std::ranges::any_of(space_.tiles({cell, no_side}, 0), [&](const Tile& tile) {
    const BoxView view = rules_.features().view_of(tile.position, tile.region);
    return std::ranges::any_of(view.fields, &Enclosure::unevenness);
  });
}

void AdaptiveQuadrature::visit_rule(Facet facet, const PointRule& rule, int order,
                                    const Space::Visitor& visit) const {
  constexpr std::size_t points_at_once = 256;
  Tabulation table;
  for (std::size_t first = 0; first < rule.points.size(); first += points_at_once) {
    const std::size_t count = std::min(points_at_once, rule.points.size() - first);
    space_.tabulate(facet, std::span(rule.points).subspan(first, count),
                    std::span(rule.weights).subspan(first, count), order, table);
    visit(table);
  }
}

void AdaptiveQuadrature::correct(std::int64_t cell, int order, int extra_points,
                                 const Space::Visitor& visit) {
  if (!is_needed_) return;
  for (const Tile& tile : space_.tiles({cell, no_side}, extra_points)) {
    PointRule rule;
    if (rules_.add_rule(tile, rule)) rule.add_gauss(tile, -1);
    visit_rule({cell, no_side}, rule, order, visit);
  }
}

std::optional<PointRule> AdaptiveQuadrature::rule_on(Facet facet, int extra_points) {
  if (space_.dimension() == 1 || !std::ranges::binary_search(suspects(), facet.cell)) return {};
  std::vector<Tile> tiles = space_.tiles(facet, extra_points);
  return adapted_rule(facet, tiles);
}

std::optional<PointRule> AdaptiveQuadrature::rule_in(std::int64_t cell) {
  std::vector<Tile> tiles = space_.tiles({cell, no_side}, 0);
  return adapted_rule({cell, no_side}, tiles);
}

std::optional<PointRule> AdaptiveQuadrature::adapted_rule(Facet facet, std::vector<Tile>& tiles) {
  PointRule rule;
  std::vector<const Tile*> smooth;
  for (Tile& tile : tiles) {
    if (uses_normal_) {
      const Point middle{0.5, 0.5, 0.5}, reference = tile.reference(middle);
      Tabulation table;
      space_.tabulate(facet, {&reference, 1}, {}, 0, table);
      tile.orientation = 1;
      if (dot(tile.normal(middle), table.normal_at(0)) < 0) tile.orientation = -1;
    }
    if (!rules_.add_rule(tile, rule)) smooth.push_back(&tile);
  }
  if (smooth.size() == tiles.size()) return std::nullopt;
  for (const Tile* tile : smooth) rule.add_gauss(*tile, 1);
  return rule;
}

void AdaptiveQuadrature::integrate(Facet facet, std::vector<Tile> tiles, int order,
                                   const Space::Visitor& visit) {
  std::optional<PointRule> rule = is_needed_ ? adapted_rule(facet, tiles) : std::nullopt;
  if (!rule) {
    rule.emplace();
    for (const Tile& tile : tiles) rule->add_gauss(tile, 1);
  }
  visit_rule(facet, *rule, order, visit);
}

void AdaptiveQuadrature::integrate(Facet facet, int order, int extra_points,
                                   const Space::Visitor& visit) {
  const std::optional<PointRule> rule = rule_on(facet, extra_points);
  rule ? visit_rule(facet, *rule, order, visit)
       : space_.integrate(facet, order, extra_points, visit);
}

}  // namespace splinefem::detail
