#include <splinefem/solver/petsc/fast_diagonalisation.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/solver/petsc/band_systems.hpp>
#include <splinefem/solver/petsc/dense.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Trades a table that the ranks share by rows for one that they share by columns, and back.
class Transposition {
 public:
  Transposition(int own_rows, int columns) : rows_(own_rows), columns_(columns) {
    std::vector<int> all_rows(rank_count());
    MPI_Allgather(&own_rows, 1, MPI_INT, all_rows.data(), 1, MPI_INT, PETSC_COMM_WORLD);
    for (int rank = 0; rank < rank_count(); ++rank) {
      by_rows_.add(own_rows * columns_of(rank).size());
      by_columns_.add(all_rows[rank] * own_columns().size());
    }
    if (rank_count() == 1) return;
    packed_ = LargeArray<double>(by_rows_.total);
    turned_ = LargeArray<double>(by_columns_.total);
  }

  Range own_columns() const { return columns_of(this_rank()); }

  /// Lets `work` change all rows of this rank's columns.
  void on_columns(double* table, const std::function<void(double*)>& work) {
    if (rank_count() == 1) return work(table);
    for_each_run(table,
                 [](double* run, double* packed, auto size) { std::copy_n(run, size, packed); });
    exchange(packed_, by_rows_, turned_, by_columns_);
    work(turned_.data());
    exchange(turned_, by_columns_, packed_, by_rows_);
    for_each_run(table,
                 [](double* run, double* packed, auto size) { std::copy_n(packed, size, run); });
  }

 private:
  struct Messages {
    std::vector<int> sizes, starts;
    int total = 0;

    void add(std::int64_t size) {
      starts.push_back(total);
      total += sizes.emplace_back(size);
    }
  };

  Range columns_of(int rank) const {
    return {columns_ * rank / rank_count(), columns_ * (rank + 1) / rank_count()};
  }

  template <class Copy>
  void for_each_run(double* table, Copy copy) {
    double* packed = packed_.data();
    for (int rank = 0; rank < rank_count(); ++rank) {
      const Range run = columns_of(rank);
      for (int row = 0; row < rows_; ++row, packed += run.size())
        copy(table + row * columns_ + run.begin, packed, run.size());
    }
  }

  static void exchange(LargeArray<double>& from, const Messages& sent, LargeArray<double>& to,
                       const Messages& received) {
    MPI_Alltoallv(from.data(), sent.sizes.data(), sent.starts.data(), MPI_DOUBLE, to.data(),
                  received.sizes.data(), received.starts.data(), MPI_DOUBLE, PETSC_COMM_WORLD);
  }

  int rows_;
  std::int64_t columns_;
  Messages by_rows_, by_columns_;
  LargeArray<double> packed_, turned_;
};

std::vector<EigenBasis> eigenbases(const SeparableModel& model) {
  std::vector<EigenBasis> bases;
  for (std::size_t k = 0; k + 1 < model.factors().size(); ++k) {
    const auto& factors = model.factors()[k];
    bases.emplace_back(factors.stiffness, factors.mass, factors.free);
  }
  return bases;
}

int product_of(const std::vector<EigenBasis>& bases, int (*size)(const EigenBasis&)) {
  return size(bases.front()) * (bases.size() > 1 ? size(bases.back()) : 1);
}

/// The systems along the last direction. The twist does not diagonalise, and keeps its diagonal.
BandSystems last_direction(const SeparableModel& model, const std::vector<EigenBasis>& bases,
                           Range modes) {
  const EigenBasis& first = bases.front();
  std::vector<double> masses, twists;
  for (auto mode = modes.begin; mode < modes.end; ++mode) {
    const std::size_t i = mode % first.size();
    masses.push_back(model.shift() + first.values[i] +
                     (bases.size() > 1 ? bases[1].values[mode / first.size()] : 0));
    if (bases.size() > 1) continue;
    const std::span vector(&first.vectors[i * first.rows], first.rows);
    const std::vector<double> image = model.factors().front().twist * vector;
    twists.push_back(std::inner_product(image.begin(), image.end(), vector.begin(), 0.0));
  }
  twists.resize(masses.size());
  const auto& last = model.factors().back();
  const auto offset = static_cast<int>(last.free.begin);
  return {static_cast<int>(last.free.size()), last.degree, static_cast<int>(modes.size()),
          [&](int row, int column, double* out) {
            const int i = row + offset, j = column + offset;
            const double stiffness = last.stiffness(i, j), mass = last.mass(i, j),
                         twist = last.twist(i, j);
            for (std::size_t m = 0; m < masses.size(); ++m)
              out[m] = stiffness + masses[m] * mass + twists[m] * twist;
          }};
}

class FastDiagonalisation {
 public:
  FastDiagonalisation(const ReducedSystem& reduced, const SeparableModel& model)
      : reduced_(reduced),
        bases_(eigenbases(model)),
        layer_size_(product_of(bases_, [](const EigenBasis& basis) { return basis.rows; })),
        modes_(product_of(bases_, [](const EigenBasis& basis) { return basis.size(); })),
        layers_{reduced.layout().owned().begin / layer_size_,
                reduced.layout().owned().end / layer_size_},
        first_free_(model.factors().back().free.begin),
        transposition_(static_cast<int>(layers_.size()), modes_),
        systems_(last_direction(model, bases_, transposition_.own_columns())),
        spectrum_(layers_.size() * modes_),
        half_(layer_size_) {
    on_every_rank([&] { scaling_ = model.inverse_scaling(layers_); });
  }

  void apply(Vec x, Vec y) {
    const Entries<const double> given(x);
    const Entries<double> result(y);
    const std::int64_t begin = reduced_.layout().owned().begin;
    for (std::size_t i = 0; i < scaling_.size(); ++i) result[i] = scaling_[i] * given[i];
    for (const int dof : reduced_.bound()) result[dof - begin] = 0;
    to_modes(result.data());
    transposition_.on_columns(spectrum_.data(), [&](double* columns) {
      systems_.solve(columns + first_free_ * transposition_.own_columns().size());
    });
    from_modes(result.data());
    for (std::size_t i = 0; i < scaling_.size(); ++i) result[i] *= scaling_[i];
    for (const int dof : reduced_.bound()) result[dof - begin] = given[dof - begin];
  }

 private:
  void to_modes(const double* values) {
    const DenseView u = bases_.front().view(), v = bases_.back().view();
    const auto layers = static_cast<int>(layers_.size());
    if (bases_.size() == 1)
      return multiply(u.transposed(), {values, u.rows, layers}, spectrum_.data());
    for (std::size_t layer = 0; layer < static_cast<std::size_t>(layers); ++layer) {
      multiply(u.transposed(), {values + layer * layer_size_, u.rows, v.rows}, half_.data());
      multiply({half_.data(), u.columns, v.rows}, v, &spectrum_[layer * modes_]);
    }
  }

  void from_modes(double* values) {
    const DenseView u = bases_.front().view(), v = bases_.back().view();
    const auto layers = static_cast<int>(layers_.size());
    if (bases_.size() == 1) return multiply(u, {spectrum_.data(), u.columns, layers}, values);
    for (std::size_t layer = 0; layer < static_cast<std::size_t>(layers); ++layer) {
      multiply({&spectrum_[layer * modes_], u.columns, v.columns}, v.transposed(), half_.data());
      multiply(u, {half_.data(), u.columns, v.rows}, values + layer * layer_size_);
    }
  }

  const ReducedSystem& reduced_;
  std::vector<EigenBasis> bases_;
  int layer_size_;
  int modes_;
  Range layers_;
  std::int64_t first_free_;
  Transposition transposition_;
  BandSystems systems_;
  LargeArray<double> spectrum_, half_;
  std::vector<double> scaling_;
};

}  // namespace

void use_fast_diagonalisation(PC pc, const ReducedSystem& reduced, const SeparableModel& model) {
  auto inverse = std::make_shared<FastDiagonalisation>(reduced, model);
  check(PCSetType(pc, PCSHELL));
  check(PCShellSetName(pc, "fast diagonalisation"));
  check(PCShellSetContext(pc, inverse.get()));
  attach_to(reinterpret_cast<PetscObject>(pc), std::move(inverse));
  check(PCShellSetApply(pc, [](PC shell, Vec x, Vec y) {
    return callback([&] {
      FastDiagonalisation* context = nullptr;
      check(PCShellGetContext(shell, &context));
      context->apply(x, y);
    });
  }));
}

}  // namespace splinefem::detail
