#include <algorithm>

#include <fmt/format.h>

#include <splinefem/meshes/at_place.hpp>
#include <splinefem/meshes/formats/gmsh_mesh.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/keys.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/places/read_curves.hpp>
#include <splinefem/solver/problem/sections.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem {
namespace detail {
namespace {

constexpr std::size_t largest_problem_file = 16 << 20;

/// A target keeps its default where the file gives nothing sound.
template <class T>
void assign(T& target, const std::optional<T>& value) {
  if (value) target = *value;
}

template <class Enum>
void choose(Enum& target, const Value& value) {
  if (const auto index = value.word(words_of<Enum>())) target = static_cast<Enum>(*index);
}

template <class Enum>
void choose_required(Enum& target, const Value& value) {
  choose(target, value.required("give one of " + listed(words_of<Enum>())));
}

std::optional<double> read_accuracy(const Value& value) {
  // As a formula, "1%" would only be told that it holds a strange character.
  if (value.is(Entry::Kind::text) && value.text()->find('%') != std::string::npos) {
    return value.reject("must be a fraction, not a percentage: for 1%, write 0.01");
  }
  return value.number();
}

BasisOptions read_basis(const Value& table) {
  BasisOptions basis;
  choose(basis.type, table["type"]);
  assign(basis.degree, table["degree"].integer());
  basis.keeps_degree = static_cast<bool>(table["degree"]);
  assign(basis.subdivisions, table["subdivisions"].list(&Value::integer));
  if (table["subdivisions"] && table["subdivisions"].items().empty()) {
    table["subdivisions"].reject("is an empty list");
  }
  basis.continuity = table["continuity"].integer();
  basis.accuracy = read_accuracy(table["accuracy"]);
  basis.max_dofs = table["max_dofs"].integer();
  return basis;
}

Boundary read_boundary(const Value& table, const CurveSource& source) {
  Boundary boundary;
  assign(boundary.on, table["on"].list(&Value::text));
  boundary.where = table["where"].field();
  CurveSource on_boundary = source;
  on_boundary.looks_inside = false;
  assign(boundary.along, read_curves(table["along"], on_boundary));
  choose_required(boundary.type, table["type"]);
  for (const BoundaryKey& key : boundary_keys()) boundary.*key.member = table[key.name].field();
  assign(boundary.lifts, table["lifts"].flag());
  assign(boundary.load_case, table["case"].text());
  return boundary;
}

void read_places(const Value& root, int dimension, Problem& problem) {
  const auto name = [](const Value& table) { return table["name"].text().value_or(""); };
  for (const Value& table : root["probe"].items()) {
    problem.probes.push_back({name(table), required_point(table["at"], dimension)});
  }
  for (const Value& table : root["line"].items()) {
    problem.lines.push_back({name(table), required_point(table["from"], dimension),
                             required_point(table["to"], dimension)});
    assign(problem.lines.back().points, table["points"].integer());
  }
}

void read_options(const Value& root, Problem& problem) {
  assign(problem.title, root["title"].text());
  choose_required(problem.equation, root["problem"]["equation"]);
  choose(problem.analysis, root["problem"]["analysis"]);
  assign(problem.count, root["problem"]["count"].integer());
  choose(problem.solver.method, root["solver"]["method"]);
  choose(problem.solver.assembly, root["solver"]["assembly"]);
  assign(problem.solver.tolerance, root["solver"]["tolerance"].number());
  assign(problem.solver.estimate, root["solver"]["estimate"].flag());
  assign(problem.output.vtk, root["output"]["vtk"].flag());
  choose(problem.output.cells, root["output"]["cells"]);
  assign(problem.output.matrices, root["output"]["matrices"].flag());
}

Problem read_tables(const Value& root, Tracing& tracing) {
  // Without a geometry, an interval stands in, so that the other mistakes can be found.
  Problem problem(interval());
  read_options(root, problem);
  std::optional<Problem> body =
      read_geometry(root["geometry"], rules_of(problem).order > 1, tracing);
  const int directions = body ? dimension(body->domain) : 0;
  if (body) {
    problem.domain = std::move(body->domain);
    problem.outline = body->outline;
    problem.tolerance = body->tolerance;
  }
  const CurveSource source{tracing.drawing ? &*tracing.drawing : nullptr, problem.tolerance,
                           std::get_if<Triangulation>(&problem.domain), !body};
  problem.basis = read_basis(root["basis"]);
  read_material(root["material"], directions, source, problem);
  read_loads(root, directions, source, problem);
  for (const Value& table : root["boundary"].items()) {
    problem.boundaries.push_back(read_boundary(table, source));
  }
  if (root["exact"]) problem.exact = root["exact"]["solution"].required().field();
  read_structure(root, directions, source, problem);
  read_places(root, directions, problem);
  tracing.inner_groups = std::move(source.inner_groups);
  if (directions == 0) root["geometry"].fail();
  return problem;
}

/// The mesh's reader cannot know that its curved edges will be kept.
void forget_straightened_edges(const Value& file, std::vector<std::string>& warnings) {
  const std::string start = file.label() + ": ";
  std::erase_if(warnings, [&](const std::string& text) {
    return text.starts_with(start) && is_about_straightened_edges(text.substr(start.size()));
  });
}

/// Nor that a curve inside it will be used.
void forget_inner_groups(const Value& file, const std::set<std::string>& groups,
                         std::vector<std::string>& warnings) {
  std::erase_if(warnings, [&](const std::string& text) {
    return text.starts_with(file.label()) &&
           std::ranges::any_of(groups, [&](const std::string& group) {
             return text.find("group " + group + " ") != std::string::npos;
           });
  });
}

Entry read_document(std::string_view text, const std::vector<std::string>& overrides,
                    Reading& reading) {
  const std::string file = reading.file.string();
  reading.places[""] = file;
  Entry document = parse_document(text, file, reading.findings);
  tidy_keys(document, file, reading.findings);
  for (const std::string& assignment : overrides) {
    try {
      apply_override(document, assignment);
    } catch (const InputError& error) {
      reading.findings.stray_mistake(
          fmt::format("--set {}: {}", excerpt(assignment), error.what()));
    }
    tidy_keys(document, file, reading.findings);
  }
  survey_keys(document, file, reading.places, reading.findings);
  return document;
}

}  // namespace

Point required_point(const Value& value, int dimension) {
  return value.required("give the point's coordinates").point(dimension).value_or(Point{});
}

Problem parse_problem(std::string_view text, const std::filesystem::path& file,
                      const std::vector<std::string>& overrides, Tracing* tracing) {
  Reading reading{file};
  Tracing unwanted;
  const Entry document = read_document(text, overrides, reading);
  const Value root(reading, &document, "");
  read_parameters(root["parameters"], reading);
  if (tracing == nullptr) tracing = &unwanted;
  Problem problem = read_tables(root, *tracing);
  for (const Value& parameter : root["parameters"].members()) {
    if (!reading.used_names.contains(parameter.name())) {
      parameter.warn("has no effect, as no formula uses it");
    }
  }
  problem.places = reading.places;
  fold_plain_regions(problem, reading.findings);
  const Problem laid = laid_out(problem, reading.findings);
  check_problem(laid, reading.findings);
  reading.findings.throw_mistakes();
  warn_of_idle_keys(laid, reading.findings);
  problem.warnings = reading.findings.warnings();
  forget_inner_groups(root["geometry"]["file"], tracing->inner_groups, problem.warnings);
  if (is_cut(laid)) forget_straightened_edges(root["geometry"]["file"], problem.warnings);
  return problem;
}

Problem read_traced(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                    Tracing& tracing) {
  const std::string name = file.string();
  const std::string bytes = read_bytes(file, largest_problem_file);
  const std::string text = at_place(name, [&] { return decode_text(bytes); });
  Problem problem = doubting_encoding(
      bytes, name, [&] { return parse_problem(text, file, overrides, &tracing); });
  if (const auto doubt = encoding_doubt(bytes); doubt && doubt->is_strong) {
    problem.warnings.push_back(doubt->message(name));
  }
  return problem;
}

}  // namespace detail

Problem read_problem(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  detail::Tracing unwanted;
  return detail::read_traced(file, overrides, unwanted);
}

}  // namespace splinefem
