#include <catch2/catch.hpp>
#include <cmath>
#include <nlohmann/json.hpp>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/study/comparison.hpp>
#include <splinefem/solver/study/series.hpp>
#include <splinefem/solver/study/study_json.hpp>
#include <splinefem/solver/study/study_page.hpp>
#include <splinefem/solver/study/study_tables.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using Catch::Contains;
using Catch::StartsWith;
using nlohmann::json;

namespace {

Problem membrane() {
  Problem problem(rectangle({1, 1}));
  problem.basis.subdivisions = {10};
  problem.basis.accuracy = 1e-3;
  problem.basis.max_dofs = 50;
  return problem;
}

/// Stands in for the solver at a re-entrant corner. With N unknowns the errors fall as N^(-1/3) on
/// uniform meshes, and as N^(-3/2) on adaptive ones, which start at 100 and grow by `growth`.
struct Corner {
  double growth = 1.25;
  std::vector<Problem> asked{};

  RunReport operator()(const Problem& problem, const std::string&) {
    asked.push_back(problem);
    Results results;
    results.dimension = 2;
    results.degree = problem.basis.degree;
    results.wanted_accuracy = wanted_accuracy(problem);
    double dofs = std::pow(problem.basis.subdivisions.at(0), 2);
    const auto error = [&] {
      return 0.1 * std::pow(dofs / 100, results.wanted_accuracy ? -1.5 : -1.0 / 3);
    };
    while (results.wanted_accuracy && error() > *results.wanted_accuracy &&
           growth * dofs <= *problem.basis.max_dofs) {
      dofs = std::round(growth * dofs);
    }
    results.dofs = results.elements = std::llround(dofs);
    results.errors["h1"] = 2 * error();
    if (problem.solver.estimate) results.accuracy = error();
    return {results};
  }
};

}  // namespace

TEST_CASE("a study's levels are uniform, whatever accuracy the problem asks for") {
  Problem problem = membrane();
  problem.basis.subdivisions.clear();
  Corner corner;
  Study study;
  add_series(study, problem, {3, false}, std::ref(corner));
  REQUIRE(corner.asked.size() == 3);
  for (int level = 0; level < 3; ++level) {
    const Problem& run = corner.asked[level];
    CHECK(run.basis.subdivisions == std::vector{16 << level, 16 << level});
    CHECK_FALSE(wanted_accuracy(run));
    CHECK_FALSE(run.solver.estimate);
  }
  CHECK_FALSE(json::parse(study_json(problem, study, {})).contains("slopes"));
  CHECK_THAT(study_csv(problem, study),
             StartsWith("degree,subdivisions,elements,dofs,seconds,h1,h1_rate,h1_expected\n"));
  CHECK_THAT(study_summary(problem, study) + study_page(problem, study), !Contains("daptive"));
}

TEST_CASE("adaptive runs span the sizes of the uniform levels") {
  Corner corner{GENERATE(1.25, 4.0)};
  Study study;
  add_series(study, membrane(), {4, true}, std::ref(corner));
  for (std::size_t k = 4; k < corner.asked.size(); ++k) {
    CHECK(corner.asked[k].basis.keeps_degree);
    CHECK(corner.asked[k].basis.max_dofs == 6400);
  }
  CHECK(corner.asked.size() <= 4 + 7);
  const AdaptiveSeries& runs = study.adaptive.at(0);
  CHECK(runs.size() >= 4);
  CHECK(runs.front().results.dofs == 100);
  CHECK(runs.back().results.dofs > 6400 / 2);
  for (std::size_t k = 1; k < runs.size(); ++k) {
    CHECK(runs[k].results.dofs > runs[k - 1].results.dofs);
  }
}

TEST_CASE("each report of a study compares the slopes") {
  const Problem problem = membrane();
  Study study;
  add_series(study, problem, {4, true}, Corner{});

  const json found = json::parse(study_json(problem, study, {}));
  CHECK(found["runs"].size() == 4);
  CHECK(found["adaptive_runs"][0]["wanted_accuracy"] == 0.1);
  const json& slopes = found["slopes"][0];
  CHECK(slopes["degree"] == 3);
  for (const char* name : {"accuracy", "h1"}) {
    CHECK(slopes[name]["uniform"].get<double>() == Approx(-1.0 / 3));
    CHECK(slopes[name]["adaptive"].get<double>() == Approx(-1.5));
  }
  CHECK(slopes["h1"]["optimal"] == -1.5);
  CHECK(slopes["accuracy"]["optimal"] == -2);

  CHECK_THAT(study_summary(problem, study), Contains(R"(
  refinement      unknowns  seconds  accuracy   h1 error
  uniform         100       0.00     1.000e-01  2.000e-01
)") && Contains(R"(
  uniform slope                      -0.33      -0.33
  adaptive slope                     -1.50      -1.50
  optimal slope                      -2.00      -1.50
)"));
  CHECK_THAT(study_csv(problem, study),
             StartsWith("degree,subdivisions,elements,dofs,seconds,h1,h1_rate,h1_expected,"
                        "refinement,wanted_accuracy,accuracy,accuracy_slope,"
                        "accuracy_optimal_slope,h1_slope,h1_optimal_slope\n") &&
                 Contains("\n3,10,100,100,0,0.2,,3,uniform,,0.1,-0.33") &&
                 Contains("\n3,,100,100,0,0.2,,,adaptive,0.1,0.1,-1."));
  CHECK_THAT(study_page(problem, study), Contains(">uniform, slope -0.33<") &&
                                             Contains(">adaptive, slope -1.50; optimal -1.50<"));
}

TEST_CASE("a study whose first adaptive run fails still reports its levels") {
  const Problem problem = membrane();
  Study study;
  const auto failing = [](const Problem& run, const std::string& name) {
    if (run.basis.accuracy) throw RunError("no convergence");
    return Corner{}(run, name);
  };
  CHECK_THROWS_AS(add_series(study, problem, {2, true}, failing), RunError);
  CHECK(json::parse(study_json(problem, study, {}))["slopes"][0]["h1"]["adaptive"].is_null());
  CHECK_THAT(study_page(problem, study), Contains("uniform, slope -0.33") && !Contains("nan"));
}

TEST_CASE("a slope is fitted to the finer points that have an error") {
  CHECK(fitted_slope({{1, 1}, {10, 1}, {100, 1e-2}, {1000, 1e-4}, {2000, HUGE_VAL}, {3000, 0}})
            .value() == Approx(-2));
  CHECK_FALSE(fitted_slope({}));
  CHECK_FALSE(fitted_slope({{10, 1}, {10, 0.5}}));
}

TEST_CASE("the accuracy has the order of the slowest reported value") {
  Problem problem = membrane();
  CHECK(accuracy_order(problem, 3) == 4);
  problem.equation = Equation::kirchhoff;
  CHECK(accuracy_order(problem, 4) == 3);
  problem.probes = {{"A", {}}};
  CHECK(accuracy_order(problem, 4) == 2);
  problem.analysis = Analysis::modes;
  CHECK(accuracy_order(problem, 4) == 6);
}
