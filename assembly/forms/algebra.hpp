#pragma once

#include <vector>

#include <splinefem/assembly/forms/form.hpp>

// Vectors of operators, so that a weak form reads like its formula. In a product of two operators,
// the first acts on the test function and the second on the trial function.
namespace splinefem::detail {

using Operators = std::vector<Operator>;
using FieldVector = std::vector<Field>;
/// Row by row.
using FieldMatrix = std::vector<FieldVector>;

/// The number times the identity.
FieldMatrix isotropic_matrix(int size, const Field& number);

/// Of a boundary: outward, and in the plane with the domain on the left.
FieldVector normal_vector(int dimension);
FieldVector tangent_vector();
/// Of a marked edge of a plan. It takes the place of the normal's third entry, which a plane lacks.
inline Field edge_curvature() { return Field::normal(2); }

Operators grad(const Operator& u, int dimension);
Operator div(const Operators& v);

Operators operator+(const Operators& a, const Operators& b);
Operators operator-(const Operators& a, const Operators& b);
Operators operator-(const Operators& a);
Operators operator*(const Field& factor, const Operators& v);
Operators operator*(const FieldMatrix& matrix, const Operators& v);

Operator dot(const FieldVector& direction, const Operators& v);
BilinearForm operator*(const Operator& test, const Operator& trial);
BilinearForm dot(const Operators& test, const Operators& trial);

/// Through an edge, of a form of the first derivatives of component 0 in the plane.
Operator flux_of(const BilinearForm& form);

}  // namespace splinefem::detail
