#pragma once

#include <array>
#include <csignal>

namespace splinefem::detail {

/// Holds back the signals that end a program, and delivers the last one on destruction. A limit on
/// file size makes writes fail instead of ending the program.
class DeferredSignals {
 public:
  DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals();

  bool any_pending() const;

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP, SIGXFSZ};
  std::array<struct sigaction, signals.size()> previous_{};
};

}  // namespace splinefem::detail
