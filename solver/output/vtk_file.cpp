#include <splinefem/solver/output/vtk_file.hpp>

#include <fmt/format.h>
#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkExecutive.h>
#include <vtkHigherOrderHexahedron.h>
#include <vtkHigherOrderQuadrilateral.h>
#include <vtkHigherOrderTriangle.h>
#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkTypeInt64Array.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <cerrno>
#include <fstream>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/output/text.hpp>

namespace splinefem::detail {
namespace {

constexpr const char* weights_name = "RationalWeights";
constexpr const char* degrees_name = "HigherOrderDegrees";
constexpr const char* errors_name = "estimated_error";

/// Up to this many values, files take the form that most tools read: zlib, inline in well-formed
/// XML. Past it they take raw LZ4, appended, which is many times faster.
constexpr std::size_t most_portable_values = 500'000;

unsigned char cell_type(Grid::Basis basis, CellShape shape) {
  constexpr unsigned char types[3][5] = {
      {VTK_VERTEX, VTK_LINE, VTK_QUAD, VTK_HEXAHEDRON, VTK_TRIANGLE},
      {VTK_VERTEX, VTK_LAGRANGE_CURVE, VTK_LAGRANGE_QUADRILATERAL, VTK_LAGRANGE_HEXAHEDRON,
       VTK_LAGRANGE_TRIANGLE},
      {VTK_VERTEX, VTK_BEZIER_CURVE, VTK_BEZIER_QUADRILATERAL, VTK_BEZIER_HEXAHEDRON,
       VTK_BEZIER_TRIANGLE}};
  return types[static_cast<int>(basis)][static_cast<int>(shape)];
}

int node_index(int dimension, int i, int j, int k, const int* degrees) {
  if (dimension == 3) return vtkHigherOrderHexahedron::PointIndexFromIJK(i, j, k, degrees);
  if (dimension == 2) return vtkHigherOrderQuadrilateral::PointIndexFromIJK(i, j, degrees);
  return i == 0 ? 0 : i == degrees[0] ? 1 : i + 1;
}

template <class Array, class Value>
vtkSmartPointer<Array> borrow(const std::string& name, int components, std::vector<Value>& values) {
  using Stored = typename Array::ValueType;
  static_assert(sizeof(Value) % sizeof(Stored) == 0);
  const auto size = static_cast<vtkIdType>(values.size() * sizeof(Value) / sizeof(Stored));
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name.c_str());
  array->SetNumberOfComponents(components);
  array->SetArray(reinterpret_cast<Stored*>(values.data()), size, /*save=*/1);
  return array;
}

void set_cells(Grid& grid, vtkUnstructuredGrid& target) {
  vtkNew<vtkUnsignedCharArray> types;
  for (const CellShape shape : grid.shapes) types->InsertNextValue(cell_type(grid.basis, shape));
  vtkNew<vtkCellArray> cells;
  cells->SetData(borrow<vtkTypeInt64Array>("offsets", 1, grid.offsets),
                 borrow<vtkTypeInt64Array>("connectivity", 1, grid.connectivity));
  target.SetCells(types, cells);

  vtkCellData& data = *target.GetCellData();
  for (Grid::Label& label : grid.labels) {
    data.AddArray(borrow<vtkIntArray>(label.name, 1, label.values));
  }
  if (!grid.errors.empty()) data.AddArray(borrow<vtkDoubleArray>(errors_name, 1, grid.errors));
  if (!grid.degrees.empty()) {
    data.SetHigherOrderDegrees(borrow<vtkIntArray>(degrees_name, 3, grid.degrees));
  }
  data.SetActiveScalars(grid.active_scalars.c_str());
}

void set_nodes(Grid& grid, vtkUnstructuredGrid& target) {
  vtkNew<vtkPoints> points;
  points->SetData(borrow<vtkDoubleArray>("Points", 3, grid.nodes.positions));
  target.SetPoints(points);

  vtkPointData& data = *target.GetPointData();
  for (Samples::Array& array : grid.nodes.arrays) {
    data.AddArray(borrow<vtkDoubleArray>(array.name, array.components, array.values));
  }
  if (!grid.nodes.weights.empty()) {
    data.SetRationalWeights(borrow<vtkDoubleArray>(weights_name, 1, grid.nodes.weights));
  }
  data.SetActiveScalars(grid.active_scalars.c_str());
  data.SetActiveVectors(grid.active_vectors.c_str());
}

/// Puts blanks before appended data. VTK's reader feeds expat 4096 bytes at a time until expat
/// reports the AppendedData tag. From 2.6 on expat may do so one block late, and then refuses that
/// block unless it is blank.
class PaddingWriter : public vtkXMLUnstructuredGridWriter {
 public:
  static PaddingWriter* New() { VTK_STANDARD_NEW_BODY(PaddingWriter); }

 protected:
  int WriteHeader() override {
    constexpr std::size_t block = 4096;
    if (vtkXMLUnstructuredGridWriter::WriteHeader() == 0) return 0;
    if (GetDataMode() != Appended) return 1;
    // The header ends in the underscore that the data's offsets count from.
    Stream->seekp(-1, std::ios::cur) << std::string(2 * block, ' ') << '_';
    AppendedDataPosition = Stream->tellp();
    return Stream->fail() ? 0 : 1;
  }
};

/// VTK does not report every failed write, nor one on closing the file.
bool is_complete(const std::filesystem::path& file) {
  std::string tail(16, ' ');
  std::ifstream stream(file, std::ios::binary);
  stream.seekg(-std::ssize(tail), std::ios::end).read(tail.data(), std::ssize(tail));
  return tail.find("</VTKFile>") != std::string::npos;
}

std::string array_element(const char* type, const std::string& name, int components) {
  return fmt::format("      <PDataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n",
                     type, markup_text(name), components);
}

std::string attribute(const char* name, const std::string& value) {
  return value.empty() ? "" : fmt::format(" {}=\"{}\"", name, markup_text(value));
}

}  // namespace

void Grid::add_cell(CellShape shape, std::int64_t first, std::span<const std::int64_t> steps) {
  for (const std::int64_t step : steps) connectivity.push_back(first + step);
  offsets.push_back(std::ssize(connectivity));
  shapes.push_back(shape);
}

std::vector<std::int64_t> box_steps(int dimension, const std::array<int, 3>& degrees,
                                    const std::array<std::int64_t, 3>& strides, bool mirrored) {
  std::array<int, 3> last{};
  std::copy_n(degrees.begin(), dimension, last.begin());
  std::vector<std::int64_t> steps((last[0] + 1) * (last[1] + 1) * (last[2] + 1));
  for (int k = 0; k <= last[2]; ++k) {
    for (int j = 0; j <= last[1]; ++j) {
      for (int i = 0; i <= last[0]; ++i) {
        steps[node_index(dimension, i, j, k, last.data())] =
            (mirrored ? last[0] - i : i) * strides[0] + j * strides[1] + k * strides[2];
      }
    }
  }
  return steps;
}

std::vector<std::array<int, 2>> triangle_lattice(int degree) {
  std::vector<std::array<int, 2>> lattice((degree + 1) * (degree + 2) / 2);
  for (int node = 0; node < std::ssize(lattice); ++node) {
    std::array<vtkIdType, 3> index{};
    vtkHigherOrderTriangle::BarycentricIndex(node, index.data(), degree);
    lattice[node] = {static_cast<int>(index[0]), static_cast<int>(index[1])};
  }
  return lattice;
}

void write_vtu(Grid& grid, const std::filesystem::path& file) {
  vtkNew<vtkUnstructuredGrid> data;
  set_nodes(grid, *data);
  set_cells(grid, *data);

  const bool portable =
      grid.nodes.positions.size() * (3 + grid.nodes.arrays.size()) <= most_portable_values;
  vtkNew<PaddingWriter> writer;
  writer->SetInputData(data);
  writer->SetFileName(file.c_str());
  // VTK 9.1 frees memory twice if the disk fills while it writes inline data.
  writer->SetWriteToOutputString(portable);
  writer->SetHeaderTypeToUInt64();
  writer->SetDataMode(portable ? vtkXMLWriter::Binary : vtkXMLWriter::Appended);
  writer->EncodeAppendedDataOff();
  writer->SetCompressorType(portable ? vtkXMLWriter::ZLIB : vtkXMLWriter::LZ4);
  writer->SetCompressionLevel(1);

  vtkNew<vtkCallbackCommand> silence;  // VTK prints an error only if nothing observes it
  writer->AddObserver(vtkCommand::ErrorEvent, silence);
  writer->GetExecutive()->AddObserver(vtkCommand::ErrorEvent, silence);
  errno = 0;
  const bool written = writer->Write() == 1 && writer->GetErrorCode() == 0;
  if (written && portable) std::ofstream(file, std::ios::binary) << writer->GetOutputString();
  const std::error_code cause(errno != 0 ? errno : EIO, std::generic_category());
  if (!written || !is_complete(file)) {
    throw RunError(fmt::format("cannot write {}: {}", file.filename().string(), cause.message()));
  }
}

// VTK's own writer of this file would need its parallel modules, and a controller for the ranks.
std::string pvtu_text(const Grid& grid, const std::vector<std::string>& pieces) {
  const bool rational = !grid.nodes.weights.empty();
  std::string node_arrays = rational ? array_element("Float64", weights_name, 1) : "";
  for (const Samples::Array& array : grid.nodes.arrays) {
    node_arrays += array_element("Float64", array.name, array.components);
  }
  std::string cell_arrays = grid.degrees.empty() ? "" : array_element("Int32", degrees_name, 3);
  for (const Grid::Label& label : grid.labels) cell_arrays += array_element("Int32", label.name, 1);
  if (!grid.errors.empty()) cell_arrays += array_element("Float64", errors_name, 1);
  std::string sources;
  for (const std::string& piece : pieces) {
    sources += fmt::format("    <Piece{}/>\n", attribute("Source", piece));
  }
  return fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="2.2">
  <PUnstructuredGrid GhostLevel="0">
    <PPointData{}{}{}>
{}    </PPointData>
    <PCellData{}>
{}    </PCellData>
    <PPoints>
{}    </PPoints>
{}  </PUnstructuredGrid>
</VTKFile>
)",
                     attribute("Scalars", grid.active_scalars),
                     attribute("Vectors", grid.active_vectors),
                     attribute(weights_name, rational ? weights_name : ""), node_arrays,
                     attribute(degrees_name, grid.degrees.empty() ? "" : degrees_name), cell_arrays,
                     array_element("Float64", "Points", 3), sources);
}

}  // namespace splinefem::detail
