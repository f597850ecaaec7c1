#include <splinefem/solver/analysis/results.hpp>

#include <utility>

#include <splinefem/basis/errors.hpp>

namespace splinefem {

double ProbeResult::value(const std::string& quantity, int component) const {
  for (const Quantity& found : quantities) {
    if (found.name == quantity && component >= 0 && component < std::ssize(found.components)) {
      return found.components[component];
    }
  }
  throw InputError("the probe '" + name + "' has no value '" + quantity + "'");
}

const ProbeResult& Results::probe(const std::string& name) const {
  for (const ProbeResult& found : probes) {
    if (found.name == name) return found;
  }
  throw InputError("there is no probe '" + name + "'");
}

const Results& Results::under(const std::string& load_case) const {
  for (const std::vector<Results>* list : {&cases, &combinations}) {
    for (const Results& found : *list) {
      if (found.name == load_case) return found;
    }
  }
  throw InputError("there is no case or combination '" + load_case + "'");
}

}  // namespace splinefem
