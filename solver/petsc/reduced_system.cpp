#include <splinefem/solver/petsc/reduced_system.hpp>

#include <algorithm>

#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {

class ReducedSystem::Shell {
 public:
  Shell(const ReducedSystem& reduced, const DiscreteForm& form, double diagonal)
      : reduced_(reduced),
        form_(form),
        diagonal_(diagonal),
        in_(reduced.layout().part()),
        out_(reduced.layout().part()) {
    if (reduced.ties_ != nullptr) work_ = reduced.layout().vector();
  }

  void multiply(Vec x, Vec y) {
    const Layout& layout = reduced_.layout();
    reduced_.expand(x, y);
    layout.spread(y, in_);
    std::fill(out_.values.begin(), out_.values.end(), 0.0);
    on_every_rank([&] { reduced_.system().integrator.apply(form_, in_, out_); });
    Vec product = work_ != nullptr ? Vec{work_} : y;
    layout.sum(out_, product);
    reduced_.condense(product, y);

    const Entries<const double> given(x);
    const Entries<double> result(y);
    for (const int dof : reduced_.bound()) {
      result[dof - layout.owned().begin] = diagonal_ * given[dof - layout.owned().begin];
    }
  }

 private:
  const ReducedSystem& reduced_;
  const DiscreteForm& form_;
  double diagonal_;
  Coefficients in_, out_;
  OwnedVec work_;
};

ReducedSystem::ReducedSystem(const System& system)
    : system_(system), layout_(system.integrator, system.components, system.functions) {
  const Range owned = layout_.owned();
  RowBuilder ties(owned);
  for (const Fixed& fixed : system.constraints.fixed) {
    if (owned.contains(fixed.dof)) bound_.push_back(fixed.dof);
  }
  for (const Tie& tie : system.constraints.ties) {
    if (!owned.contains(tie.dof)) continue;
    bound_.push_back(tie.dof);
    for (const auto& [master, factor] : tie.masters) ties.add(tie.dof, master, factor);
  }
  std::sort(bound_.begin(), bound_.end());
  if (system.constraints.ties.empty()) return;
  // The stored zeros give T' A T a place on the diagonal for each bound dof.
  for (auto dof = static_cast<int>(owned.begin); dof < owned.end; ++dof) {
    ties.add(dof, dof, std::binary_search(bound_.begin(), bound_.end(), dof) ? 0 : 1);
  }
  ties_ = ties.build(static_cast<int>(owned.size()), layout_.size());
}

int ReducedSystem::free_count() const {
  const Constraints& constraints = system_.constraints;
  return layout_.size() - static_cast<int>(constraints.fixed.size() + constraints.ties.size());
}

void ReducedSystem::clear_bound(Vec vector) const {
  const Entries<double> entries(vector);
  for (const int dof : bound_) entries[dof - layout_.owned().begin] = 0;
}

void ReducedSystem::expand(Vec x, Vec u) const {
  if (ties_ != nullptr) return check(MatMult(ties_, x, u));
  check(VecCopy(x, u));
  clear_bound(u);
}

void ReducedSystem::condense(Vec u, Vec x) const {
  if (ties_ != nullptr) return check(MatMultTranspose(ties_, u, x));
  check(VecCopy(u, x));
  clear_bound(x);
}

void ReducedSystem::add_offset(const Constraints& held, Vec u) const {
  const Range owned = layout_.owned();
  const Entries<double> entries(u);
  for (const Fixed& fixed : held.fixed) {
    if (owned.contains(fixed.dof)) entries[fixed.dof - owned.begin] += fixed.value;
  }
  for (const Tie& tie : held.ties) {
    if (owned.contains(tie.dof)) entries[tie.dof - owned.begin] += tie.offset;
  }
}

OwnedMat ReducedSystem::assembled(const DiscreteForm& form, double diagonal) const {
  std::optional<SparseMatrix> part;
  on_every_rank([&] { part = system_.integrator.matrix(form, system_.components); });
  OwnedMat matrix = layout_.sum(std::move(*part));
  if (ties_ != nullptr) {
    // Two products, as MatPtAP() takes the square of a row's length to find its pattern.
    OwnedMat half, transposed, tied;
    check(MatMatMult(matrix, ties_, MAT_INITIAL_MATRIX, 1, half.out()));
    check(MatTranspose(ties_, MAT_INITIAL_MATRIX, transposed.out()));
    check(MatMatMult(transposed, half, MAT_INITIAL_MATRIX, 1, tied.out()));
    check(MatProductClear(tied));
    matrix = std::move(tied);
  }
  check(MatZeroRowsColumns(matrix, static_cast<int>(bound_.size()), bound_.data(), diagonal,
                           nullptr, nullptr));
  check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
  return matrix;
}

OwnedMat ReducedSystem::matrix_free(const DiscreteForm& form, double diagonal) const {
  using Multiply = PetscErrorCode (*)(Mat, Vec, Vec);
  const Multiply multiply = [](Mat matrix, Vec x, Vec y) {
    return callback([&] {
      Shell* shell = nullptr;
      check(MatShellGetContext(matrix, &shell));
      shell->multiply(x, y);
    });
  };
  const auto rows = static_cast<int>(layout_.owned().size());
  auto shell = std::make_unique<Shell>(*this, form, diagonal);
  OwnedMat matrix;
  check(MatCreateShell(PETSC_COMM_WORLD, rows, rows, layout_.size(), layout_.size(), shell.get(),
                       matrix.out()));
  attach(matrix, std::move(shell));
  for (const MatOperation operation : {MATOP_MULT, MATOP_MULT_TRANSPOSE}) {
    check(MatShellSetOperation(matrix, operation, shell_operation(multiply)));
  }
  check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
  return matrix;
}

Coefficients ReducedSystem::remainder(const Coefficients& load, const Coefficients& u) const {
  Coefficients left({}, 1);
  on_every_rank([&] { left = system_.integrator.residual(system_.stiffness, load, u); });
  return left;
}

void ReducedSystem::reduce(const Coefficients& part, Vec reduced) const {
  if (ties_ == nullptr) {
    layout_.sum(part, reduced);
    return clear_bound(reduced);
  }
  const OwnedVec whole = layout_.vector();
  layout_.sum(part, whole);
  condense(whole, reduced);
}

OwnedVec ReducedSystem::right_hand_side(const Coefficients& load, const Constraints& held) const {
  OwnedVec vector = layout_.vector();
  held.has_offset() ? reduce(remainder(load, expanded(vector, &held)), vector)
                    : reduce(load, vector);
  return vector;
}

Coefficients ReducedSystem::expanded(Vec x, const Constraints* held) const {
  const OwnedVec u = layout_.vector();
  expand(x, u);
  if (held != nullptr) add_offset(*held, u);
  Coefficients part = layout_.part();
  layout_.spread(u, part);
  return part;
}

}  // namespace splinefem::detail
