#pragma once

// Everything that a case file says, in SI.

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
  Uncertainty uncertainty = {};
  Values values = {};  ///< Of `sensor_keys()`.

  [[nodiscard]] bool is_absolute() const { return to.empty(); }
  [[nodiscard]] Dimension dimension() const {
    return is_absolute() ? Dimension::pressure : Dimension::pressure_difference;
  }
  [[nodiscard]] double range() const { return value_or(values, "range", infinity); }
};

const Keys& sensor_keys();

struct FluidSpec {
  std::string name;  ///< Empty if only properties are given.
  Values values;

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

struct Sizing {
  std::vector<Axis> vary;  ///< Continuous over `range` unless `listed`.
  Values limits;           ///< Of `limit_keys()`.
  bool no_fold = false;
  bool within_sensor_range = true;
  std::string minimize = "gas_fraction_sd";
};

const Keys& limit_keys();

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

  static Choices default_model();
  /// The closures that `"model": "recommended"` sets.
  static Choices recommended_model();
  static std::vector<Choice> default_methods();
};

}  // namespace dptrain
