#include <splinefem/solver/output/check/plan_picture.hpp>

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/check/drawing_report.hpp>
#include <splinefem/solver/output/check/svg_sheet.hpp>
#include <splinefem/solver/problem/places/along.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

using Strokes = std::vector<SvgSheet::Stroke>;

/// Okabe and Ito's, which colour-blind readers can tell apart, and tints like them.
constexpr std::array condition_colours{"#0072b2", "#d55e00", "#009e73",
                                       "#cc79a7", "#e69f00", "#56b4e9"};
constexpr std::array region_colours{"#dcebf5", "#fbe3b8", "#c9ebdf",
                                    "#f0d5e4", "#f7f3b5", "#d9d2f0"};
constexpr const char* left_out_colour = "#a8a8a8";

constexpr std::size_t most_notes = 8, most_labels = 40;
/// A title block or a stray line may be far larger than the body, and then stays out of view.
constexpr double widest_view = 3;

Strokes strokes_of(const std::vector<PlaneCurve>& curves) {
  Strokes strokes;
  for (const PlaneCurve& curve : curves) strokes.push_back(curve.arcs());
  return strokes;
}

/// Those that describe() has written.
std::vector<Point> points_named_in(std::string_view message) {
  std::vector<Point> points;
  for (std::size_t open = 0; (open = message.find('(')) != std::string_view::npos;) {
    message.remove_prefix(open + 1);
    const std::string_view inside = message.substr(0, message.find(')'));
    const std::size_t comma = inside.find(", ");
    if (comma == std::string_view::npos) continue;
    const auto x = parse_number(inside.substr(0, comma)),
               y = parse_number(inside.substr(comma + 2));
    if (x && y) points.push_back({*x, *y});
  }
  return points;
}

struct Faults {
  std::vector<std::string> notes;
  std::vector<Point> places;

  explicit Faults(std::string_view error) {
    while (!error.empty() && notes.size() < most_notes) {
      notes.emplace_back(take_line(error));
      std::ranges::copy(points_named_in(notes.back()), std::back_inserter(places));
    }
  }
};

Bounds view_of(const Bounds& subject, const std::vector<PlaneCurve>& others, const Faults& faults) {
  Bounds view = subject;
  const auto take_in = [&](const Bounds& box) {
    Bounds wider = view;
    extend(wider, box.lower);
    extend(wider, box.upper);
    if (diagonal(wider) <= widest_view * diagonal(subject)) view = wider;
  };
  for (const Point& place : faults.places) take_in({place, place});
  for (const PlaneCurve& curve : others) take_in(curve.bounds());
  return view;
}

std::string finished(SvgSheet& sheet, const std::string& title, const Faults& faults) {
  for (const Point& place : faults.places) sheet.mark(place);
  return sheet.text(title, faults.notes);
}

/// Arcs that have a region on their left, by their starts.
using Rim = std::multimap<Point, BezierArc>;

Strokes loops_of(const Plan& plan, Rim rim) {
  Strokes loops;
  while (!rim.empty()) {
    SvgSheet::Stroke& loop = loops.emplace_back();
    for (auto next = rim.begin(); next != rim.end();) {
      const Point end = next->second.points.back();
      loop.push_back(in_user_coordinates(plan, std::move(next->second)));
      rim.erase(next);
      next = rim.find(end);
    }
  }
  return loops;
}

void fill_regions(const Plan& plan, SvgSheet& sheet) {
  std::vector<Rim> rims(plan.region_names.size());
  Strokes interfaces;
  for (const Plan::Edge& edge : plan.edges) {
    if (edge.left == edge.right) continue;
    rims[edge.left].emplace(edge.arc.points.front(), edge.arc);
    if (edge.right == Plan::outside) continue;
    BezierArc back = edge.arc;
    std::ranges::reverse(back.points);
    std::ranges::reverse(back.weights);
    rims[edge.right].emplace(edge.arc.points.back(), std::move(back));
    interfaces.push_back({in_user_coordinates(plan, edge.arc)});
  }
  for (std::size_t region = 0; region < rims.size(); ++region) {
    sheet.fill(loops_of(plan, std::move(rims[region])),
               region_colours[region % region_colours.size()], plan.region_names[region]);
  }
  sheet.draw(interfaces, {"#7a5c1e", 1}, "between materials");
}

void draw_conditions(const Problem& problem, const Plan& plan, SvgSheet& sheet) {
  std::map<int, Strokes> of_entry;
  const std::vector<int> entries = select_given_boundaries(problem);
  for (std::size_t piece = 0; piece < entries.size(); ++piece) {
    SvgSheet::Stroke& stroke = of_entry[entries[piece]].emplace_back();
    for (const int edge : plan.pieces[piece].edges) {
      stroke.push_back(in_user_coordinates(plan, plan.edges[edge].arc));
    }
  }
  for (const auto& [entry, strokes] : of_entry) {
    if (entry < 0) {
      sheet.draw(strokes, {"#000000", 1.5}, rules_of(problem).says.plain_edge);
    } else {
      sheet.draw(strokes, {condition_colours[entry % condition_colours.size()], 3.5},
                 fmt::format("boundary.{}: {}", entry, condition_word(problem.boundaries[entry])));
    }
  }
}

void draw_tracks(const Problem& problem, const Plan& plan, SvgSheet& sheet) {
  const std::vector<Track>& tracks = problem.layout->tracks;
  const std::array<SvgSheet::Pen, 4> pens{
      {{"#3b3b3b", 6}, {"#8c510a", 3.5}, {"#c51b7d", 2}, {"#d7301f", 1.5}}};
  std::array<Strokes, pens.size()> of_role;
  std::array<std::string, pens.size()> nouns;
  for (const Plan::Edge& edge : plan.edges) {
    for (const int mark : edge.marks) {
      const auto role = static_cast<std::size_t>(tracks[mark].role);
      of_role[role].push_back({in_user_coordinates(plan, edge.arc)});
      nouns[role] = tracks[mark].noun();
    }
  }
  for (std::size_t role = 0; role < pens.size(); ++role)
    sheet.draw(of_role[role], pens[role], nouns[role]);
}

void draw_places(const Problem& problem, const Plan& plan, SvgSheet& sheet) {
  Strokes areas, columns, points, forces, masses;
  const auto dot_at = [&](const Point& at) {
    return PlaneCurve::circle(at, norm(plan.extent) / 200).arcs();
  };
  for (const LoadTable& table : load_tables(problem)) {
    for (const AreaLoad& area : table.load->areas)
      std::ranges::move(strokes_of(area.over), std::back_inserter(areas));
    for (const PointLoad& load : table.load->points) forces.push_back(dot_at(load.at));
  }
  for (const Support& support : problem.supports) {
    std::ranges::move(strokes_of(support.over), std::back_inserter(columns));
    std::ranges::transform(points_of(support), std::back_inserter(points), dot_at);
  }
  for (const PointMass& mass : problem.masses) masses.push_back(dot_at(mass.at));
  sheet.draw(areas, {"#fc8d59", 1}, "area load");
  if (!columns.empty()) sheet.fill(columns, "#3b3b3b", "column");
  sheet.draw(points, {"#3b3b3b", 2}, "point support");
  sheet.draw(forces, {"#d7301f", 2}, "point load");
  sheet.draw(masses, {"#6a51a3", 2}, "point mass");
}

/// Each outside the middle of its longest piece.
void label_boundaries(const Geometry& geometry, SvgSheet& sheet) {
  std::size_t count = 0;
  for (const Group& group : geometry.boundary_groups()) {
    if (group.name.empty() || group.name == "all" || group.members.empty()) continue;
    if (group.name == geometry.piece_label(group.members[0])) continue;
    if (++count > most_labels) return;
    Site middle;
    double longest = -1;
    for (const int piece : group.members) {
      const std::vector<Site> sites = geometry.sites_on(piece);
      const double reach = distance(sites.front().position, sites[sites.size() / 2].position);
      if (reach <= longest) continue;
      longest = reach;
      middle = sites[sites.size() / 2];
    }
    sheet.label(middle.position, middle.normal, group.name);
  }
}

std::vector<PlaneCurve> drawn_curves(const Tracing& tracing) {
  return tracing.drawing ? visible_strokes(*tracing.drawing) : std::vector<PlaneCurve>{};
}

}  // namespace

std::string plan_picture(const Problem& problem, const Tracing& tracing, const std::string& error) {
  const Outline& outline = problem.layout->outline.value();
  const Faults faults(error);
  const std::vector<PlaneCurve> drawn = drawn_curves(tracing);
  SvgSheet sheet(view_of(outline.bounds(), drawn, faults));
  fill_regions(outline.plan(), sheet);
  // The boundary covers the strokes that it is made of.
  sheet.draw(strokes_of(drawn), {left_out_colour, 1}, "what else is drawn, if any");
  draw_conditions(problem, outline.plan(), sheet);
  draw_tracks(problem, outline.plan(), sheet);
  draw_places(problem, outline.plan(), sheet);
  label_boundaries(*geometry_of(outline), sheet);
  return finished(sheet, problem.title.empty() ? "The body" : problem.title, faults);
}

std::optional<std::string> curves_picture(const Tracing& tracing, const std::string& error) {
  const Faults faults(error);
  const std::vector<PlaneCurve> drawn = drawn_curves(tracing);
  const std::optional<Bounds> subject = extent_of(tracing.loops.empty() ? drawn : tracing.loops);
  if (!subject) return {};
  SvgSheet sheet(view_of(*subject, drawn, faults));
  sheet.draw(strokes_of(drawn), {tracing.loops.empty() ? "#555555" : left_out_colour, 1},
             "the drawing");
  sheet.draw(strokes_of(tracing.loops), {"#000000", 1.5}, "outline and holes");
  return finished(sheet, "The curves as they were read", faults);
}

}  // namespace splinefem::detail
