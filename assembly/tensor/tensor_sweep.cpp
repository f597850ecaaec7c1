#include <splinefem/assembly/tensor/tensor_sweep.hpp>

#include <optional>

namespace splinefem::detail {
namespace {

/// One side of a sweep: coefficients of the plain B-splines, their lines, and a chunk's arrays.
struct Operand {
  LargeArray<double> coefficients;
  StripLines lines;
  LargeArray<double> values;
  std::vector<double*> arrays;

  Operand(const GridWalker& walker, Range locals, int fields, int slots)
      : coefficients(locals.size() * fields),
        lines(walker.lines_of(coefficients.data(), fields, locals.begin)),
        values(static_cast<std::size_t>(fields) * slots * walker.capacity()) {
    for (int k = 0; k < fields * slots; ++k) arrays.push_back(&values[k * walker.capacity()]);
  }
};

/// Calls body(function, field, weight, place in an Operand's coefficients).
template <class Body>
void for_each_coefficient(const PatchBasis& basis, Range layers, Range locals, int fields,
                          Body&& body) {
  const double* weights = nullptr;
  if (basis.is_rational()) {
    weights = basis.weights_on(layers).data() + (locals.begin - basis.locals_on(layers).begin);
  }
  for (std::int64_t i = 0; i < locals.size(); ++i) {
    const int function = basis.number(static_cast<int>(locals.begin + i));
    const double weight = weights != nullptr ? weights[i] : 1;
    for (int f = 0; f < fields; ++f) body(function, f, weight, i * fields + f);
  }
}

}  // namespace

void sweep_grid(const PatchBasis& basis, Range layers, const AxisGrid& grid, const Sweep& sweep,
                const GridVisitor& visit) {
  GridWalker walker(basis, grid, sweep.order);
  const int slots = slot_count(basis.dimension(), sweep.order);
  const std::vector<int>& touched = grid[basis.dimension() - 1].cells;
  const Range locals = basis.locals_on({touched.front(), touched.back() + 1});
  Batch batch{.points = {}, .weights = walker.weights(), .slots = slots};
  std::optional<Operand> in, out;
  GridWalker::Steps steps;

  if (const Coefficients* input = sweep.input) {
    in.emplace(walker, locals, input->fields, slots);
    for_each_coefficient(basis, layers, locals, input->fields,
                         [&](int function, int field, double weight, std::int64_t place) {
                           in->coefficients[place] = weight * (*input)(function, field);
                         });
    batch.trial = in->arrays.data();
    steps.begin_plane = [&](int plane) { in->lines.read_plane(plane); };
    steps.begin_strip = [&](int strip) { in->lines.read_strip(strip); };
  }
  if (sweep.output != nullptr) {
    out.emplace(walker, locals, sweep.output->fields, slots);
    batch.test = out->arrays.data();
    steps.end_strip = [&](int strip) { out->lines.flush_strip(strip); };
    steps.end_plane = [&](int plane) { out->lines.flush_plane(plane); };
  }
  steps.chunk = [&](const Chunk& chunk) {
    walker.map(chunk, in ? &in->lines : nullptr, in ? in->values.data() : nullptr);
    batch.points = walker.points(chunk);
    visit(batch, chunk, walker);
    if (out) walker.test(chunk, out->values.data(), out->lines);
  };
  walker.walk(steps);

  if (Coefficients* output = sweep.output) {
    for_each_coefficient(basis, layers, locals, output->fields,
                         [&](int function, int field, double weight, std::int64_t place) {
                           (*output)(function, field) += weight * out->coefficients[place];
                         });
  }
}

}  // namespace splinefem::detail
