#pragma once

// Which of a meter's own numbers an automatic calibration fits, and how far each is expected to be
// from the case's value: its hardware, its zeros and its correlations' factors.

#include "solver/calibration/prior.hpp"
#include "solver/calibration/runs.hpp"

namespace dptrain {

/// Whether the element is a valve whose opening changes between the runs.
bool is_moved(const ElementSpec& valve, const Runs& runs);

class MeterPriors {
 public:
  /// `named` are further parameters to fit. The arguments must outlive it.
  MeterPriors(const Runs& runs, bool has_two_phase, const std::vector<std::string>& named);

  /// The names in the case's `uncertainty` that the priors take over.
  [[nodiscard]] const std::vector<std::string>& absorbed() const { return absorbed_; }

  /// With the same hardware as the runs' case, an earlier calibration of that counts too.
  void add_to(Prior& prior, bool has_same_hardware) const;

 private:
  void add_named(Prior& prior) const;
  void add_stated(Prior& prior) const;
  void add_hardware(Prior& prior) const;
  void add_zeros(Prior& prior) const;

  const Runs* runs_;
  const std::vector<std::string>* named_;
  bool has_two_phase_;
  std::vector<std::string> absorbed_;
};

}  // namespace dptrain
