#include <splinefem/assembly/forms/terms.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splinefem::detail {
namespace {

double magnitude_of(std::span<const double> values, int components) {
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); i += components) sum += std::abs(values[i]);
  return sum;
}

}  // namespace

double force_of(std::span<const double> values, int components) {
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); i += components) sum += values[i];
  return sum;
}

AssembledTerms::AssembledTerms(const Integrator& integrator, int components, int pieces,
                               std::vector<Term> terms, std::vector<Block> weak_holds, Range also)
    : integrator_(integrator),
      components_(components),
      pieces_(pieces),
      terms_(std::move(terms)),
      functions_(integrator.space().functions_on(integrator.cells())) {
  for (const Term& term : terms_) {
    stiffness_.add(1, integrator.discretised(term.stiffness, components, term.place));
    if (term.role == Term::Role::internal && std::holds_alternative<AlongCurve>(term.place)) {
      for (Block& block : std::span(stiffness_.blocks).subspan(block_starts_.back()))
        block.is_internal = true;
    }
    block_starts_.push_back(stiffness_.blocks.size());
  }
  std::ranges::move(weak_holds, std::back_inserter(stiffness_.blocks));
  block_starts_.push_back(stiffness_.blocks.size());

  if (also.size() > 0)
    functions_ = {std::min(functions_.begin, also.begin), std::max(functions_.end, also.end)};
  for (const Block& block : stiffness_.blocks) {
    const auto [lowest, highest] = std::ranges::minmax(block.functions);
    functions_ = {std::min<std::int64_t>(functions_.begin, lowest),
                  std::max<std::int64_t>(functions_.end, highest + 1)};
  }
}

std::span<const Block> AssembledTerms::blocks_of(std::size_t term) const {
  return std::span(stiffness_.blocks)
      .subspan(block_starts_[term], block_starts_[term + 1] - block_starts_[term]);
}

DiscreteForm AssembledTerms::stiffness_without_held_edges() const {
  DiscreteForm form = stiffness_;
  const auto holds =
      form.blocks.begin() + static_cast<std::ptrdiff_t>(block_starts_[terms_.size()]);
  form.blocks.erase(
      std::remove_if(holds, form.blocks.end(),
                     [](const Block& block) { return block.piece >= 0 || block.support >= 0; }),
      form.blocks.end());
  return form;
}

Loads AssembledTerms::loads(int extra_points, int load_case) const {
  Loads loads{{functions_, components_}, 0, 0, std::vector<double>(pieces_)};
  const auto add_distributed = [&](Term::Role role) {
    Operator sum;
    for (const Term& term : terms_) {
      if (term.load_case == load_case && term.role == role &&
          std::holds_alternative<Everywhere>(term.place))
        sum += term.load;
    }
    integrator_.add_load(sum, loads.vector, extra_points);
  };
  add_distributed(Term::Role::load);
  loads.applied = force_of(loads.vector.values, components_);
  loads.magnitude = magnitude_of(loads.vector.values, components_);
  add_distributed(Term::Role::internal);

  for (const Term& term : terms_) {
    if (term.load_case != load_case || std::holds_alternative<Everywhere>(term.place)) continue;
    for (const Block& block :
         integrator_.load_blocks(term.load, components_, term.place, extra_points)) {
      if (const auto& bearer = term.bearer) {
        (bearer->piece >= 0 ? loads.on_pieces[bearer->piece]
                            : loads.on_supports[bearer->support]) +=
            force_of(block.vector, components_);
      } else {
        scatter(block.functions, block.vector, loads.vector);
      }
      if (term.support < 0) loads.magnitude += magnitude_of(block.vector, components_);
      if (term.support >= 0) {
        loads.on_supports[term.support] -= force_of(block.vector, components_);
      } else if (term.role == Term::Role::support && block.piece >= 0) {
        loads.on_pieces[block.piece] -= force_of(block.vector, components_);
      } else {
        loads.applied += force_of(block.vector, components_);
      }
    }
  }
  return loads;
}

void Loads::add(double factor, const Loads& other) {
  for (std::size_t i = 0; i < vector.values.size(); ++i)
    vector.values[i] += factor * other.vector.values[i];
  applied += factor * other.applied;
  magnitude += std::abs(factor) * other.magnitude;
  for (std::size_t piece = 0; piece < on_pieces.size(); ++piece)
    on_pieces[piece] += factor * other.on_pieces[piece];
  for (const auto& [support, force] : other.on_supports) on_supports[support] += factor * force;
}

void Loads::add_held_values(std::span<const Block> blocks) {
  for (const Block& block : blocks) {
    scatter(block.functions, block.vector, vector);
    if (block.piece >= 0) on_pieces[block.piece] -= force_of(block.vector, vector.components);
    if (block.support >= 0) on_supports[block.support] -= force_of(block.vector, vector.components);
  }
}

// The forms are symmetric, so the force of a solution is its work on the image of a translation.
std::vector<Block> AssembledTerms::support_gauges() const {
  Coefficients translation(functions_, components_);
  for (auto i = functions_.begin; i < functions_.end; ++i) translation(i, 0) = 1;
  std::vector<Block> gauges;
  for (std::size_t t = 0; t <= terms_.size(); ++t) {
    const bool is_term = t < terms_.size();
    if (is_term && terms_[t].role != Term::Role::support) continue;
    for (const Block& block : blocks_of(t)) {
      const int support = is_term ? terms_[t].support : block.support;
      if (block.piece < 0 && support < 0 && !is_term) continue;
      gauges.push_back({block.functions, {}, product(block, translation), block.piece, support});
    }
    if (!is_term || !std::holds_alternative<Everywhere>(terms_[t].place)) continue;
    Coefficients image(functions_, components_);
    integrator_.apply({terms_[t].stiffness}, translation, image);
    Block& whole = gauges.emplace_back(
        Block{std::vector<int>(functions_.size()), {}, std::move(image.values)});
    std::iota(whole.functions.begin(), whole.functions.end(), static_cast<int>(functions_.begin));
  }
  return gauges;
}

double AssembledTerms::add_support_forces(const Coefficients& solution,
                                          std::vector<double>& on_pieces,
                                          std::map<int, double>& on_supports) const {
  if (!gauges_) gauges_ = support_gauges();
  double elsewhere = 0;
  for (const Block& gauge : *gauges_) {
    double force = 0;
    auto weight = gauge.vector.begin();
    for (const int function : gauge.functions) {
      for (int c = 0; c < components_; ++c) force += *weight++ * solution(function, c);
    }
    (gauge.piece >= 0     ? on_pieces[gauge.piece]
     : gauge.support >= 0 ? on_supports[gauge.support]
                          : elsewhere) += force;
  }
  return elsewhere;
}

}  // namespace splinefem::detail
