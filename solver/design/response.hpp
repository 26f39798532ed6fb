#pragma once

// The marches behind a forecast. They do not depend on the transmitters, so one set serves while
// those are chosen.

#include <Eigen/Core>

#include "solver/design/forecast.hpp"
#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

/// The liquid's flow, the gas's and the whole as shares, and the gas fraction.
using Results = Eigen::Array4d;

/// One independent thing that is not known exactly.
struct UncertainInput {
  ErrorSource source;
  std::optional<Stage> fitted_by;  ///< The first calibration that finds it, if any does.
  bool is_rival = false;           ///< It is the step to a rival closure.
};

/// What the sensors read under one closure.
struct Linearisation {
  Eigen::VectorXd readings;
  /// Against the logarithms of the liquid's and the gas's flows, and then any other unknown.
  Eigen::MatrixXd slopes;
};

struct PointResponse {
  Boundary flow;
  Outputs state;  ///< Of a flow of both phases that passes.
  double pressure_loss = not_a_number;
  Obstacle obstacle = Obstacle::none;
  bool is_outside_correlation = false;
  /// Under each pair of a slip and a friction, the case's own first. None if the flow does not
  /// pass.
  std::vector<Linearisation> closures = {};
  std::size_t slip_count = 1;
  Eigen::MatrixXd shifts = {};  ///< Of the readings, for one deviation of each uncertain input.
  /// The errors of the uncalibrated case under each pair of a slip and a friction that may be true.
  std::vector<Results> misreadings = {};
  /// The variance from the sensors and from all else, if the case has been calibrated.
  std::array<Results, 2> calibrated_variance = {};
  Results stated_variance = Results::Zero();  ///< What the case gives its model outright.
  double ratio_sd = not_a_number;  ///< Of the logarithm of the phases' ratio, if that is known.

  [[nodiscard]] bool passes() const { return !closures.empty(); }
};

struct Response {
  Response(const Case& c, std::size_t points_along, Detail detail, Engine engine);

  /// The row that a sensor has, or that its twin on the same taps has.
  [[nodiscard]] Eigen::Index row_of(const Sensor& sensor) const;

  std::vector<Sensor> sensors;
  std::vector<Axis> axes;
  Detail detail;
  Stage planned;
  std::vector<Stage> stages;
  std::optional<Stage> own_stage;  ///< That of the case's calibration.
  std::vector<UncertainInput> inputs;
  std::vector<PointResponse> points;
  /// Flows of liquid alone, from the envelope's least readings to its greatest.
  std::vector<PointResponse> liquid_points;
};

/// Transmitters on the taps of a response.
class Transmitters {
 public:
  /// `sensors` must outlive it.
  Transmitters(const Response& response, const std::vector<Sensor>& sensors);

  [[nodiscard]] const std::vector<Eigen::Index>& rows() const { return rows_; }
  /// One over each one's standard deviation, or 0 if it is saturated.
  [[nodiscard]] Eigen::VectorXd weights(const Eigen::VectorXd& readings) const;
  /// What each reads under the case's own closures; nothing if the flow does not pass.
  [[nodiscard]] std::vector<double> readings(const PointResponse& point) const;

 private:
  const std::vector<Sensor>* sensors_;
  std::vector<Eigen::Index> rows_;
};

/// `c` is the case of the `response`, or differs from it only in transmitters on the same taps.
Forecast forecast_from(const Response& response, const Case& c);

}  // namespace dptrain
