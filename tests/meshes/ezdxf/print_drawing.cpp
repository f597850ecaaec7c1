// Prints what the DXF reader finds in a file, for ezdxf_test.py.
#include <iomanip>
#include <iostream>

#include <splinefem/meshes/drawing/drawing.hpp>
#include <splinefem/meshes/formats/text_file.hpp>

using namespace splinefem;
using namespace splinefem::detail;

namespace {

void print(const Drawing::Layer& layer) {
  std::cout << "layer " << layer.is_visible << ' ' << layer.name << '\n';
  for (const Point& point : layer.points)
    std::cout << "point " << point[0] << ' ' << point[1] << '\n';
  for (const PlaneCurve& stroke : layer.strokes) {
    std::cout << "stroke\n";
    for (const auto& [points, weights] : stroke.arcs()) {
      std::cout << "arc";
      for (std::size_t i = 0; i < points.size(); ++i) {
        std::cout << ' ' << points[i][0] << ' ' << points[i][1] << ' '
                  << (weights.empty() ? 1 : weights[i]);
      }
      std::cout << '\n';
    }
  }
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 2) throw InputError("usage: print_drawing FILE");
  const Drawing drawing = parse_dxf(read_bytes(arguments[1]), arguments[1]);
  std::cout << std::setprecision(17);
  for (const Drawing::Layer& layer : drawing.layers) print(layer);
  for (const std::string& warning : drawing.warnings) std::cerr << warning << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
