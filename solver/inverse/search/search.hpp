#pragma once

#include "solver/inverse/row_solver.hpp"

namespace dptrain::inverse {

/// Inverts the forward model, and finds every solution in the envelope.
///
/// At each of a row of compositions the other unknowns are fitted to the readings. Every dip in the
/// misfit that is left is then followed down, and the ends are judged by χ².
std::unique_ptr<Estimator> make_search(const Case& c, const std::vector<Parameter>& settings,
                                       Engine engine);

}  // namespace dptrain::inverse
