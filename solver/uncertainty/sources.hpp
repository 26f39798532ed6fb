#pragma once

// The one list of what may be wrong with a case, beside its sensors. The inverse, the design and
// the calibration all start from it.

#include <Eigen/Core>

#include "solver/uncertainty/model_error.hpp"

namespace dptrain {

/// An independent error of some parameters, which is small enough for slopes to carry.
struct Source {
  enum class Origin : std::uint8_t {
    stated,      ///< In the case's `uncertainty`.
    published,   ///< The model's own, which a two-phase calibration replaces.
    calibrated,  ///< A direction of a calibration's covariance.
  };

  Origin origin;
  Cause cause;
  std::string name;
  std::vector<Parameter> parameters;  ///< Only a calibration's has more than one.
  Eigen::VectorXd deviations;         ///< How far each moves for one standard deviation.
};

/// It leaves out the flow, and whatever is `given` or solved for.
std::vector<Source> sources_of(const Case& c, const std::vector<Parameter>& given);

/// The case under a closure that may be true in place of its own, and would change what it reads.
/// That is too far for slopes to tell.
struct Rival {
  Kind kind;
  Case meter;
};

/// Unless the case lists them, they bracket the plausible ones. The slips come first.
std::vector<Rival> rivals_of(const Case& c);

/// The slips or the frictions that are rivals where a case lists none.
std::vector<Choice> usual_rivals(Kind kind);

struct RecordedErrors {
  std::vector<Parameter> parameters;
  Eigen::MatrixXd covariance;
};

/// Those of a calibration's parameters that `c` has, and that overlap none of `known`.
RecordedErrors recorded_errors(const Case& c, const CalibrationRecord& record,
                               const std::vector<Parameter>& known);

/// The case with the parameters at these values, unless it then makes no train.
std::optional<Case> moved_case(Case c, const std::vector<Parameter>& parameters,
                               const Eigen::VectorXd& values);

}  // namespace dptrain
