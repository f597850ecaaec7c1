#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/cuts/cut_mesh.hpp>

namespace splinefem::detail {

/// Truncated hierarchical B-splines on the parts of a cut mesh, with a function of its own for each
/// connected piece of a support. So none bridges a slot, or reaches from one region into another.
class CutBasis {
 public:
  /// Of a function in one of the (degree + 1)^2 uniform B-splines of a cell, x running fastest.
  struct Share {
    int spline = 0;
    int function = 0;  ///< among those of the part
    double value = 0;

    auto operator<=>(const Share&) const = default;
  };

  CutBasis(const CutMesh& mesh, int degree);

  int size() const { return size_; }
  std::span<const int> functions(std::int64_t part) const {
    return std::span(functions_).subspan(starts_[part], starts_[part + 1] - starts_[part]);
  }
  /// Empty if the functions are just the B-splines of the part's cell.
  std::span<const Share> shares(std::int64_t part) const { return patterns_[pattern_of_[part]]; }
  /// Parts with the same shares have the same number.
  int pattern_of(std::int64_t part) const { return pattern_of_[part]; }

  /// Calls visit(spline, function, share) for each part of a function, by its own number, on a
  /// part.
  template <class Visit>
  void for_each_share(std::int64_t part, const Visit& visit) const {
    const std::span<const int> own = functions(part);
    for (const auto& [spline, function, value] : shares(part)) visit(spline, own[function], value);
    if (!shares(part).empty()) return;
    for (int spline = 0; spline < std::ssize(own); ++spline) visit(spline, own[spline], 1.0);
  }

 private:
  int size_ = 0;
  std::vector<std::size_t> starts_{0};
  std::vector<int> functions_;
  std::vector<std::vector<Share>> patterns_;
  std::vector<int> pattern_of_;
};

}  // namespace splinefem::detail
