#include <cmath>
#include <splinefem/solver/accuracy/stalls.hpp>

namespace splinefem::detail {

bool Stalls::is_singular(Finding& finding, double domain_size, bool is_extreme) {
  const auto known = records_.find(finding.name);
  if (known != records_.end() && known->second.is_singular) return true;
  if (finding.relative() <= accuracy_) {
    if (known != records_.end()) records_.erase(known);
    return false;
  }
  Record& record = records_[finding.name];
  if (!finding.is_shadowed && finding.zone_size < 1e-7 * domain_size && finding.relative() > 0.05)
    return record.is_singular = true;
  if (known == records_.end() || finding.is_shadowed ||
      finding.error < std::max(record.error, record.last_error) / 3) {
    record = {finding.zone_size, finding.error, finding.error};
    return false;
  }
  record.last_error = finding.error;

  // A thin layer or a small spot looks singular until the cells are as small.
  const bool is_dear = has_lines_ && is_extreme;
  const bool is_deep = finding.zone_size < domain_size / (is_dear ? 200 : 1e4);
  const bool is_at_rounding =
      std::exp2(finding.derivatives) * finding.rounding > 0.35 * accuracy_ * finding.scale;
  const double shrinkage = record.zone_size / finding.zone_size;
  if (!(is_deep && shrinkage > (is_dear ? 15 : 60)) &&
      !(is_at_rounding && (shrinkage > 7 || is_deep)))
    return false;
  constexpr double beyond_rounding = 1e-3;
  record.is_singular = record.error > beyond_rounding * finding.scale;
  finding.local.clear();
  finding.global = 0;
  return record.is_singular;
}

}  // namespace splinefem::detail
