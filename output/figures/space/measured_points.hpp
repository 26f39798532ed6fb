#pragma once

// A table of readings as points of a measurement space.

#include "output/figures/plots.hpp"
#include "output/figures/space/view.hpp"

namespace dptrain {

/// In each row: from the table's `NAME_sd`, or else from the sensor of that name. Nothing if
/// neither states one.
std::vector<double> deviations_of_readings(const Case& c, const Frame& table, const Column& column);

}  // namespace dptrain

namespace dptrain::space {

/// A point for each row of `options.measured`, which is NaN if the row lacks a reading. `drawn` are
/// the one or two of the case's sensors that the space is of. On the normalised space, p₀ is the
/// inlet pressure less the readings that lead from there to its tap, or an absolute sensor's
/// likewise. The bars carry each reading's error through that and through the view.
Series measured_points(const Case& c, const std::vector<Sensor>& drawn, const SpaceOptions& options,
                       const View& view);

}  // namespace dptrain::space
