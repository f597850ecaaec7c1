#include <splinefem/assembly/forms/algebra.hpp>

#include <cassert>

namespace splinefem::detail {
namespace {

/// The list of item(0), item(1), ...
template <class Item>
auto listed(std::size_t count, const Item& item) {
  std::vector<decltype(item(0))> all;
  all.reserve(count);
  for (std::size_t k = 0; k < count; ++k) all.push_back(item(static_cast<int>(k)));
  return all;
}

}  // namespace

FieldMatrix isotropic_matrix(int size, const Field& number) {
  FieldMatrix matrix(size, FieldVector(size));
  for (int k = 0; k < size; ++k) matrix[k][k] = number;
  return matrix;
}

FieldVector normal_vector(int dimension) { return listed(dimension, Field::normal); }

FieldVector tangent_vector() { return {-Field::normal(1), Field::normal(0)}; }

Operators grad(const Operator& u, int dimension) {
  return listed(dimension, [&](int axis) { return u.derivative(axis); });
}

Operator div(const Operators& v) {
  Operator sum;
  for (int axis = 0; axis < std::ssize(v); ++axis) sum += v[axis].derivative(axis);
  return sum;
}

Operators operator+(const Operators& a, const Operators& b) {
  assert(a.size() == b.size());
  return listed(a.size(), [&](int k) { return a[k] + b[k]; });
}

Operators operator-(const Operators& a, const Operators& b) { return a + -b; }

Operators operator-(const Operators& a) { return Field(-1) * a; }

Operators operator*(const Field& factor, const Operators& v) {
  return listed(v.size(), [&](int k) { return factor * v[k]; });
}

Operators operator*(const FieldMatrix& matrix, const Operators& v) {
  return listed(matrix.size(), [&](int row) { return dot(matrix[row], v); });
}

Operator dot(const FieldVector& direction, const Operators& v) {
  assert(direction.size() == v.size());
  Operator sum;
  for (std::size_t k = 0; k < v.size(); ++k) sum += direction[k] * v[k];
  return sum;
}

BilinearForm operator*(const Operator& test, const Operator& trial) { return {test, trial}; }

BilinearForm dot(const Operators& test, const Operators& trial) {
  assert(test.size() == trial.size());
  BilinearForm sum;
  for (std::size_t k = 0; k < test.size(); ++k) sum += test[k] * trial[k];
  return sum;
}

Operator flux_of(const BilinearForm& form) {
  Operator flux;
  for (const auto& [pair, coefficient] : form.terms) {
    assert(order_of(pair.first.derivative) == 1 && order_of(pair.second.derivative) == 1);
    flux += Field::normal(pair.first.derivative[1]) * coefficient *
            Operator::unknown().derivative(pair.second.derivative[1]);
  }
  return flux;
}

}  // namespace splinefem::detail
