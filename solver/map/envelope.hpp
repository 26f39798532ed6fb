#pragma once

// The flows at points of the envelope, in each of the ways that a case can state them.

#include "solver/map/map.hpp"

namespace dptrain {

/// At each point of a sweep that has two inputs. An inlet's pressure that is not stated is that of
/// the points' `results`; where there is none, the outlet's stands in.
std::vector<Boundary> flows_at(Sweep& sweep, std::span<const double> points,
                               const SweepResults* results);

/// It makes no march.
std::vector<Boundary> envelope_corners(const Case& c);

}  // namespace dptrain
