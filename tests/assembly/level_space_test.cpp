#include <catch2/catch.hpp>

#include <map>
#include <numeric>
#include <set>

#include <splinefem/assembly/facade/sparse_factors.hpp>
#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/forms/integrator.hpp>

#include "level_samples.hpp"

using namespace level_samples;

namespace {

const Field x = Field::coordinate(0), y = Field::coordinate(1), z = Field::coordinate(2);

/// The corners of a cell, and the middles of all that lies between them.
std::vector<Point> lattice(int dimension) {
  std::vector<Point> points;
  for_each_index(Index3{3, dimension > 1 ? 3 : 1, dimension > 2 ? 3 : 1}, [&](const Index3& i) {
    points.push_back({i[0] / 2.0, i[1] / 2.0, i[2] / 2.0});
  });
  return points;
}

/// Visits each lattice point of each cell, with the value of component 0 there.
template <class Visit>
void for_each_value(const Space& space, const Coefficients& u, const Visit& visit) {
  const std::vector<Point> points = lattice(space.dimension());
  Tabulation table;
  for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
    space.tabulate(cell, points, 0, table);
    for (int q = 0; q < table.count; ++q) visit(table.position_at(q), value_in(table, q, u));
  }
}

/// Between the cells that share a point, however they come to share it.
double largest_jump(const Space& space, const Coefficients& u) {
  std::map<Spot, double> values;
  Worst jump;
  for_each_value(space, u, [&](const Point& at, double value) {
    jump.add(values.try_emplace(spot_of(at), value).first->second - value);
  });
  return jump.error;
}

template <class Visit>
void for_each_entry(SparseMatrix& matrix, const Visit& visit) {
  const int *starts = matrix.starts().data(), *columns = matrix.columns().data();
  const double* values = matrix.values().data();
  for (int row = 0, rows = matrix.rows(); row < rows; ++row) {
    for (int k = starts[row]; k < starts[row + 1]; ++k) visit(row, columns[k], values[k]);
  }
}

/// One of the highest degree that the sample's space is sure to hold.
Field polynomial(const Sample& sample, int highest = 5) {
  const int degree = sample.is_affine ? std::min(sample.degree, highest) : 1;
  const auto plane = [&](double a, double b, double c) {
    return 0.3 + a * x + (sample.dimension() > 1 ? b * y : 0) +
           (sample.dimension() > 2 ? c * z : 0);
  };
  Field product = plane(1, -0.6, 0.4);
  for (int i = 1; i < degree; ++i) product = product * plane(0.5 - 0.2 * i, 0.3 * i, -0.5);
  return product + plane(0.2, 1, 1);
}

/// With every trace of a solution held on the whole boundary.
Constraints held_to(const Field& exact, const Discretisation& basis, const MultiPatch& domain,
                    const Physics& physics, Range cells) {
  EdgeCondition condition;
  for (std::size_t trace = 0; trace < physics.edge.size(); ++trace)
    condition.held[trace] = physics.edge[trace].trace(exact);
  return basis.impose(physics, {{condition}, std::vector<int>(domain.boundary().size())}, cells);
}

/// Ties must be plain copies, as those of patches are.
Coefficients solved(SparseMatrix matrix, const Coefficients& load, const Constraints& constraints) {
  Coefficients u(load.functions, load.components);
  std::vector<int> unknown(matrix.rows());
  for (const Fixed& fixed : constraints.fixed) {
    unknown[fixed.dof] = -1;
    u.values[fixed.dof] = fixed.value;
  }
  for (const Tie& tie : constraints.ties) unknown[tie.dof] = -1;
  int count = 0;
  for (int& number : unknown) number = number < 0 ? -1 : count++;
  for (const Tie& tie : constraints.ties) unknown[tie.dof] = unknown[tie.masters.at(0).first];
  REQUIRE(count > 0);

  std::vector<Eigen::Triplet<double>> entries;
  std::vector<double> sums(count);
  for (int row = 0; row < matrix.rows(); ++row) {
    if (unknown[row] >= 0) sums[unknown[row]] += load.values[row];
  }
  for_each_entry(matrix, [&](int row, int column, double value) {
    if (unknown[row] < 0) return;
    if (unknown[column] < 0) {
      sums[unknown[row]] -= value * u.values[column];
    } else {
      entries.emplace_back(unknown[row], unknown[column], value);
    }
  });
  Eigen::SparseMatrix<double> reduced(count, count);
  reduced.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd values =
      SparseFactors(reduced).solve(Eigen::VectorXd::Map(sums.data(), count));
  for (int row = 0; row < matrix.rows(); ++row) {
    if (unknown[row] >= 0) u.values[row] = values[unknown[row]];
  }
  return u;
}

}  // namespace

TEST_CASE("Hierarchical functions sum to one, and are continuous at seams and poles", "[levels]") {
  const unsigned seed = GENERATE(0, 1, 2);
  for (const Sample& sample : samples()) {
    const bool is_cut = seed > 0 && sample.suits_plates();
    const LevelSpace space = space_on(sample.domain, sample.mesh(is_cut, seed));
    CAPTURE(sample.name, seed);
    CHECK(largest_jump(space, random_vector(space)) < sample.tolerance());

    Coefficients ones({0, space.size()}, 1);
    std::ranges::fill(ones.values, 1);
    Worst sum;
    for_each_value(space, ones, [&](const Point&, double value) { sum.add(value - 1); });
    CHECK(sum.error < 1e-13);
  }
}

TEST_CASE("A thick plate's functions end at seams, and ties make w continuous", "[levels]") {
  for (const Sample& sample : samples()) {
    if (!sample.suits_plates()) continue;
    CAPTURE(sample.name);
    const LevelMesh mesh = sample.mesh(true);
    const Physics physics = equations(sample, 1).back();
    const LevelDiscretisation plate(sample.domain, mesh, physics);
    const Space& space = plate.space();
    const Constraints constraints =
        plate.impose(physics, {{{}}, std::vector<int>(sample.domain.boundary().size())}, {});
    Coefficients u = random_vector(space, 3);
    CHECK((largest_jump(space, u) > 1e-3) == !constraints.ties.empty());
    for (const Tie& tie : constraints.ties) {
      REQUIRE(tie.dof % 3 == 0);
      u.values[tie.dof] = u.values[tie.masters.at(0).first];
    }
    CHECK(largest_jump(space, u) < sample.tolerance());
    CHECK(space.size() - std::ssize(constraints.ties) == space_on(sample.domain, mesh).size());
  }
}

TEST_CASE("With no cell split, or all, there are as many functions as on patches", "[levels]") {
  for (const Sample& sample : samples()) {
    CAPTURE(sample.name);
    LevelMesh mesh = sample.unsplit(sample.suits_plates());
    CHECK_FALSE(mesh.has_levels());
    CHECK(space_on(sample.domain, mesh).size() ==
          number_functions(sample.domain, sample.unsplit().base).size);

    Splitter splitter(sample.domain, mesh);
    for (int patch = 0; patch < std::ssize(mesh.base); ++patch) {
      const auto cells = [&](int k) { return Range{0, splitter.axis(patch, k).cell_count(0)}; };
      for_each_index(std::array{cells(0), cells(1), cells(2)}, [&](const Index3& i) {
        splitter.split(patch, 0, {i[0], i[1], i[2]});
      });
    }
    CHECK(space_on(sample.domain, mesh).size() ==
          number_functions(sample.domain, sample.unsplit().halved().base).size);
  }
}

TEST_CASE("On one polynomial patch the functions are those of a HierarchicalBasis", "[levels]") {
  const int dimension = GENERATE(1, 2, 3);
  for (int degree = 1; degree <= (dimension == 3 ? 3 : 5); ++degree) {
    std::mt19937 random(10 * dimension + degree);
    const int continuity = degree - 1 - (degree + dimension) % 2 * (degree / 2);
    const Sample sample{
        "", sheared(dimension, std::min(degree, 2), 1), false, degree, continuity, 5 - dimension};
    LevelMesh mesh = sample.unsplit();
    HierarchicalBasis wanted(mesh.base[0], {std::vector(dimension, continuity), 2 + degree % 3});
    for (int round = 0; round < 5 - dimension; ++round) {
      const int count = wanted.cell_count();
      wanted = wanted.refined({static_cast<int>(random() % count), count - 2, count - 1});
    }
    Splitter splitter(sample.domain, mesh, Splitter::Grading::none);
    for (int number = 0; number < wanted.cell_count(); ++number) {
      const auto [level, i, lower, upper] = wanted.cell(number);
      if (level > 0) splitter.split(0, level - 1, {i[0] / 2, i[1] / 2, i[2] / 2});
    }
    const LevelSpace space = space_on(sample.domain, mesh);
    CAPTURE(dimension, degree, continuity);
    REQUIRE(space.size() == wanted.size());
    REQUIRE(space.cell_count() == wanted.cell_count());

    // The numbers differ, so each function is known by a random sum of its values.
    std::vector<double> got(space.size()), expected = got;
    for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
      const CellPoint point{cell, {0.5 + 0.4 * noise(random), 0.3, 0.8}};
      const double factor = noise(random);
      const Tabulation table = table_at(space, point);
      for (std::size_t i = 0; i < table.functions.size(); ++i)
        got[table.functions[i]] += factor * table.values[i];
      const auto [functions, values] = wanted.evaluate(space.unfolded().parameters_of(point));
      for (std::size_t i = 0; i < functions.size(); ++i)
        expected[functions[i]] += factor * values[i];
    }
    std::ranges::sort(got);
    std::ranges::sort(expected);
    Worst worst;
    for (std::size_t i = 0; i < got.size(); ++i) worst.add(got[i] - expected[i]);
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("Each share of cells lists the functions and couplings that it has", "[levels]") {
  for (const Sample& sample : samples()) {
    const LevelSpace space = space_on(sample.domain, sample.mesh());
    const auto size = static_cast<std::size_t>(space.size());
    std::int64_t next = 0;
    for (int rank = 0; rank < 3; ++rank) {
      CAPTURE(sample.name, rank);
      const Range cells = space.share(rank, 3), functions = space.functions_on(cells);
      CHECK(cells.begin == std::exchange(next, cells.end));
      std::vector<char> wanted(size * size), got = wanted;
      int outside = 0, unsorted = 0;
      for (auto cell = cells.begin; cell < cells.end; ++cell) {
        const Tabulation table = table_at(space, {cell, space.reference_cell().centre()});
        for (const int i : table.functions) {
          outside += !functions.contains(i);
          for (const int j : table.functions) wanted[i * size + j] = 1;
        }
      }
      space.couplings(cells, [&](int i, std::span<const int> list) {
        unsorted += std::ranges::adjacent_find(list, std::greater_equal<>()) != list.end();
        for (const int j : list) got[i * size + j] = 1;
      });
      CHECK(outside == 0);
      CHECK(unsorted == 0);
      CHECK((got == wanted));
    }
    CHECK(next == space.cell_count());
  }
}

TEST_CASE("Hierarchical matrices and sweeps equal the cell loop, whole and in shares", "[levels]") {
  for (const Sample& sample : samples()) {
    // Constant coefficients have a kernel of their own on affine patches.
    std::vector<Physics> all = equations(sample, 2 + x * x + y * y / 2 + z);
    if (sample.is_affine) std::ranges::move(equations(sample, 1.5), std::back_inserter(all));
    for (const Physics& physics : all) {
      const LevelDiscretisation basis(sample.domain, sample.mesh(has_joints(physics)), physics);
      const Space& space = basis.space();
      const BilinearForm form = physics.stiffness();
      const int components = physics.component_count();
      CAPTURE(sample.name, components, form.order(), form.has_constant_coefficients());
      const Integrator plain(space, all_cells(space), true);
      SparseMatrix wanted = plain.matrix({form}, components);

      // Scaled so that the functions of all levels count alike.
      std::vector<double> scales(wanted.rows());
      for_each_entry(wanted, [&](int row, int column, double value) {
        if (row == column) scales[row] = 1 / std::sqrt(value);
      });
      Coefficients u = random_vector(space, components), product(u.functions, components);
      std::ranges::transform(u.values, scales, u.values.begin(), std::multiplies<>());
      plain.apply({form}, u, product);

      for (const int ranks : {1, 3}) {
        Coefficients assembled(u.functions, components), swept = assembled;
        for (int rank = 0; rank < ranks; ++rank) {
          const Integrator share(space, space.share(rank, ranks));
          SparseMatrix matrix = share.matrix({form}, components);
          for_each_entry(matrix, [sum = assembled.values.data(), factors = u.values.data()](
                                     int row, int column, double value) {
            sum[row] += value * factors[column];
          });
          Coefficients input(space.functions_on(share.cells()), components), output = input;
          const std::int64_t first = input.functions.begin * components;
          std::copy_n(u.values.begin() + first, input.values.size(), input.values.begin());
          share.apply({form}, input, output);
          for (std::size_t i = 0; i < output.values.size(); ++i)
            swept.values[first + i] += output.values[i];
        }
        Worst of_matrix, of_sweep;
        for (std::size_t i = 0; i < scales.size(); ++i) {
          of_matrix.add(scales[i] * (assembled.values[i] - product.values[i]));
          of_sweep.add(scales[i] * (swept.values[i] - product.values[i]));
        }
        CAPTURE(ranks);
        CHECK(of_matrix.error < sample.tolerance());
        CHECK(of_sweep.error < sample.tolerance());
      }
    }
  }
}

TEST_CASE("Held values and slopes are those of a polynomial that the space holds", "[levels]") {
  for (const Sample& sample : samples()) {
    for (const Physics& physics : equations(sample, 1)) {
      const LevelDiscretisation basis(sample.domain, sample.mesh(has_joints(physics), 1), physics);
      const Space& space = basis.space();
      for (const Field& exact : {polynomial(sample), Field(2)}) {
        // Whatever is not fixed must have no say.
        Coefficients u = random_vector(space, physics.component_count());
        for (const Fixed& fixed : held_to(exact, basis, sample.domain, physics, {}).fixed)
          u.values[fixed.dof] = fixed.value;
        const std::array gradient{exact.derivative(0), exact.derivative(1)};
        const bool holds_slope = physics.continuity() > 0;
        Worst value, slope;
        for (const BoundaryFacet& facet : space.boundary_facets()) {
          const Point at{0.37, 0.37, 0.71};
          Point reference{};
          std::copy_n(at.begin(), space.dimension(), reference.begin());
          reference[facet.side / 2] = facet.side % 2;
          Tabulation table;
          space.tabulate(facet, {&reference, 1}, {}, 1, table);
          value.add(value_in(table, 0, u) - exact(table.position_at(0)));
          for (int k = 0; k < 2 && holds_slope; ++k)
            slope.add(value_in(table, 0, u, 1 + k) - gradient[k](table.position_at(0)));
        }
        CAPTURE(sample.name, physics.component_count(), holds_slope, exact.constant().has_value());
        CHECK(value.error < 1e-10);
        CHECK(slope.error < 10 * sample.tolerance());
      }
    }
  }
}

TEST_CASE("Poisson's, Kirchhoff's and Mindlin's equations pass the patch test", "[levels]") {
  for (const Sample& sample : samples()) {
    for (const Physics& physics : equations(sample, 2)) {
      // On curved cells the Gauss rule is exact only if there is no flux, as in a tilted plate.
      if (!sample.is_affine && physics.order() == 1) continue;
      const int components = physics.component_count();
      // In cells far smaller than its thickness, a plate's w and shear strain cancel to rounding.
      if (sample.depth > 0 && components > 1) continue;
      CAPTURE(sample.name, physics.order(), components);
      const LevelDiscretisation basis(sample.domain, sample.mesh(has_joints(physics)), physics);
      const Space& space = basis.space();
      // A thick plate has no shear strain only where its moments are constant.
      const Field exact = polynomial(sample, components > 1 ? 2 : 5);

      Constraints constraints;
      std::vector<Block> blocks;
      for (int rank = 0; rank < 3; ++rank) {
        constraints = held_to(exact, basis, sample.domain, physics, space.share(rank, 3));
        std::ranges::move(constraints.blocks, std::back_inserter(blocks));
      }
      const Integrator integrator(space, all_cells(space));
      Coefficients load({0, space.size()}, components);
      if (components == 1)
        integrator.add_load(physics.stiffness().strong_form(exact) * Physics::displacement(), load);
      for (const Block& block : blocks) {
        if (!block.vector.empty()) scatter(block.functions, block.vector, load);
      }
      const Coefficients u =
          solved(integrator.matrix({physics.stiffness(), blocks}, components), load, constraints);
      Worst worst;
      for_each_value(space, u,
                     [&](const Point& at, double value) { worst.add(value - exact(at)); });
      CHECK(worst.error < std::max(1e-8, sample.tolerance()));
    }
  }
}
