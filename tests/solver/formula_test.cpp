#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>
#include <random>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/formula/formula.hpp>

using namespace splinefem;
using Catch::Contains;

namespace {

/// A formula with only the brackets that it needs, and its value at x = 2, y = 3.
struct Written {
  std::string text;
  double value = 0;
  int precedence = 4;

  std::string within(int least) const {
    return precedence >= least ? text : std::string("(").append(text).append(")");
  }
};

Written random_formula(std::mt19937& random, int levels) {
  if (levels == 0) {
    const std::vector<Written> leaves{{"x", 2}, {"Y", 3}, {"1.5", 1.5}, {"7", 7}, {"25e-2", 0.25}};
    return leaves[random() % leaves.size()];
  }
  const Written a = random_formula(random, levels - 1);
  const Written b = random_formula(random, static_cast<int>(random() % levels));
  const std::vector<Written> choices{
      {a.within(1) + " + " + b.within(2), a.value + b.value, 1},
      {a.within(1) + "-" + b.within(2), a.value - b.value, 1},
      {a.within(2) + "*" + b.within(3), a.value * b.value, 2},
      {a.within(2) + " / 4", a.value / 4, 2},
      {std::string("-").append(a.within(3)), -a.value, 3},
      {a.within(4) + "^2", a.value * a.value, 3},
      {std::string("max(").append(a.text) + "," + b.text + ")", std::max(a.value, b.value)}};
  return choices[random() % choices.size()];
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int k = 0; k < count; ++k) all += text;
  return all;
}

}  // namespace

TEST_CASE("formulas have the values of school arithmetic") {
  const auto [text, value] = GENERATE(table<std::string, double>({
      {"-x^2", -4},
      {"2^3^2", 512},
      {"2**3/8", 1},
      {"2^-1", 0.5},
      {"(-x)^3", -8},
      {"1/2+.5", 1},
      {"8/2/2 - 1 - 1", 0},
      {"1.5D+01 + 5.", 20},
      {"SIN(PI/2)", 1},
      {"ln(exp(2)) + log(1) + log10(1000)", 5},
      {"atan2(1, -1)", 0.75 * std::numbers::pi},
      {"min(y, x, 5) + max(x, y)", 5},
      {"x < y && y <= 3 && x >= 2 && y > x && x == 2 && x != y", 1},
      {"1 || 0 && 0", 1},
      {"!(x > 1)", 0},
      {"1 < y < 2", 0},
      {"1 + 1 < y", 1},
      {"if(x > 5, sqrt(-x), 7)", 7},
      {"x > 5 && sqrt(-x) > 0", 0},
      {"\u22122 \u00D7 x", -4},
  }));
  CAPTURE(text);
  CHECK(formula(text)({2, 3, 0}) == Approx(value).epsilon(1e-14));
}

TEST_CASE("random formulas read back as their values") {
  std::mt19937 random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const Written written = random_formula(random, 4);
    CAPTURE(written.text);
    CHECK(formula(written.text)({2, 3, 0}) == Approx(written.value).epsilon(1e-12).margin(1e-12));
  }
}

TEST_CASE("parameters keep their letter case, and may be fields") {
  const Field field = formula("E * e + Nx", {{"E", 2}, {"e", formula("x^2")}, {"Nx", 5}});
  CHECK(field({3, 0, 0}) == 23);
  CHECK(field.derivative(0)({3, 0, 0}) == 12);
}

TEST_CASE("a mistake in a formula is named with its place") {
  const auto [text, words] = GENERATE(table<std::string, std::string>({
      {"2*(x+1", "expected ')' at the end"},
      {"x + )", "character 5"},
      {"x)", "closes nothing"},
      {"", "expected a number"},
      {"2x", "write a product with *"},
      {"0,3", "decimals with a point"},
      {"1.2.3", "is not a number"},
      {"1e999", "out of range"},
      {"x = 1", "write =="},
      {"sqr(x)", "did you mean \"sqrt\""},
      {"sin x", "brackets"},
      {"atan2(x)", "takes 2 arguments"},
      {"Span", "did you mean \"span\""},
      {"q0 * x", "unknown name \"q0\""},
      {"sqrt(-1)", "NaN"},
      {"1/0", "infinite"},
  }));
  CAPTURE(text);
  CHECK_THROWS_WITH(formula(text, {{"span", 1}}), Contains(words));
}

TEST_CASE("formulas have limits, well above real use") {
  CHECK(formula(repeated("(", 200) + "1" + repeated(")", 200)).constant() == 1.0);
  CHECK(formula(repeated("x+", 1500) + "x")({1, 0, 0}) == 1501);
  for (const std::string& text : {repeated("(", 5000), repeated("-", 5000), repeated("2^", 5000),
                                  repeated("x+", 5000) + "x", repeated(" ", 200'000)}) {
    CHECK_THROWS_WITH(formula(text), Contains("limit"));
  }
}
