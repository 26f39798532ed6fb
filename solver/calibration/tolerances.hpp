#pragma once

// How far a meter as built is usually from its drawing. A calibration starts from these, and a
// design allows for them.

#include "solver/case/parameter.hpp"

namespace dptrain {

/// Each number of the element that a build may miss, and its standard deviation as a share. The
/// element need not have them all.
std::vector<std::pair<std::string, double>> tolerances_of(const ElementSpec& element);

/// Whether the case still makes a train when this parameter alone has moved a little.
bool can_move(const Case& c, const Parameter& parameter);

/// A Venturi whose permanent loss is read gets its usual loss ratio written out, to be fitted.
void state_loss_ratios(Case& c);

/// With those tolerances added to its `uncertainties`, wherever it states none.
Case with_build_tolerances(Case c);

}  // namespace dptrain
