#pragma once  // Released: add to it, but remove and reshape nothing.

// One operating point, described in full.

#include "closure/patterns/pattern.hpp"
#include "solver/flow/solve.hpp"

namespace dptrain {

/// The flow at one cross-section.
struct FlowState {
  std::string name;  ///< Of the tap, or of the element for a point of the profile.
  double position = 0;
  double diameter = 0;
  double pressure = 0;
  double temperature = 0;
  double gas_fraction = 0;
  double void_fraction = 0;
  double slip_ratio = 0;
  double density = 0;   ///< Of the mixture in place.
  double velocity = 0;  ///< The mean by mass flow: momentum flux over mass flux.
  double mach = 0;
  Pattern pattern = Pattern::unknown;
  double gas_velocity = 0;  ///< Of a phase that is absent, the velocity that a trace would have.
  double liquid_velocity = 0;
  double quality = 0;
};

struct NamedValue {
  std::string name;
  double value = 0;
};

struct RunResult {
  Status status = Status::failed;
  bool answered = false;  ///< Also true of a choked flow that a stated outlet pressure draws.
  Boundary inlet;
  std::vector<FlowState> taps;  ///< Without an answer, those that the flow would reach.
  std::vector<FlowState> profile;
  std::vector<NamedValue> sensors;
  double pressure_loss = not_a_number;  ///< From the train's inlet to its outlet.
  std::optional<Limit> limit;
  std::string limit_element;
  std::string stop_element;        ///< Without an answer, where the flow is stopped.
  std::optional<FlowState> shock;  ///< The flow just ahead of it.
  std::vector<double> other_mass_flows;
  std::vector<std::string> warnings;
  /// By element, the pressure that is lost at a choke, beyond what its own law takes.
  std::vector<NamedValue> choke_losses;
  bool only_gains = false;  ///< Without an answer: every flow leaves above the outlet pressure.
  // Each is NaN if the liquid is no oil, but for the gas of water that holds some.
  double stock_tank_oil_flow = not_a_number;
  double total_gas_standard_volume_flow = not_a_number;  ///< Free and dissolved.
  bool is_superheated = false;  ///< Without an answer: the liquid would boil ahead of the train.
};

struct RunOptions {
  bool profile = false;
  bool limit = true;           ///< Search for the critical flow, which takes about twenty marches.
  bool second_opinion = true;  ///< If the case names no model, compare it with `recommended`.
};

RunResult run(const Case& c, const RunOptions& options = {});

FlowState state_at(const Rig& rig, const Stream<double>& stream, const Sample& sample);

}  // namespace dptrain
