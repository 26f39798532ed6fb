#pragma once

// Where the fluids are outside what their models know, or do what a case has not allowed for.

#include "solver/flow/march.hpp"
#include "solver/run/warning_list.hpp"

namespace dptrain {

/// The fluids' properties at one tap.
void check_fluids(const Case& c, const Rig& rig, const Stream<double>& stream,
                  const Mixture<double>& m, double temperature, WarningList& list);

/// The range of the case's change of phase, or whether a frozen case may need one.
void check_phase_change(const Case& c, const Rig& rig, const March& march, WarningList& list);

/// What has been assumed of the fluids, at each tap of a march that passed, where it matters.
void check_assumptions(const Case& c, const Rig& rig, const March& march, WarningList& list);

}  // namespace dptrain
