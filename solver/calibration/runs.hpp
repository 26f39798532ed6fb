#pragma once

// The rows of a calibration: readings, and the flows that gave them.

#include "solver/inverse/invert.hpp"

namespace dptrain {

using Rows = std::vector<std::size_t>;

class Runs {
 public:
  /// Throws an `InputError` if no column gives the flow.
  Runs(const Case& c, const Frame& data);

  /// The case, with only the sensors that have readings.
  [[nodiscard]] const Case& source() const { return binding_.source(); }
  [[nodiscard]] const std::vector<Parameter>& settings() const { return binding_.settings(); }
  [[nodiscard]] const Observations& observed() const { return observed_; }
  /// Those with every setting, and a reading at least.
  [[nodiscard]] const Rows& usable() const { return usable_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// The root mean square of a sensor's readings.
  [[nodiscard]] double size(std::size_t sensor) const { return sizes_[sensor]; }
  [[nodiscard]] bool is_read(std::size_t sensor, std::size_t row) const {
    return std::isfinite(observed_.readings[sensor].numbers[row]);
  }
  /// A reading's standard deviation, held above zero.
  [[nodiscard]] double sd(std::size_t sensor, std::size_t row) const;

  /// What `c`, a copy of `source()`, predicts in these rows, less what was read. It marches
  /// each at its share of the flow, if there are `shares`.
  [[nodiscard]] Frame errors(const Case& c, const Rows& rows, Engine engine,
                             std::span<const double> shares = {}) const;

 private:
  Binding binding_;
  Observations observed_;
  Rows usable_;
  std::vector<double> sizes_;
  std::vector<std::string> warnings_;
};

/// The state at the inlet in each row of the data.
struct ReferenceFlows {
  /// `c` gives the inlet pressure, where the runs have only the outlet's.
  ReferenceFlows(const Runs& runs, const Case& c);

  [[nodiscard]] bool is_two_phase(std::size_t row) const {
    return std::ranges::binary_search(two_phase, row);
  }

  std::vector<Outputs> states;  ///< NaN in a row that is not usable, or whose flow cannot be.
  Rows two_phase;               ///< In order.
};

/// Of those that are finite.
double root_mean_square(const std::vector<double>& values);

struct Fold {
  Rows kept;
  Rows left_out;
};

/// Each leaves out every `count`th row. There are none if that would be fewer than two.
std::vector<Fold> folds_of(const Rows& rows, std::size_t count);

/// A parameter that the user asks to have fitted, and the value that it starts from.
std::pair<Parameter, double> named_to_fit(const Case& c, const Runs& runs, const std::string& name);

/// The scale of the steps that a parameter is tried in. One that starts at zero gets a small value
/// of its kind: a sensor's offset, a calibration line's intercept, or a roughness.
double typical_size(const Parameter& parameter, double value);

inline constexpr const char* nothing_passes =
    "the reference flows do not pass the train, so there is nothing to fit; start from values at "
    "which they do";

}  // namespace dptrain
