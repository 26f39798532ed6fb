#pragma once

// The 95 % errors that a meter will have over its envelope: as built, after a calibration in
// liquid, and after one in two phases.
//
// Marches give each reading's slopes against the two phases' flows, and its shift for one standard
// deviation of everything that is in doubt: the build, the stated uncertainties, a correlation, and
// the step from the case's closures to each rival's. Least squares carries those, and the
// transmitters' errors, to the flows. A calibration is the linear update of the uncertain inputs'
// covariance by its runs, and then adds the error that its reference flows share.
//
// Every pair of a slip and a friction, the case's or a rival, is taken as equally likely, and the
// error is the 95 % point of the mixture over them. Until the two-phase calibration each is
// misread, too far for slopes to tell, so the inverse is asked how far. After it, the meter has the
// resolution of the true one.
//
// The envelope is not taken as knowledge of the flow, so a narrow one earns nothing.

#include "solver/map/map.hpp"

namespace dptrain {

/// Shares of each phase's own flow.
struct PhaseErrors {
  double liquid = infinity;
  double gas = infinity;
};

/// An error of more than the whole says only that nothing is known.
inline constexpr double measurable_error = 1;

/// Why a flow cannot be measured, however good the transmitters.
enum class Obstacle : std::uint8_t { none, one_phase, blocked, saturated, too_wet, ambiguous };

/// Where an error comes from.
struct ErrorSource {
  enum class Kind : std::uint8_t {
    transmitter,
    hardware,
    conditions,
    closures,
    calibration,  ///< What its runs leave in doubt.
    reference,
    known_ratio,
  };
  Kind kind = Kind::transmitter;
  std::string name = {};  ///< Of the sensor or the parameter, if it is one.

  auto operator<=>(const ErrorSource&) const = default;
};

/// The 95 % errors at one point and stage.
struct PointErrors {
  PhaseErrors flows;
  double mass_flow = infinity;  ///< As a share.
  double gas_fraction = infinity;
  Obstacle obstacle = Obstacle::none;
  ErrorSource dominant_source = {};  ///< The largest, in the phase that is further from its target.

  [[nodiscard]] double over(const PhaseErrors& target) const;
};

struct ForecastPoint {
  Boundary flow;
  double weight = 0;             ///< Its share of the envelope.
  std::vector<double> readings;  ///< Of each sensor; empty if the flow does not pass.
  double pressure_loss = not_a_number;
  /// A sensitivity coefficient: the change of the gas fraction for a relative change of the most
  /// telling reading.
  double sensitivity = not_a_number;
  bool is_outside_correlation = false;
  std::array<PointErrors, stages.size()> errors = {};

  [[nodiscard]] const PointErrors& at(Stage stage) const {
    return errors.at(static_cast<std::size_t>(stage));
  }
};

struct CalibrationRun {
  Stage stage = Stage::liquid;
  Boundary flow;
  std::vector<double> readings;
  std::string teaches;  ///< A parameter, "range", "slip" or "friction".
};

struct Forecast {
  std::vector<Axis> axes;
  std::vector<ForecastPoint> points;
  PhaseErrors target;
  Stage planned = Stage::two_phase;
  std::vector<Stage> stages;   ///< Those that were worked out, in order.
  bool is_calibrated = false;  ///< The first of them is then the case's own calibration.
  std::vector<CalibrationRun> runs;
};

enum class Detail : std::uint8_t {
  rough,    ///< The phases' errors at the planned stage, with its runs spread evenly.
  planned,  ///< That stage, with its runs chosen.
  full,     ///< Every stage, likewise.
};

inline constexpr std::size_t forecast_points = 13;
/// An end of the envelope at which a phase has no flow, and so no relative error, is moved in by
/// this share of the range.
inline constexpr double empty_end_margin = 0.05;

/// `points` is the number along each axis.
Forecast forecast(const Case& c, std::size_t points = forecast_points, Detail detail = Detail::full,
                  Engine engine = Engine::automatic);

/// One of `stage_names`; any other is an `InputError` at `place`.
Stage stage_named(std::string_view name, const std::string& place);

/// Those of `sizing.reference`, or their defaults.
PhaseErrors reference_errors(const Sizing& sizing);

}  // namespace dptrain
