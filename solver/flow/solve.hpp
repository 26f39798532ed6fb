#pragma once  // Released: add to it, but remove and reshape nothing.

// From stated boundary conditions to a flow through the train.

#include "solver/flow/march.hpp"

namespace dptrain {

/// The largest mass flow that passes at one inlet pressure and composition.
struct Limit {
  Status reason = Status::failed;  ///< What stops a larger one.
  double mass_flow = 0;
  std::size_t element = 0;
  double position = 0;
};

struct Solution {
  Status status = Status::failed;
  March march;                           ///< It passed if, and only if, there is an answer.
  std::vector<Relief> reliefs;           ///< Behind each choke, when a choked flow is the answer.
  std::optional<Limit> limit;            ///< If finding the answer found it.
  std::vector<double> other_mass_flows;  ///< Further flows between the same two pressures.
  bool only_gains = false;  ///< There is no answer because every flow leaves above the outlet's.
};

/// Solves one operating point at a time with the reference engine. One serves one thread.
class Solver {
 public:
  explicit Solver(const Rig& rig) : rig_(&rig), inlet_(rig), marcher_(rig) {}

  Solution solve(const Boundary& boundary);

  /// Absent if no flow at all passes, or if any does.
  std::optional<Limit> limit(const Stream<double>& stream);

  Marcher& marcher() { return marcher_; }

 private:
  const Rig* rig_;
  Inlet inlet_;
  Marcher marcher_;
};

}  // namespace dptrain
