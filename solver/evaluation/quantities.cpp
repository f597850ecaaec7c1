#include <splinefem/solver/evaluation/quantities.hpp>

#include <algorithm>
#include <cassert>
#include <ranges>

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

void Quantities::store(Batch batch, int components, std::span<const std::int64_t> places,
                       std::span<Samples> each) {
  const int count = batch.points.count;
  operators_.evaluate(batch.points);
  if (offsets_) offsets_->evaluate(batch.points);
  const bool is_run =
      count > 0 && places[0] >= 0 &&
      std::ranges::equal(places.first(count), std::views::iota(places[0], places[0] + count));
  values_.resize(labels_.size() * count);
  std::vector<double*> rows(labels_.size());

  for (Samples& samples : each) {
    const auto fill = [&](std::size_t a, std::size_t component, const auto& compute) {
      Samples::Array& array = samples.arrays[a];
      const bool is_in_place = is_run && array.components == 1;
      rows[a] = is_in_place ? &array.values[places[0]] : &values_[a * count];
      compute(rows[a]);
      for (int q = 0; q < count && !is_in_place; ++q) {
        if (places[q] >= 0) array.values[places[q] * array.components + component] = rows[a][q];
      }
    };
    for (std::size_t a = 0, index = 0; a < outputs_.size(); ++a) {
      for (std::size_t k = 0; k < outputs_[a].components.size(); ++k) {
        fill(a, k, [&](double* row) {
          operators_.values(index++, batch, row);
          for (int q = 0; q < count && offsets_; ++q) row[q] += offsets_->values(a)[q];
        });
      }
    }
    for (std::size_t d = 0; d < derived_.size(); ++d) {
      const auto [first, second, third] = arguments_[d];
      fill(outputs_.size() + d, 0,
           [&, in = std::array<const double*, 3>{rows[first], rows[second], rows[third]}](
               double* row) { derived_[d].formula(in, count, row); });
    }
    batch.trial += static_cast<std::ptrdiff_t>(components) * batch.slots;
  }
  for (int q = 0; q < count; ++q) {
    for (int axis = 0; axis < dimension_ && places[q] >= 0; ++axis)
      each.front().positions[places[q]][axis] = batch.points.x[axis][q];
  }
}

void Quantities::derive(Samples& samples) const {
  for (std::size_t d = 0; d < derived_.size(); ++d) {
    const auto argument = [&](int k) { return samples.arrays[arguments_[d][k]].values.data(); };
    derived_[d].formula({argument(0), argument(1), argument(2)},
                        static_cast<int>(samples.positions.size()),
                        samples.arrays[outputs_.size() + d].values.data());
  }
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
