#include <splinefem/solver/output/deferred_signals.hpp>

namespace splinefem::detail {
namespace {

volatile std::sig_atomic_t pending = 0;  // a handler can reach nothing but a global

void remember(int signal) { pending = signal; }

}  // namespace

DeferredSignals::DeferredSignals() {
  for (std::size_t k = 0; k < signals.size(); ++k) {
    sigaction(signals[k], nullptr, &previous_[k]);
    const bool ignore = signals[k] == SIGXFSZ || previous_[k].sa_handler == SIG_IGN;
    struct sigaction action {};
    action.sa_handler = ignore ? SIG_IGN : remember;
    action.sa_flags = SA_RESTART;
    sigaction(signals[k], &action, nullptr);
  }
}

DeferredSignals::~DeferredSignals() {
  for (std::size_t k = 0; k < signals.size(); ++k) sigaction(signals[k], &previous_[k], nullptr);
  const int signal = pending;
  pending = 0;
  if (signal != 0) std::raise(signal);
}

bool DeferredSignals::any_pending() const { return pending != 0; }

}  // namespace splinefem::detail
