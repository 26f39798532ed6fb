#pragma once

// The forward model as the inverse sees it: weighted residuals as a function of the unknowns.
//
// Every differential goes roughly as ṁ²/ρ, so in ṁ and gas fraction the misfit is a narrow, curved
// valley. The unknowns here straighten it. With ρ the density without slip,
//
//     composition = ln(ρ_l/ρ),        rate = ln ṁ + composition/2.
//
// The composition, if unknown, comes last; the unknowns before it are the "inner" ones.

#include <Eigen/Core>

#include "solver/uncertainty/estimate.hpp"

namespace dptrain::inverse {

inline constexpr int most_sensors = 16;
inline constexpr int most_unknowns = 3 + most_named_unknowns;

using Unknowns = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_unknowns, 1>;
using Residuals = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_sensors, 1>;
using Slopes =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_sensors, most_unknowns>;
using Gains = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_unknowns, most_sensors>;

struct Row {
  std::span<const double> settings;
  Residuals readings;
  Residuals weights;   ///< One over the standard deviation; 0 for a sensor that is left out.
  double samples = 1;  ///< That the readings are the mean of.

  /// The misfit of reading nothing at all.
  [[nodiscard]] double signal() const { return readings.cwiseProduct(weights).squaredNorm(); }
  [[nodiscard]] Eigen::Index sensors_used() const { return (weights.array() > 0).count(); }
};

/// A value of the unknowns, for one row.
struct Guess {
  const Row* row = nullptr;
  Unknowns unknowns;
};

struct Linearisation {
  bool passed = false;
  Residuals residuals;
  Slopes slopes;
};

/// The least-squares solution for the inner unknowns.
class Elimination {
 public:
  Elimination(const Slopes& slopes, Eigen::Index inner);

  /// The change of the inner unknowns that comes nearest to changing the residuals by `change`.
  [[nodiscard]] Unknowns explain(const Residuals& change) const {
    return inverse_.lazyProduct(change);
  }
  /// What is left of `change` after that.
  [[nodiscard]] Residuals remainder(const Residuals& change) const {
    return change - slopes_->leftCols(inverse_.rows()).lazyProduct(explain(change));
  }
  [[nodiscard]] const Gains& inverse() const { return inverse_; }
  [[nodiscard]] bool is_singular() const { return singular_; }

 private:
  const Slopes* slopes_;
  Gains inverse_;
  bool singular_ = false;
};

class MeterModel {
 public:
  /// Whatever `settings` leave open of the flow is unknown, with the case's `unknowns`, and with
  /// the inlet pressure if a sensor is absolute.
  MeterModel(const Case& c, const std::vector<Parameter>& settings, Engine engine);

  [[nodiscard]] const Case& source() const { return case_; }
  [[nodiscard]] Sweep& sweep() { return *sweep_; }
  [[nodiscard]] const Sweep& sweep() const { return *sweep_; }
  [[nodiscard]] const SettingErrors& setting_errors() const { return errors_; }
  [[nodiscard]] const std::vector<Parameter>& settings() const { return settings_; }
  /// The parameters of a point: the settings, and then the unknowns.
  [[nodiscard]] const std::vector<Parameter>& inputs() const { return inputs_; }

  [[nodiscard]] Eigen::Index size() const { return std::ssize(bounds_); }
  [[nodiscard]] Eigen::Index inner() const { return size() - (has_composition_ ? 1 : 0); }
  /// If the rate is unknown, it comes first.
  [[nodiscard]] bool has_rate() const { return has_rate_; }
  [[nodiscard]] bool has_composition() const { return has_composition_; }
  [[nodiscard]] Interval bounds(Eigen::Index unknown) const {
    return bounds_[static_cast<std::size_t>(unknown)];
  }
  [[nodiscard]] double confined(Eigen::Index unknown, double value) const {
    return between(value, bounds(unknown).low, bounds(unknown).high);
  }
  /// The extremes of the envelope. The search goes past those of the mass flow, to say what is
  /// there.
  [[nodiscard]] Interval mass_flows() const { return mass_flows_; }
  [[nodiscard]] Interval gas_fractions() const { return gas_fractions_; }

  [[nodiscard]] Row make_row(std::span<const double> readings, std::span<const double> settings,
                             double samples = 1) const;
  [[nodiscard]] Unknowns first_guess(const Row& row) const;
  [[nodiscard]] Unknowns unknowns_at(double mass_flow, double gas_fraction,
                                     double inlet_pressure) const;
  [[nodiscard]] double gas_fraction_at(double composition) const;

  /// Appends the inputs that `sweep()` takes for this guess.
  void append_point(const Guess& guess, std::vector<double>& points) const;
  /// The same, where the rate and the composition are the only unknowns.
  void append_point(std::span<const double> settings, double rate, double composition,
                    std::vector<double>& points) const;
  /// The signed step of a finite difference, which leads away from choking and from the bounds.
  [[nodiscard]] double probe_step(const Unknowns& at, Eigen::Index unknown) const;
  /// Appends the guess, and then a probe along each of the first `columns` unknowns.
  void append_probes(const Guess& guess, Eigen::Index columns, std::vector<double>& points) const;
  /// Reads back the points of `append_probes`, which start at `first`.
  [[nodiscard]] Linearisation linearisation(const Guess& guess, Eigen::Index columns,
                                            const SweepResults& results, std::size_t first) const;

  /// The state at a point that passed, whose stream is `rig`'s.
  [[nodiscard]] Outputs outputs_at(std::span<const double> point, const Rig& rig,
                                   const Stream<double>& stream) const;

 private:
  void choose_unknowns();
  void measure_envelope();
  [[nodiscard]] double composition_at(double gas_fraction) const {
    return -std::log1p(-gas_fraction * lightness_);
  }

  Case case_;
  std::vector<Parameter> settings_;
  std::vector<Parameter> inputs_;
  SettingErrors errors_;
  std::unique_ptr<Sweep> sweep_;
  std::vector<Interval> bounds_;
  bool has_rate_ = false;
  bool has_pressure_ = false;
  bool has_composition_ = false;
  double lightness_ = 1;  // 1 − ρ_g/ρ_l, at the case's own pressure
  double usual_flow_ = 1;
  Interval mass_flows_{0, infinity};
  Interval gas_fractions_ = fraction;
};

inline Residuals residuals_at(const Row& row, const SweepResults& results, std::size_t point) {
  return (Eigen::Map<const Eigen::VectorXd>(results.readings_at(point).data(),
                                            row.readings.size()) -
          row.readings)
      .cwiseProduct(row.weights);
}

}  // namespace dptrain::inverse
