#include <cmath>
#include <sstream>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/output/csv_files.hpp>
#include <splinefem/solver/output/error_text.hpp>
#include <splinefem/solver/output/json_reports.hpp>
#include <splinefem/solver/output/summary.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using Catch::Contains;
using nlohmann::json;

namespace {

Problem plate() {
  Problem problem(rectangle({1, 1}));
  problem.equation = Equation::kirchhoff;
  problem.material.young = 10.92;
  problem.material.poisson_ratio = 0.3;
  problem.material.thickness = 1;
  return problem;
}

Results plate_results() {
  Results results;
  results.dimension = 2;
  results.measure = 1;
  results.integral = 0.0017;
  results.integral_error = 1e-6;
  results.probes = {{"A",
                     {0.5, 0.5},
                     {{"w", {0.00406235}, false, {1.92e-6}},
                      {"mx", {0.34567}, false, {}, "a point load"},
                      {"mxy", {1e-15}, false, {1e-14}},
                      {"qx", {0.0123}, false, {HUGE_VAL}}}}};
  results.extremes = {{"w", 0.00406235, {0.5, 0.5}, "", 3e-6},
                      {"mx", 0.34567, {0.5, 0.5}, "a point load"}};
  results.load = 1;
  results.reaction = 1;
  results.reaction_error = 0;
  results.edge_reactions = {{"left", 0.2512, 0.0031}, {"top", 0.3, {}, "a corner"}};
  results.support_reactions = {{"a/b", 0.4, 0.02}};
  results.foundation_reaction = 0.0488;
  results.foundation_reaction_error = 0.0005;
  results.accuracy = 0.00412;
  results.wanted_accuracy = 0.01;
  results.refinements = {{361, HUGE_VAL}, {500, 0.03}, {800, 0.00412}};
  return results;
}

Results poisson_results() {
  Results results;
  results.dimension = 2;
  results.measure = 1;
  results.integral = 0.0351442;
  results.integral_error = 4e-5;
  results.probes = {{"A", {}, {{"u", {1}, false, {0.5}}, {"flux", {2, 3}, true, {0.25, 0.125}}}}};
  results.outflows = {{"left", 0.75, 0.002}, {"right", 0.1, {}, "a jump"}};
  results.absorbed = 0.15;
  results.absorbed_error = 0.003;
  results.accuracy = 0.5;
  return results;
}

json json_of(const Results& results) { return json::parse(run_json(plate(), {results})); }

std::string summary_of(const Results& results, const Problem& problem = plate()) {
  return run_summary(problem, {results}, "out");
}

}  // namespace

TEST_CASE("a value has no more digits than its error allows") {
  CHECK(with_error(0.00406235, 2e-6) == "0.004062 ± 0.000002");
  CHECK(with_error(0.00406235, 2.01e-6) == "0.004062 ± 0.000003");
  CHECK(with_error(-510.2014, 0.121) == "-510.20 ± 0.13");
  CHECK(with_error(1.23456, 0.0195) == "1.23 ± 0.02");
  CHECK(with_error(1.23456, 0.096) == "1.23 ± 0.10");
  CHECK(with_error(9.9996, 0.003) == "10.000 ± 0.003");
  CHECK(with_error(12345.6, 31) == "12350 ± 40");
  CHECK(with_error(2.72086e7, 1.24e5) == "(2.721 ± 0.013)e+07");
  CHECK(with_error(-6.5796e-7, 3e-10) == "(-6.580 ± 0.003)e-07");
  CHECK(with_error(-0.0002, 0.03) == "0.00 ± 0.03");
  CHECK(with_error(0, 0.03) == "0 ± 0.03");
  CHECK(with_error(0, 0) == "0");
  CHECK(with_error(M_PI, 1e-15) == "3.14159265 ± 0.00000001");
  CHECK(with_error(20000, 0) == "20000.0000 ± 0.0001");
  CHECK(with_error(M_PI, HUGE_VAL) == "3.14159 ± ?");
  CHECK(with_error(M_PI, NAN) == "3.14159 ± ?");
  CHECK(percentage(rounded_up(0.00412)) == "0.42%");
  CHECK(percentage(1e-8) == "1e-08");
}

TEST_CASE("estimated errors are shaped like the result, less what is singular") {
  const json found = json_of(plate_results());
  CHECK(found["estimated_errors"] == json::parse(R"({
    "integral": 1e-6, "probes": {"A": {"w": 1.92e-6, "mxy": 1e-14, "qx": null}},
    "extremes": {"w": {"value": 3e-6}}, "reaction": 0,
    "reactions": {"edges": {"left": 0.0031}, "supports": {"a/b": 0.02}, "foundation": 0.0005}})"));
  CHECK(found["singularities"] == json::parse(R"({
    "probes": {"A": {"mx": "a point load"}}, "reactions": {"edges": {"top": "a corner"}}})"));
  CHECK(found["probes"]["A"]["mx"] == 0.34567);
  CHECK(found["reactions"]["edges"]["top"] == 0.3);
  CHECK(found["accuracy"] == 0.00412);
  CHECK(found["wanted_accuracy"] == 0.01);
  CHECK(found["refinements"] == json::parse(R"([{"dofs": 361, "accuracy": null},
    {"dofs": 500, "accuracy": 0.03}, {"dofs": 800, "accuracy": 0.00412}])"));

  const json flows = json_of(poisson_results());
  CHECK(flows["estimated_errors"] == json::parse(R"({
    "integral": 4e-5, "probes": {"A": {"u": 0.5, "flux": [0.25, 0.125]}},
    "outflow": {"left": 0.002}, "absorbed": 0.003})"));
  CHECK(flows["singularities"] == json::parse(R"({"outflow": {"right": "a jump"}})"));
  CHECK(flows["refinements"] == json::array());
  CHECK_FALSE(flows.contains("wanted_accuracy"));
}

TEST_CASE("spectra are reported with their errors, if they have any") {
  Results results;
  results.omega = {19.7392, 49.348};
  results.frequency = {3.14159, 7.85398};
  results.load_factors = {39.4784};
  CHECK_THAT(summary_of(results), Contains("  1     3.14159         19.7392\n") && !Contains("±") &&
                                      !Contains("ccuracy") && !Contains("kept"));
  for (const char* key : {"estimated_errors", "accuracy", "refinements", "singularities"}) {
    CHECK_FALSE(json_of(results).contains(key));
  }

  results.omega_errors = {0.02, 0.3};
  results.frequency_errors = {0.003, 0.05};
  results.load_factor_errors = {0.4};
  results.accuracy = 0.01;
  CHECK(json_of(results)["estimated_errors"] == json::parse(R"({
    "omega": [0.02, 0.3], "frequency": [0.003, 0.05], "load_factors": [0.4]})"));
  CHECK_THAT(summary_of(results), Contains("3.142 ± 0.003   19.74 ± 0.02\n") &&
                                      Contains("7.85 ± 0.05     49.3 ± 0.3\n") &&
                                      Contains("39.5 ± 0.4\n"));
}

TEST_CASE("a line's errors follow its values") {
  LineResult line{"l", {poisson_results().probes[0], poisson_results().probes[0]}};
  line.points[1].at = {3, 4};
  line.points[1].quantities[0].errors = {HUGE_VAL};
  line.points[1].quantities[1] = {"flux", {2, 3}, true, {}, "a corner"};
  CHECK(line_csv(line, {}, 2, false) == "distance,x,y,u,flux_x,flux_y\n0,0,0,1,2,3\n5,3,4,1,2,3\n");
  CHECK(line_csv(line, {}, 2, true) ==
        "distance,x,y,u,flux_x,flux_y,u_error,flux_x_error,flux_y_error\n"
        "0,0,0,1,2,3,0.5,0.25,0.125\n5,3,4,1,2,3,inf,,\n");
}

TEST_CASE("the summary gives each value with its error or its mark") {
  Results results = plate_results();
  // A singular moment is no measure of what rounding leaves in the others.
  results.extremes.push_back({"m2", -0.125, {0, 0.5}, "", 0.002});
  CHECK_THAT(summary_of(results), Contains(R"(
  largest  value                at
  w        0.004062 ± 0.000003  (0.5, 0.5)
  mx       0.346 (singular)     (0.5, 0.5)
  m2       -0.125 ± 0.002       (0, 0.5)

  force          value
  load           1
  reaction       1.00000000 ± 0.00000001
    edge left    0.251 ± 0.004
    edge top     0.3 (singular)
    support a/b  0.40 ± 0.02
    foundation   0.0488 ± 0.0005

  probe  w                    mx                mxy  qx
  A      0.004062 ± 0.000002  0.346 (singular)  0    0.0123 ± ?

Accuracy: 1% asked for, 0.42% reached in 3 steps
A singular value will not converge)"));
  CHECK_THAT(summary_of(poisson_results(), Problem(rectangle({1, 1}))),
             Contains("out at left   0.750 ± 0.002") && Contains("absorbed      0.150 ± 0.003") &&
                 Contains("2.0 ± 0.3  3.00 ± 0.13") && Contains("u is 0.03514 ± 0.00004"));
}

TEST_CASE("the summary claims no accuracy that was not reached") {
  Results results = plate_results();
  results.accuracy = 0.01001;
  CHECK_THAT(summary_of(results),
             Contains("1% asked for, NOT reached in 3 steps: the estimated error is 1.1%\n"));
  results.accuracy = HUGE_VAL;
  CHECK_THAT(summary_of(results), Contains("NOT reached in 3 steps: the error could not be"));
  results.accuracy = 0.002;
  results.refinements.resize(1);
  CHECK_THAT(summary_of(results), Contains("1% asked for, 0.2% reached on the first mesh\n"));
  results.wanted_accuracy.reset();
  CHECK_THAT(summary_of(results), Contains("The mesh was kept, and the estimated error is 0.2%\n"));
}

TEST_CASE("the widest values still fit a terminal") {
  Results results = plate_results();
  results.probes = {{"a probe with a long name", {}, {}}};
  results.extremes.clear();
  for (const char* name : {"w", "mx", "my", "mxy", "qx", "qy"}) {
    results.probes[0].quantities.push_back({name, {-1.23456789e-4}, false, {1e-20}});
  }
  std::istringstream lines(summary_of(results));
  std::ptrdiff_t values = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::ptrdiff_t signs = std::ranges::count(line, "±"[0]);  // each is two bytes
    CHECK(std::ssize(line) - signs <= 100);
    if (line.starts_with("  a probe")) values += signs;
  }
  CHECK(values == 6);
}
