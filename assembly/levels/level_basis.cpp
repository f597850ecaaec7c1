#include <splinefem/assembly/levels/level_basis.hpp>

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>

#include <splinefem/assembly/levels/windows.hpp>
#include <splinefem/basis/hierarchical/extraction.hpp>
#include <splinefem/basis/hierarchical/transfer.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>

namespace splinefem::detail {
namespace {

/// The hierarchy of one patch, and its place among all.
struct Tree {
  Hierarchy hierarchy;
  int first_function = 0;
  std::vector<std::int64_t> cell_of_node{};

  Index3 orders() const {
    return {hierarchy.axis(0).order(), hierarchy.axis(1).order(), hierarchy.axis(2).order()};
  }
  /// Of one of the B-splines on a node; negative if it is no function.
  int role(int node, const Index3& local) const {
    return hierarchy.roles(node)[IndexBox{.end = orders()}.flat(local)];
  }
};

std::vector<Tree> trees_of(const LevelMesh& mesh) {
  std::vector<Tree> trees;
  int functions = 0;
  const SplitCells none;
  for (std::size_t patch = 0; patch < mesh.base.size(); ++patch) {
    const std::vector<int> continuity(mesh.base[patch].size(), mesh.continuity);
    const SplitCells& split = mesh.split.empty() ? none : mesh.split[patch];
    trees.push_back({Hierarchy(mesh.base[patch], {continuity}, split), functions});
    functions += static_cast<int>(trees.back().hierarchy.functions().size());
  }
  return trees;
}

std::vector<double> nurbs_weights(const Patch& patch, const Hierarchy& hierarchy) {
  if (!patch.is_rational()) return std::vector<double>(hierarchy.functions().size(), 1);
  std::vector<KnotVector> knots;
  knots.reserve(patch.dimension());
  for (int k = 0; k < patch.dimension(); ++k) knots.push_back(patch.knots(k));
  return transferred(Hierarchy(hierarchy.base(), hierarchy.options(), {}),
                     coefficients_on_knots({knots, patch.weights()}, hierarchy.base()), hierarchy);
}

/// Adds a row for each B-spline of a window, with the functions numbered patch by patch.
void add_shares(const Tree& tree, const Window& window, const PatchBasis& basis,
                const std::vector<double>& weights, Shares& shares) {
  std::vector<std::vector<Shares::Entry>> rows(basis.size());
  HierarchicalBasis::Extraction extraction;
  for (std::size_t c = 0; c < window.nodes.size(); ++c) {
    const Index3 cell = basis.cell_at(static_cast<std::int64_t>(c));
    extraction.functions.clear();
    int j = -1;
    for_each_index(tree.orders(), [&](const Index3& local) {
      ++j;
      Index3 index{};
      for (int k = 0; k < 3; ++k) index[k] = basis.direction(k).first[cell[k]] + local[k];
      std::vector<Shares::Entry>& row = rows[basis.local(index)];
      if (!row.empty()) return;
      if (const int role = tree.role(window.nodes[c], local); role >= 0)
        return row.push_back({tree.first_function + role, weights[role]});

      if (extraction.functions.empty()) extract_on(tree.hierarchy, window.nodes[c], extraction);
      for (std::size_t i = 0; i < extraction.functions.size(); ++i) {
        const int function = extraction.functions[i];
        const double share = extraction.matrix[i * tree.hierarchy.width() + j];
        if (share != 0) row.push_back({tree.first_function + function, share * weights[function]});
      }
    });
  }
  for (const auto& row : rows) {
    shares.entries.insert(shares.entries.end(), row.begin(), row.end());
    shares.starts.push_back(static_cast<int>(shares.entries.size()));
  }
}

/// Each function that does not vanish on a seam is a B-spline of some active cell on its bank.
void join_at_seam(const std::vector<Tree>& trees, const LevelSeam& seam, DisjointSets& classes,
                  std::vector<Joint>& joints) {
  const Tree &from = trees[seam.from.patch], &to = trees[seam.to.patch];
  const int across = seam.from.side / 2;
  for (const int node : from.hierarchy.leaves()) {
    const int level = from.hierarchy.nodes()[node].level;
    const auto cell = seam.twin(level, from.hierarchy.nodes()[node].index);
    if (!cell) continue;
    const int twin = node_at(to.hierarchy, level, *cell);
    assert(to.hierarchy.nodes()[twin].level == level && to.hierarchy.nodes()[twin].cell >= 0);

    Index3 image = IndexBox{.end = to.orders()}.face({0, seam.to.side}).begin;
    for_each_index(IndexBox{.end = from.orders()}.face({0, seam.from.side}), [&](const Index3& i) {
      for (int k = 0; k < from.hierarchy.dimension(); ++k) {
        if (k != across)
          image[seam.partner[k]] = seam.reversed[k] ? from.orders()[k] - 1 - i[k] : i[k];
      }
      const int first = from.role(node, i), second = to.role(twin, image);
      assert((first < 0) == (second < 0));
      if (first >= 0) classes.join(from.first_function + first, to.first_function + second);
    });
    if (from.hierarchy.dimension() == 2) {
      joints.push_back({{from.cell_of_node[node], seam.from.side},
                        {to.cell_of_node[twin], seam.to.side},
                        seam.reversed[1 - across]});
    }
  }
}

void join_at_pole(const Tree& tree, const Pole& pole, DisjointSets& classes) {
  const Hierarchy& hierarchy = tree.hierarchy;
  std::map<std::pair<int, LevelIndex>, int> first_of_ring;
  for (int f = 0; f < std::ssize(hierarchy.functions()); ++f) {
    const HierarchicalBasis::Function& function = hierarchy.functions()[f];
    const auto touches = [&](Side side) {
      const std::int64_t last = hierarchy.axis(side.direction()).function_count(function.level) - 1;
      return function.index[side.direction()] == (side.at_end() ? last : 0);
    };
    if (!std::ranges::all_of(pole.sides, touches)) continue;
    std::pair<int, LevelIndex> ring{};
    if (hierarchy.dimension() == 3) ring = {function.level, function.index};
    ring.second[pole.direction] = 0;
    classes.join(tree.first_function + first_of_ring.try_emplace(ring, f).first->second,
                 tree.first_function + f);
  }
}

}  // namespace

Shares Shares::transposed(int columns) const {
  Shares result{std::vector<int>(columns + 1), std::vector<Entry>(entries.size())};
  for (const Entry& entry : entries) ++result.starts[entry.column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<int> next = result.starts;
  for (int row = 0; row < rows(); ++row) {
    for (const auto& [column, value] : (*this)[row]) result.entries[next[column]++] = {row, value};
  }
  return result;
}

LevelBasis::LevelBasis(const MultiPatch& domain, const LevelMesh& mesh, bool is_joined) {
  std::vector<Tree> trees = trees_of(mesh);
  std::int64_t cells = 0;
  for (int patch = 0; patch < std::ssize(trees); ++patch) {
    Tree& tree = trees[patch];
    const Patch& shape = domain.patches()[patch];
    const std::vector<double> weights = nurbs_weights(shape, tree.hierarchy);
    tree.cell_of_node.resize(tree.hierarchy.nodes().size());
    for (const Window& window : windows_of(tree.hierarchy)) {
      windows.push_back(
          PatchBasis::window(shape, knots_of(tree.hierarchy, window), patch, shares.rows()));
      add_shares(tree, window, windows.back(), weights, shares);
      for (const int node : window.nodes) tree.cell_of_node[node] = cells++;
    }
  }

  const std::int64_t count =
      trees.back().first_function + std::ssize(trees.back().hierarchy.functions());
  DisjointSets classes(count);
  const auto seams = seams_of(domain, mesh.base);
  for (int patch = 0; patch < std::ssize(trees); ++patch) {
    for (const LevelSeam& seam : seams[patch]) {
      if (seam.leads) join_at_seam(trees, seam, classes, joints);
    }
    for (const Pole& pole : poles_of(domain, patch)) join_at_pole(trees[patch], pole, classes);
  }

  // Numbers follow the cells, as the ranks' shares do.
  std::vector<int> numbers(count, -1), first_of_class(count, -1);
  for (Shares::Entry& entry : shares.entries) {
    const int lowest = classes.lowest(entry.column);
    int& number = numbers[is_joined ? lowest : entry.column];
    if (number < 0) {
      number = size++;
      if (first_of_class[lowest] < 0) first_of_class[lowest] = number;
      if (!is_joined) originals.push_back(first_of_class[lowest]);
    }
    entry.column = number;
  }
}

}  // namespace splinefem::detail
