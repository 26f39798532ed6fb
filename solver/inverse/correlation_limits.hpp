#pragma once

// The limits that a correlation's source sets, applied to each state that an inversion finds.

#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

/// Flags a state that is outside the range of a correlation in the train. Where the wetness comes
/// from a meter's loss ratio by ISO/TR 11583, that method's limits apply too: the ratio levels off
/// as the gas gets wetter, and then says nothing.
using CorrelationLimits = std::function<void(Estimate&)>;

/// Empty if the train has none.
CorrelationLimits correlation_limits(const Rig& rig, bool seeks_wetness);

}  // namespace dptrain
