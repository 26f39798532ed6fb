#pragma once

// Where a meter's standard or correlation, or the model of a jet, is outside what it knows.

#include "solver/flow/march.hpp"
#include "solver/flow/plan.hpp"
#include "solver/run/warning_list.hpp"

namespace dptrain {

/// For an element whose inlet the march has reached with the mixture `m`.
void check_element(const Case& c, const Rig& rig, const March& march, const ElementPlan& taps,
                   const Mixture<double>& m, WarningList& list);

}  // namespace dptrain
