#pragma once

#include <catch2/catch.hpp>

/// Within a relative tolerance of a value.
inline Approx near(double value, double tolerance) { return Approx(value).epsilon(tolerance); }

/// Within an absolute tolerance of zero.
inline Approx nothing(double tolerance) { return Approx(0).margin(tolerance); }
