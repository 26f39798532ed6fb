#pragma once  // Released: add to it, but remove and reshape nothing.

// Everything that a case file says, in SI.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "elements/element.hpp"
#include "solver/case/boundary.hpp"

namespace dptrain {

/// One standard deviation; the parts add in quadrature.
struct Uncertainty {
  double absolute = 0;
  double of_reading = 0;
  double of_range = 0;

  [[nodiscard]] bool stated() const { return absolute > 0 || of_reading > 0 || of_range > 0; }
  [[nodiscard]] double at(double reading, double range = 0) const {
    return sqrt(square(absolute) + square(of_reading * reading) +
                (of_range > 0 ? square(of_range * range) : 0));
  }
};

struct Sensor {
  std::string name;
  std::string from;  ///< A tap.
  std::string to;    ///< The tap whose pressure is subtracted; empty for an absolute sensor.
  Uncertainty uncertainty = {};  ///< The part of its error that does not average out.
  Values values = {};            ///< Of `sensor_keys()`.
  Uncertainty noise = {};        ///< The part that does, in one sample.

  [[nodiscard]] bool is_absolute() const { return to.empty(); }
  [[nodiscard]] Dimension dimension() const {
    return is_absolute() ? Dimension::pressure : Dimension::pressure_difference;
  }
  [[nodiscard]] double range() const { return value_or(values, "range", infinity); }

  [[nodiscard]] double offset() const { return value_or(values, "offset", 0); }
  [[nodiscard]] bool states_error() const { return uncertainty.stated() || noise.stated(); }
  /// Standard deviations of the mean of this many samples: from the noise alone, and in all.
  [[nodiscard]] double noise_at(double reading, double samples = 1) const {
    return noise.stated() ? noise.at(reading, range()) / sqrt(samples) : 0;
  }
  [[nodiscard]] double sd_at(double reading, double samples = 1) const {
    return sqrt(square(uncertainty.at(reading, range())) + square(noise_at(reading, samples)));
  }
};

const Keys& sensor_keys();

bool has_same_taps(const Sensor& a, const Sensor& b);
/// Whether another sensor on the same taps takes over where this one saturates.
bool is_low_range(const Sensor& sensor, const std::vector<Sensor>& all);
/// Whether another does so at this reading.
inline bool hands_over(const Sensor& sensor, const std::vector<Sensor>& all, double reading) {
  return abs(reading) >= sensor.range() && is_low_range(sensor, all);
}
/// Whether they tell only one thing of the flow, so that its composition must be known.
bool needs_known_composition(const std::vector<Sensor>& sensors);
/// A low range is no further differential.
std::size_t count_differentials(const std::vector<Sensor>& sensors);

struct GasTable;
class Saturation;

/// The name of a fluid that has a table.
inline constexpr std::string_view table_name = "table";

struct FluidSpec {
  std::string name;  ///< Empty if only properties are given.
  Values values;
  std::shared_ptr<const GasTable> gas_table = {};
  std::shared_ptr<const Saturation> liquid_table = {};

  /// The case leaves this phase out.
  [[nodiscard]] bool is_absent() const { return name.empty() && values.empty(); }
};

struct NamedInterval {
  std::string name;
  Interval range;
};

struct ParameterUncertainty {
  std::string name;
  Uncertainty uncertainty;
};

/// The values that a parameter takes: a list, or `points` spread over `range`.
struct Axis {
  std::string name;
  Interval range = {};
  std::size_t points = 0;
  bool logarithmic = false;
  std::vector<double> listed = {};

  [[nodiscard]] double at(std::size_t index) const;
};

/// How far a meter has been calibrated.
enum class Stage : std::uint8_t { as_built, liquid, two_phase };

inline constexpr std::array stages{Stage::as_built, Stage::liquid, Stage::two_phase};
inline constexpr std::array<std::string_view, stages.size()> stage_names{"none", "liquid",
                                                                         "two_phase"};

struct Sizing {
  std::vector<Axis> vary;  ///< Continuous over `range` unless `listed`.
  Values limits;           ///< Of `limit_keys()`.
  bool no_fold = false;
  bool within_sensor_range = true;
  std::string minimize = "gas_fraction_sd";
  /// Of `target_keys()`. A phase that is left out is not judged, unless both are.
  Values target = {};
  Stage calibration = Stage::two_phase;  ///< After which the target is to be met.
  Values reference = {};                 ///< Of `reference_keys()`.
};

const Keys& limit_keys();
const Keys& target_keys();
const Keys& reference_keys();

/// How wrong the model may be. As it is constructed, it is what a case has if it states nothing.
struct ModelError {
  /// The closures that may be true in place of the case's. Absent, those that suit its train.
  std::optional<std::vector<Choice>> slip = {};
  std::optional<std::vector<Choice>> friction = {};
  bool published = true;  ///< Each correlation and method has the error that its source gives.
  Uncertainty mass_flow = {};
  Uncertainty gas_fraction = {};
  bool phase_change = true;  ///< Its degree of equilibrium may be anything from 0 to 1.

  static ModelError none() {
    return {.slip = std::vector<Choice>(),
            .friction = std::vector<Choice>(),
            .published = false,
            .phase_change = false};
  }
};

/// How far runs stray from a calibrated model, as a share of a sensor's reading or of `mass_flow`.
struct Scatter {
  std::string name;
  double share = 0;
};

/// What an automatic calibration leaves in the case.
struct CalibrationRecord {
  std::string fingerprint;  ///< Of the meter that was calibrated; empty if none was.
  bool two_phase = false;   ///< The runs have tested the closures, and not only the hardware.
  std::vector<NamedInterval> range;
  std::vector<Scatter> scatter;
  std::vector<std::string> parameters;
  std::vector<std::vector<double>> covariance;
};

struct Case {
  std::string name;
  FluidSpec gas;
  FluidSpec liquid;
  Choices model = default_model();
  Boundary boundary;
  std::vector<ElementSpec> train;
  std::vector<Sensor> sensors;
  std::vector<NamedInterval>
      envelope;  ///< A rate and then a composition, or two rates; or nothing.
  std::vector<Axis> map;
  std::vector<ParameterUncertainty> uncertainties;
  std::vector<NamedInterval> unknowns;  ///< Parameters that the inverse solves for beside the flow.
  std::vector<Choice> methods = default_methods();
  Sizing sizing;
  /// False if `model` is the default because the file names none. Results then get a second
  /// opinion.
  bool names_model = true;
  ModelError model_error = {};
  CalibrationRecord calibration = {};

  /// Whether the model names a change of phase other than `frozen`.
  [[nodiscard]] bool changes_phase() const;
  [[nodiscard]] bool has_both_phases() const { return !gas.is_absent() && !liquid.is_absent(); }

  static Choices default_model();
  /// The closures that `"model": "recommended"` sets.
  static Choices recommended_model();
  static std::vector<Choice> default_methods();
};

/// With no error of the model, and no record of a calibration.
Case without_model_error(Case c);

/// The case with one closure used in every element.
Case with_closure(Case c, const Choice& closure);
/// The case with `recommended` in every element.
Case with_recommended(Case c);

}  // namespace dptrain
