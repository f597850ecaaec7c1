#include <splinefem/basis/knot_vector.hpp>

int main() { return splinefem::KnotVector::uniform(3, 8).size() == 11 ? 0 : 1; }
