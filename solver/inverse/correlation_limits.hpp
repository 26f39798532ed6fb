#pragma once

// The limits that a correlation's source sets, applied to each state that an inversion finds.

#include "solver/inverse/row_solver.hpp"

namespace dptrain {

/// The estimator, with a flag on each state outside the range of a correlation in the train. Where
/// the wetness comes from a meter's loss ratio by ISO/TR 11583, that method's limits apply too: the
/// ratio levels off as the gas gets wetter, and then says nothing.
std::unique_ptr<Estimator> with_correlation_limits(const Case& c,
                                                   const std::vector<Parameter>& settings,
                                                   std::unique_ptr<Estimator> estimator);

}  // namespace dptrain
