#pragma once

#include <string>
#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// An SVG picture of a part of the plane, with a title, its corners' coordinates and a legend. It
/// uses no style sheet and no script, so that any viewer shows it.
class SvgSheet {
 public:
  /// Arcs that follow each other.
  using Stroke = std::vector<BezierArc>;

  struct Pen {
    std::string colour;
    double width = 1;
  };

  explicit SvgSheet(const Bounds& view);

  /// The inside of closed strokes, in which those that run clockwise are holes. An empty caption
  /// stays out of the legend.
  void fill(const std::vector<Stroke>& loops, const std::string& colour,
            const std::string& caption);
  void draw(const std::vector<Stroke>& strokes, const Pen& pen, const std::string& caption);
  /// Beside a point, towards a unit vector, or further out if another label is in the way.
  void label(const Point& at, const Point& towards, const std::string& text);
  /// A red ring.
  void mark(const Point& at);

  /// The notes go below the picture.
  std::string text(const std::string& title, const std::vector<std::string>& notes) const;

 private:
  Point pixel(const Point& position) const;
  std::string path_data(const std::vector<Stroke>& strokes) const;
  /// `swatch` is the height of its bar.
  void add_to_legend(const std::string& colour, double swatch, const std::string& caption);

  Bounds view_;
  double scale_;
  std::string shapes_;
  std::string labels_;
  std::vector<Bounds> label_boxes_;
  std::string legend_;
  int legend_rows_ = 0;
};

}  // namespace splinefem::detail
