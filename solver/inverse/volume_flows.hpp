#pragma once

// An inversion's mass flows as the volumes that gas and oil are traded in.

#include "solver/inverse/invert.hpp"

namespace dptrain {

/// `gas_standard_volume_flow` and `liquid_volume_flow`, each followed by its `_sd`, for the
/// `results` of inverting `rows`. The fluids are those at each row's own inlet. The deviations take
/// the densities as exact, so a fluid with an uncertain or unknown property gets none.
Frame volume_flows(const Case& c, const Frame& rows, const Frame& results);

}  // namespace dptrain
