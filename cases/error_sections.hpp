#pragma once

// The sections of a case that say how wrong its model may be: `model_error` and `calibration`.

#include "cases/case_file.hpp"
#include "solver/calibration/calibrate.hpp"

namespace dptrain {

/// The uncertainty of what is no sensor, and so has no full scale.
Uncertainty read_tolerance(const Field& field, Dimension dimension);

ModelError read_model_error(const Field& field);
/// `c` is the rest of the case.
CalibrationRecord read_calibration(const Field& field, const Case& c);

/// The case file after an automatic calibration: its closures, its values and its record.
CaseFile with_calibration(const CaseFile& file, const Calibration& calibration);

}  // namespace dptrain
