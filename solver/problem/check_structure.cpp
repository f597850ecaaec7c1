#include <fmt/format.h>

#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/places/tracks.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

class StructureCheck {
 public:
  StructureCheck(const Problem& problem, Findings& findings)
      : problem_(problem),
        findings_(findings),
        is_plate_(rules_of(problem).order > 1 || findings.failed("problem.equation")),
        is_simplex_(!findings.failed("geometry") && uses_simplex_splines(problem)) {}

  void check(const Support& support, const std::string& key) const {
    const bool turns = !support.rotational_stiffness.is_zero();
    if (!support.along.empty() && !support.over.empty())
      findings_.mistake(key + ".along", "clashes with over; give one of them");
    if (support.along.empty() && !is_plate_ && !findings_.failed(key)) {
      findings_.mistake(key,
                        "point supports and columns are not supported for poisson, only for "
                        "plates; `along` holds a line");
    }
    if (support.lifts) check_lifting(key + ".lifts");
    if (!support.along.empty() && !is_plate_) refuse_simplex(key + ".along");
    if (!turns) return;
    const std::string own = key + ".rotational_stiffness";
    require_plate(own);
    if (is_point(support) && !findings_.failed(key)) {
      findings_.mistake(own,
                        "is not supported at a point, round which a plate turns under any moment; "
                        "give the column's size with `over`");
    } else if (support.lifts) {
      findings_.mistake(own, "clashes with lifts, as a support that has let go bears no moment");
    } else if (!support.along.empty()) {
      refuse_simplex(own);
    }
  }

  void check(const Beam& beam, const std::string& key) const {
    check_line(beam.along, key);
    if (beam.bending.is_zero() && beam.torsion.is_zero() && beam.mass.is_zero() &&
        !findings_.failed(key))
      findings_.mistake(key + ".bending",
                        "is missing or 0, and the beam has neither torsion nor mass");
    if (beam.axial < 0 && beam.bending.is_zero())
      findings_.mistake(key + ".axial",
                        "would buckle a beam that has no bending stiffness at once");
  }

  void check(const Hinge& hinge, const std::string& key) const { check_line(hinge.along, key); }

  void check(const Boundary& boundary, const std::string& key) const {
    const BoundaryRule* rule = rules_of(problem_).rule_for(boundary.type);
    if (rule == nullptr || findings_.failed(key + ".type")) return;
    const bool has_springs =
        boundary.stiffness || boundary.rotational_stiffness || boundary.coefficient;
    if (!boundary.load_case.empty() && (has_springs || boundary.lifts)) {
      findings_.mistake(key + ".case",
                        "is only for loads and settlements, as all cases share one structure; give "
                        "springs and lifts in an earlier entry of the same type");
    }
    if (!boundary.lifts) return;
    check_lifting(key + ".lifts");
    if (std::ranges::count(rule->holds, value_trace) == 0 && !boundary.stiffness &&
        !findings_.failed(key + ".stiffness"))
      findings_.mistake(
          key + ".lifts",
          fmt::format(
              "needs w to be held or sprung, but a {} edge without stiffness leaves it free",
              rule->word));
  }

  void check_lifting(const std::string& key) const {
    require_plate(key);
    if (problem_.analysis == Analysis::statics) return;
    findings_.mistake(key, fmt::format("is not supported in the analysis {}, which is linear; "
                                       "leave it out to keep the contact closed",
                                       word_for(problem_.analysis)));
  }

 private:
  void check_line(const std::vector<PlaneCurve>& along, const std::string& key) const {
    require_plate(key);
    if (along.empty()) findings_.mistake(key + ".along", "is missing");
    refuse_simplex(key);
  }

  void require_plate(const std::string& key) const {
    if (!is_plate_)
      findings_.mistake(key,
                        "is not supported for " + rules_of(problem_).word + ", only for plates");
  }

  void refuse_simplex(const std::string& key) const {
    if (is_simplex_)
      findings_.mistake(key,
                        "is not supported with simplex splines, which are too smooth across it; "
                        "use basis.type = \"bspline\"");
  }

  const Problem& problem_;
  Findings& findings_;
  bool is_plate_, is_simplex_;
};

}  // namespace

void check_structure(const Problem& problem, Findings& findings) {
  const StructureCheck structure(problem, findings);
  const auto check_all = [&](const auto& entries, const char* table) {
    for (std::size_t k = 0; k < entries.size(); ++k)
      structure.check(entries[k], fmt::format("{}.{}", table, k));
  };
  check_all(problem.supports, "support");
  check_all(problem.beams, "beam");
  check_all(problem.hinges, "hinge");
  check_all(problem.boundaries, "boundary");
  if (!problem.material.foundation_lifts) return;
  structure.check_lifting("material.foundation_lifts");
  if (problem.material.foundation.is_zero() && !findings.failed("material.foundation"))
    findings.mistake("material.foundation_lifts", "needs a foundation");
}

}  // namespace splinefem::detail
