#pragma once

// The models that an automatic calibration tries, and the priors of their constants.

#include "solver/calibration/meter_priors.hpp"

namespace dptrain {

/// A slip closure, with the standard deviations of those of its constants that are fitted.
struct SlipFamily {
  std::string_view name;
  std::vector<std::pair<std::string_view, double>> fitted = {};
};

/// What is changed in the case's own model.
struct Candidate {
  const SlipFamily* slip = nullptr;
  const SlipFamily* pipe_slip = nullptr;
  std::string_view friction = {};
  bool frees_curves = false;    ///< Valves that move take `log_quadratic` for their own curves.
  bool is_recommended = false;  ///< What it does not name is `recommended`, jets and heat too.

  /// How many constants of closures it fits.
  [[nodiscard]] std::size_t constants() const;
  bool operator==(const Candidate&) const = default;
};

/// One choice that a candidate makes; or for `pipes`, their published slip and the friction
/// together.
enum class Aspect : std::uint8_t { curves, slip, jets, pipe_slip, friction, rare_slip, pipes };

class Candidates {
 public:
  /// `named` are further parameters to fit. The arguments must outlive it.
  Candidates(const Runs& runs, const ReferenceFlows& flows, const std::vector<std::string>& named);

  /// Why the closures must stay as they are, if they must.
  [[nodiscard]] const std::string& pinned_by() const { return pinned_by_; }
  /// The names in the case's `uncertainty` that the priors take over.
  [[nodiscard]] const std::vector<std::string>& absorbed() const { return parameters_.absorbed(); }

  /// Those that differ from `held` in this, and that the runs could tell from it.
  [[nodiscard]] std::vector<Candidate> around(const Candidate& held, Aspect aspect) const;
  [[nodiscard]] std::string name_of(const Candidate& candidate) const;
  [[nodiscard]] Prior prior_of(const Candidate& candidate) const;

 private:
  void free_curves(Case& c) const;

  const Runs* runs_;
  const ReferenceFlows* flows_;
  MeterPriors parameters_;
  Case case_;
  std::string pinned_by_;
};

}  // namespace dptrain
