#pragma once

// The forward model as the inverse sees it: weighted residuals as a function of the unknowns.
//
// Every differential goes roughly as ṁ²/ρ, so in ṁ and gas fraction the misfit is a narrow, curved
// valley. The unknowns here straighten it. With ρ the density without slip,
//
//     composition = ln(ρ_l/ρ),        rate = ln ṁ + composition/2.
//
// The composition, if unknown, comes last; the unknowns before it are the "inner" ones.

#include "solver/sensitivity/gauss_newton.hpp"
#include "solver/sensitivity/jacobian.hpp"
#include "solver/sensitivity/projection.hpp"
#include "solver/uncertainty/estimate.hpp"

namespace dptrain::inverse {

static_assert(most_unknowns == 3 + most_named_unknowns);

struct Row {
  std::span<const double> settings;
  Residuals readings;
  Residuals weights;   ///< One over the standard deviation; 0 for a sensor that is left out.
  double samples = 1;  ///< That the readings are the mean of.

  /// The misfit of reading nothing at all.
  [[nodiscard]] double signal() const { return readings.cwiseProduct(weights).squaredNorm(); }
  [[nodiscard]] Eigen::Index sensors_used() const { return (weights.array() > 0).count(); }
  [[nodiscard]] Residuals residuals(std::span<const double> read) const {
    return (Eigen::Map<const Eigen::VectorXd>(read.data(), readings.size()) - readings)
        .cwiseProduct(weights);
  }
};

/// A value of the unknowns, for one row.
struct Guess {
  const Row* row = nullptr;
  Unknowns unknowns;
};

struct Linearisation {
  bool passed = false;
  Residuals residuals;
  Jacobian slopes;
  double inlet_pressure = not_a_number;
};

/// The search for the unknowns that fit one row.
struct RowFit : Iterate<Unknowns> {
  const Row* row;
  Eigen::Index columns;  ///< How many of the unknowns, from the first on, it wants slopes for.

  [[nodiscard]] Residuals residuals(std::span<const double> read) const {
    return row->residuals(read);
  }
};

/// The meter's case or a variant of it, at the points of the meter itself. A choked flow to a
/// stated outlet pressure does not pass.
class Variant {
 public:
  /// It ignores those `inputs` that are constants of a closure of the kind `replaced`.
  Variant(Case c, const std::vector<Parameter>& inputs, Engine engine,
          std::optional<Kind> replaced = {});

  const SweepResults& evaluate(std::span<const double> points) {
    return sweep_->evaluate(own_part(points));
  }
  Stream<double> stream_at(std::span<const double> point, double inlet_pressure) {
    return sweep_->stream_at(own_part(point), inlet_pressure);
  }
  [[nodiscard]] const Sweep& sweep() const { return *sweep_; }

 private:
  std::span<const double> own_part(std::span<const double> points);

  std::size_t width_;
  std::vector<std::size_t> kept_;  // of the inputs
  std::vector<double> points_;
  std::unique_ptr<Sweep> sweep_;
};

class MeterModel {
 public:
  /// Whatever `settings` leave open of the flow is unknown, with the case's `unknowns`, and with
  /// the inlet pressure if a sensor is absolute.
  MeterModel(const Case& c, const std::vector<Parameter>& settings, Engine engine);

  [[nodiscard]] const Case& source() const { return case_; }
  [[nodiscard]] Variant& meter() { return *meter_; }
  [[nodiscard]] EngineUse use() const { return meter_->sweep().use(); }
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

  /// Appends the inputs that a `Variant` takes.
  void append_point(std::span<const double> settings, const Unknowns& unknowns,
                    std::vector<double>& points) const;
  /// The state at one such point, which has passed.
  [[nodiscard]] Outputs outputs_at(Variant& meter, std::span<const double> point,
                                   double inlet_pressure) const;
  /// For the slopes along the first `columns` unknowns. They lead away from choking and the bounds.
  [[nodiscard]] Unknowns steps(const Unknowns& at, Eigen::Index columns) const;

  /// Marches the trials of some `RowFit`s, in the form that `gauss_newton` takes.
  template <class Fit>
  auto linearise(Variant& meter, const std::vector<Fit*>& fits) const {
    using Eigen::Index;
    const Index sensors = std::ssize(case_.sensors);
    Eigen::MatrixXd trials(size(), fits.size());
    Eigen::MatrixXd trial_steps(size(), fits.size());
    for (Index k = 0; k < trials.cols(); ++k) {
      trials.col(k) = fits[k]->trial;
      trial_steps.col(k) = steps(fits[k]->trial, fits[k]->columns);
    }
    const auto residuals = [&](const Eigen::MatrixXd& at, std::span<const Index> centres) {
      std::vector<double> points;
      for (Index k = 0; k < at.cols(); ++k)
        append_point(fits[centres[k]]->row->settings, at.col(k), points);
      const SweepResults& results = meter.evaluate(points);
      Eigen::MatrixXd values(sensors + 1, at.cols());
      for (Index k = 0; k < at.cols(); ++k)
        values.col(k) << fits[centres[k]]->residuals(results.readings_at(k)),
            results.points[k].inlet_pressure;
      return values;
    };
    return [sensors, found = jacobian(residuals, trials, trial_steps)](Index k, const Fit& fit) {
      Linearisation at{false, found.values.col(k).head(sensors),
                       found.at(k).topLeftCorner(sensors, fit.columns), found.values(sensors, k)};
      at.passed = std::isfinite(at.residuals.sum() + at.slopes.sum());
      return at;
    };
  }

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
  std::unique_ptr<Variant> meter_;
  std::vector<Interval> bounds_;
  bool has_rate_ = false;
  bool has_pressure_ = false;
  bool has_composition_ = false;
  double lightness_ = 1;  // 1 − ρ_g/ρ_l, at the case's own pressure
  double usual_flow_ = 1;
  Interval mass_flows_{0, infinity};
  Interval gas_fractions_ = fraction;
};

}  // namespace dptrain::inverse
