#pragma once

// A case that names no model runs under the papers'. These say when `recommended` disagrees.

#include "solver/flow/solve.hpp"
#include "solver/run/warnings.hpp"

namespace dptrain {

/// For another model that needs one, if the liquid has none: between an oil's and water's.
inline constexpr double assumed_surface_tension = 0.05;
Case with_surface_tension(Case c);

/// Compares the sensors and the solved flow, or the permanent loss if there are neither. A list
/// keeps one such warning: that of the largest difference.
void add_second_opinion(const Case& c, const Rig& rig, const Solution& solution,
                        WarningList& warnings);

/// For a case whose flow was found from its only sensor: compares the flows that give that reading.
/// True if they differ.
bool add_second_opinion_on_reading(const Case& c, WarningList& warnings);

}  // namespace dptrain
