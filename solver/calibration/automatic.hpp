#pragma once

#include "solver/calibration/calibrate.hpp"

namespace dptrain {

/// What `calibrate` does with `automatic` set.
Calibration calibrate_automatically(const Case& c, const Frame& data,
                                    const CalibrateOptions& options, const Execution& execution);

}  // namespace dptrain
