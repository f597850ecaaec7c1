#include <splinefem/solver/evaluation/quantities.hpp>

#include <cassert>

namespace splinefem::detail {
namespace {

Operators operators_of(const std::vector<Output>& outputs) {
  Operators operators;
  for (const Output& output : outputs)
    operators.insert(operators.end(), output.components.begin(), output.components.end());
  return operators;
}

}  // namespace

Quantities::Quantities(std::vector<Output> outputs, std::vector<DerivedOutput> derived,
                       int dimension)
    : outputs_(std::move(outputs)),
      derived_(std::move(derived)),
      labels_(outputs_.begin(), outputs_.end()),
      dimension_(dimension),
      operators_(operators_of(outputs_), dimension) {
  if (!std::ranges::all_of(outputs_, &Field::is_zero, &Output::offset)) {
    std::vector<Field> offsets(outputs_.size());
    std::ranges::transform(outputs_, offsets.begin(), &Output::offset);
    offsets_.emplace(offsets);
  }
  for (const DerivedOutput& one : derived_) {
    labels_.push_back(one);
    std::ranges::transform(one.arguments, arguments_.emplace_back().begin(),
                           [&](const std::string& name) {
                             const auto found = std::ranges::find(outputs_, name, &Output::name);
                             assert(found != outputs_.end() && !found->is_vector);
                             return found - outputs_.begin();
                           });
  }
}

Samples Quantities::zeros(std::size_t count) const {
  Samples samples{std::vector<Point>(count), {}, {}};
  for (std::size_t a = 0; a < labels_.size(); ++a) {
    const int width = a < outputs_.size() && outputs_[a].is_vector ? 3 : 1;
    samples.arrays.push_back({labels_[a].name, width, std::vector<double>(count * width)});
  }
  return samples;
}

void Quantities::store(const Batch& batch, std::span<const std::int64_t> places, Samples& samples) {
  const int count = batch.points.count;
  values_.resize(count);
  operators_.evaluate(batch.points);
  if (offsets_) offsets_->evaluate(batch.points);
  for (std::size_t a = 0, index = 0; a < outputs_.size(); ++a) {
    Samples::Array& array = samples.arrays[a];
    for (std::size_t k = 0; k < outputs_[a].components.size(); ++k) {
      operators_.values(index++, batch, values_.data());
      for (int q = 0; q < count && offsets_; ++q) values_[q] += offsets_->values(a)[q];
      for (int q = 0; q < count; ++q) {
        if (places[q] >= 0) array.values[places[q] * array.components + k] = values_[q];
      }
    }
  }
  for (int q = 0; q < count; ++q) {
    if (places[q] < 0) continue;
    for (int axis = 0; axis < dimension_; ++axis)
      samples.positions[places[q]][axis] = batch.points.x[axis][q];
    derive(samples, places[q]);
  }
}

void Quantities::derive(Samples& samples, std::int64_t point) const {
  for (std::size_t d = 0; d < derived_.size(); ++d) {
    const auto argument = [&](int k) { return samples.arrays[arguments_[d][k]].values[point]; };
    samples.arrays[outputs_.size() + d].values[point] =
        derived_[d].formula(argument(0), argument(1), argument(2));
  }
}

void Quantities::derive(Samples& samples) const {
  for (std::int64_t point = 0; point < std::ssize(samples.positions); ++point)
    derive(samples, point);
}

std::vector<Quantity> Quantities::at(const Samples& samples, std::size_t point) const {
  std::vector<Quantity> found;
  for (const Samples::Array& array : samples.arrays) {
    const bool is_vector = array.components > 1;
    const double* first = &array.values[point * array.components];
    found.push_back({array.name, {first, first + (is_vector ? dimension_ : 1)}, is_vector});
  }
  return found;
}

}  // namespace splinefem::detail
