#pragma once

// The meter as it may really be: copies of its case that differ in a closure, or in parameters that
// are in doubt. Each is marched at the same points as the meter itself.

#include "solver/uncertainty/meter_model.hpp"
#include "solver/uncertainty/sources.hpp"

namespace dptrain::inverse {

struct Variants {
  Variants(const MeterModel& model, Engine engine);

  /// A `Source`, at `deviation_step` of its standard deviation.
  struct Shift {
    Variant meter;
    Cause cause;
    bool is_calibrated;  ///< Otherwise it is published, and a two-phase calibration replaces it.
  };
  struct Rival {
    Variant meter;
    Kind kind;
  };

  /// Whether the model is taken as exact.
  [[nodiscard]] bool empty() const {
    return shifts.empty() && rivals.empty() && scatter.empty() && !states_errors(stated);
  }
  /// How much of an uncalibrated model's error is left, this far beyond the calibrated range.
  [[nodiscard]] double untested_share(double excess) const { return is_tested ? excess : 1; }

  std::vector<Shift> shifts;
  std::vector<Rival> rivals;

  /// Each sensor that scatters about a calibration, and by what share of its reading.
  std::vector<std::pair<Eigen::Index, double>> scatter;
  CalibratedRange range;
  bool is_tested = false;  ///< By a calibration in two-phase flow.
  ModelError stated;       ///< The case's, with the flow's scatter about a calibration.
};

}  // namespace dptrain::inverse
