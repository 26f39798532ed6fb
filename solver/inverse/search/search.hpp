#pragma once

#include "solver/uncertainty/estimate.hpp"

namespace dptrain::inverse {

/// Inverts the forward model, and finds every solution in the envelope.
std::unique_ptr<Estimator> make_search(const Case& c, const std::vector<Parameter>& settings,
                                       Engine engine);

}  // namespace dptrain::inverse
