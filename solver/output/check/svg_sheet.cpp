#include <splinefem/solver/output/check/svg_sheet.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/text.hpp>

namespace splinefem::detail {
namespace {

// In pixels.
constexpr double view_width = 720, view_height = 640, margin = 80, legend_width = 300;
constexpr double sheet_width = view_width + 2 * margin + legend_width;
constexpr double row_height = 20, letter_width = 7.5;
constexpr double step_along_curves = 4;
/// Viewers draw nothing of a path that has a point very far off the sheet.
constexpr double furthest_pixel = 1e6;

constexpr int most_legend_rows = 30;
constexpr std::size_t longest_caption = 36, longest_note_line = 140;

/// The length of a start of the text that holds whole letters of UTF-8.
std::size_t whole_letters(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return text.size();
  while (most_bytes > 1 && (text[most_bytes] & 0xc0) == 0x80) --most_bytes;
  return most_bytes;
}

std::string abridged(const std::string& text, std::size_t most_bytes) {
  const std::size_t kept = whole_letters(text, most_bytes);
  return kept == text.size() ? text : text.substr(0, kept) + "...";
}

std::vector<std::string> wrapped(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    std::size_t end = whole_letters(text, longest_note_line);
    const std::size_t space = text.rfind(' ', end - 1);
    if (end < text.size() && space != std::string_view::npos) end = space + 1;
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(end);
  }
  return lines;
}

std::string text_element(double x, double y, const std::string& text,
                         const std::string& attributes = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                     markup_text(text));
}

}  // namespace

SvgSheet::SvgSheet(const Bounds& view)
    : view_(view),
      scale_(1 / std::max((view.upper[0] - view.lower[0]) / view_width,
                          (view.upper[1] - view.lower[1]) / view_height)) {
  assert(diagonal(view) > 0);
}

Point SvgSheet::pixel(const Point& position) const {
  const auto kept_near = [](double x) { return std::clamp(x, -furthest_pixel, furthest_pixel); };
  return {kept_near(margin + scale_ * (position[0] - view_.lower[0])),
          kept_near(margin + scale_ * (view_.upper[1] - position[1]))};
}

std::string SvgSheet::path_data(const std::vector<Stroke>& strokes) const {
  std::string data;
  const auto add = [&](char command, const Point& position) {
    const Point at = pixel(position);
    data += fmt::format("{}{:.2f} {:.2f}", command, at[0], at[1]);
  };
  for (const Stroke& stroke : strokes) {
    add('M', stroke.front().points.front());
    for (const BezierArc& arc : stroke) {
      const double pixels = scale_ * diagonal(bounds_of(arc.points));
      const int steps = arc.degree() == 1
                            ? 1
                            : static_cast<int>(std::clamp(pixels / step_along_curves, 3.0, 64.0));
      for (int step = 1; step <= steps; ++step) add('L', arc(1.0 * step / steps));
    }
    data += '\n';
  }
  return data;
}

void SvgSheet::add_to_legend(const std::string& colour, double swatch, const std::string& caption) {
  if (caption.empty() || legend_rows_ > most_legend_rows) return;
  const double x = sheet_width - legend_width, y = margin + row_height * legend_rows_;
  if (legend_rows_++ == most_legend_rows) {
    legend_ += text_element(x + 32, y + 4, "and more");
    return;
  }
  legend_ += fmt::format("<rect x=\"{}\" y=\"{}\" width=\"24\" height=\"{}\" fill=\"{}\"/>\n", x,
                         y - swatch / 2, swatch, colour) +
             text_element(x + 32, y + 4, abridged(caption, longest_caption));
}

void SvgSheet::fill(const std::vector<Stroke>& loops, const std::string& colour,
                    const std::string& caption) {
  if (loops.empty()) return;
  shapes_ += fmt::format("<path fill=\"{}\" d=\"{}\"/>\n", colour, path_data(loops));
  add_to_legend(colour, 14, caption);
}

void SvgSheet::draw(const std::vector<Stroke>& strokes, const Pen& pen,
                    const std::string& caption) {
  if (strokes.empty()) return;
  shapes_ += fmt::format("<path fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" d=\"{}\"/>\n",
                         pen.colour, pen.width, path_data(strokes));
  add_to_legend(pen.colour, pen.width, caption);
}

void SvgSheet::label(const Point& at, const Point& towards, const std::string& text) {
  const std::string shown = abridged(text, longest_caption);
  const Point half{letter_width * static_cast<double>(shown.size()) / 2, 8};
  const Point from = pixel(at), direction{towards[0], -towards[1]};
  const auto box_at = [&](double reach) {
    const Point centre{std::max(half[0], from[0] + direction[0] * (reach + half[0])),
                       from[1] + direction[1] * (reach + half[1])};
    return Bounds{difference(centre, half), moved(centre, 1, half)};
  };
  Bounds box = box_at(8);
  for (int tries = 1; tries < 8; ++tries) {
    if (std::ranges::none_of(label_boxes_, [&](const Bounds& other) { return meet(box, other); }))
      break;
    box = box_at(8 + row_height * tries);
  }
  label_boxes_.push_back(box);
  const Point centre = between(box.lower, box.upper, 0.5);
  labels_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"2.5\"/>\n", from[0], from[1]) +
             text_element(centre[0], centre[1] + 4, shown, "text-anchor=\"middle\"");
}

void SvgSheet::mark(const Point& at) {
  const Point centre = pixel(at);
  labels_ += fmt::format(
      "<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"14\" fill=\"none\" stroke=\"#e00000\" "
      "stroke-width=\"3\"/>\n",
      centre[0], centre[1]);
}

std::string SvgSheet::text(const std::string& title, const std::vector<std::string>& notes) const {
  const Point corner = pixel({view_.upper[0], view_.lower[1]});
  const double picture_height = corner[1] + margin;
  std::string captions =
      text_element(20, 28, abridged(title, 100), "font-size=\"17\" font-weight=\"bold\"") +
      text_element(margin, corner[1] + 55, describe(view_.lower, 2), "fill=\"#666666\"") +
      text_element(std::max(corner[0], 4 * margin), margin - 30, describe(view_.upper, 2),
                   "fill=\"#666666\" text-anchor=\"end\"");
  double height = std::max(picture_height, margin + row_height * legend_rows_);
  for (const std::string& note : notes) {
    for (const std::string& line : wrapped(note)) {
      captions += text_element(20, height, line, "fill=\"#c00000\"");
      height += row_height;
    }
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1:.0f}\" "
      "viewBox=\"0 0 {0} {1:.0f}\" font-family=\"sans-serif\" font-size=\"13\">\n"
      "<rect width=\"{0}\" height=\"{1:.0f}\" fill=\"white\"/>\n"
      "<clipPath id=\"view\"><rect x=\"0\" y=\"{2}\" width=\"{3}\" "
      "height=\"{4:.0f}\"/></clipPath>\n"
      "<g clip-path=\"url(#view)\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n{5}</g>\n"
      "{6}{7}{8}</svg>\n",
      sheet_width, height, margin - 20, sheet_width - legend_width - 20,
      picture_height - 2 * margin + 40, shapes_, labels_, legend_, captions);
}

}  // namespace splinefem::detail
