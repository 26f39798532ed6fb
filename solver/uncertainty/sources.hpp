#pragma once

// The meter as it may really be: copies of its case that differ in a closure, or in parameters that
// are in doubt. Each is marched at the same points as the meter itself.

#include "solver/uncertainty/meter_model.hpp"
#include "solver/uncertainty/model_error.hpp"

namespace dptrain::inverse {

/// An uncertain parameter is probed at this share of its standard deviation.
inline constexpr double probe_share = 1e-2;

class Variant {
 public:
  /// It ignores those of the model's inputs that are constants of a closure of the kind `replaced`.
  Variant(const MeterModel& model, Case c, Engine engine, std::optional<Kind> replaced = {});

  /// `points` are as the model's own sweep takes them.
  const SweepResults& evaluate(std::span<const double> points);
  /// The state at one such point.
  Outputs outputs_at(std::span<const double> point, double inlet_pressure);

 private:
  std::span<const double> own_part(std::span<const double> points);

  const MeterModel* model_;
  std::vector<std::size_t> kept_;  // of the model's inputs
  std::vector<double> points_;
  std::unique_ptr<Sweep> sweep_;
};

struct Variants {
  Variants(const MeterModel& model, Engine engine);

  /// One independent error of the parameters, at `probe_share` of its standard deviation.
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
  std::unique_ptr<Variant> own;  ///< The meter unchanged, if it has rivals.
  /// Each sensor that scatters about a calibration, and by what share of its reading.
  std::vector<std::pair<Eigen::Index, double>> scatter;
  CalibratedRange range;
  bool is_tested = false;  ///< By a calibration in two-phase flow.
  ModelError stated;       ///< The case's, with the flow's scatter about a calibration.
};

}  // namespace dptrain::inverse
