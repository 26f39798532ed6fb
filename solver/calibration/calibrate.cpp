// Builds a calibration's residuals, fits them, and reports on the fit.

#include "solver/calibration/calibrate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/least_squares.hpp"
#include "solver/inverse/paper_methods.hpp"

namespace dptrain {
namespace {

using Rows = std::vector<std::size_t>;

/// The least uncertainty of a reading, as a share of the sensor's usual one. An uncertainty that is
/// a share of the reading would otherwise give a reading of zero an infinite weight.
constexpr double least_uncertainty_share = 1e-6;
/// A row without an answer counts as this many typical residuals, so that the fit gains nothing by
/// choking the rows that it matches worst.
constexpr double unanswered_row_penalty = 10;
/// A scatter of twice the stated uncertainty, which chance seldom gives, draws a warning.
constexpr double most_reduced_chi_square = 4;
/// Within this share of its typical size from a limit, a parameter was probably stopped by it.
constexpr double at_limit_share = 1e-5;
/// The exponent of 1 − β⁴ in a Venturi's equation. He and van der Geld print −0.25, which suits
/// only their own constants.
constexpr double venturi_beta_exponent = -0.5;

double root_mean_square(const std::vector<double>& values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    sum += std::isfinite(value) ? square(value) : 0;
    count += std::isfinite(value) ? 1 : 0;
  }
  return sqrt(sum / count);
}

/// The scale of the steps that a parameter is tried in. One that starts at zero gets a small value
/// of its kind: a sensor's offset, a calibration line's intercept, or a roughness.
double typical_size(const Parameter& parameter, double value) {
  if (value != 0) return abs(value);
  switch (parameter.key().dimension) {
    case Dimension::pressure_difference:
      return 1000;
    case Dimension::mass_flow:
      return 1e-3;
    case Dimension::length:
      return 1e-4;
    default:
      return 1;
  }
}

class Calibrator {
 public:
  Calibrator(const Case& c, const Frame& data, const CalibrateOptions& options,
             const Execution& execution)
      : binding_(c, names_of(data), true),
        case_(binding_.source()),
        observed_(binding_.observe(data)),
        options_(&options),
        execution_(&execution) {
    if (std::ranges::none_of(binding_.settings(), &Parameter::is_flow)) {
      throw InputError("",
                       "no column gives the reference flow; name one after it, such as mass_flow "
                       "or liquid_mass_flow, or use --column");
    }
    if (options.method && needs_fluctuation(*options.method) && observed_.fluctuation.empty())
      throw InputError(
          "--method",
          "needs --window, or a column with the first differential's standard deviation");
    result_.fitted = c;
    choose_parameters();
    for (std::size_t i = 0; i < row_count(data); ++i) {
      const auto is_read = [&](const Column& column) { return std::isfinite(column.numbers[i]); };
      if (std::ranges::any_of(observed_.readings, is_read) &&
          std::ranges::all_of(observed_.settings, is_read))
        rows_.push_back(i);
    }
    if (rows_.size() < row_count(data))
      warn(fmt::format("{} rows with unreadable or saturated cells were left out",
                       row_count(data) - rows_.size()));
    for (const Column& column : observed_.readings)
      sizes_.push_back(root_mean_square(column.numbers) + tiny);
  }

  Calibration run() {
    const std::size_t count = residuals(start_, rows_).size();
    if (count < start_.size())
      throw InputError("",
                       fmt::format("{} readings cannot fix {} parameters", count, start_.size()));
    const LeastSquares fit = fit_rows(rows_, start_);
    if (fit.count < start_.size())
      throw NoAnswer(
          "the reference flows do not pass the train, so there is nothing to fit; start from "
          "values at which they do");
    if (!fit.converged) warn("the fit did not converge; its values are the best that it reached");
    if (fit.count < count)
      warn(fmt::format(
          "the fitted case has no answer for {} of the {} readings, as when a flow chokes",
          count - fit.count, count));
    report(fit);
    const Frame before = errors(start_, rows_);
    const Frame after = errors(fit.parameters, rows_);
    const Frame held_out = cross_validate(fit.parameters);
    for (std::size_t k = 0; k < after.size(); ++k) {
      result_.errors.push_back(
          {after[k].name, after[k].dimension, root_mean_square(before[k].numbers),
           root_mean_square(after[k].numbers),
           held_out.empty() ? not_a_number : root_mean_square(held_out[k].numbers)});
    }
    return result_;
  }

 private:
  [[nodiscard]] bool is_regression() const {
    return options_->method && !is_correlation(*options_->method);
  }
  void warn(std::string message) { result_.warnings.push_back(std::move(message)); }

  void choose_parameters() {
    std::vector<std::string> names = options_->fit;
    std::vector<Parameter> fixed;
    if (options_->method) {
      const Model& method = *case_.methods[static_cast<std::size_t>(*options_->method)].model;
      for (std::string& name : names) {
        if (find_named(method.constants, name) != nullptr)
          name = fmt::format("methods.{}.{}", method.name, name);
      }
      for (const Key& key : method.constants) {
        const std::string name = fmt::format("methods.{}.{}", method.name, key.name);
        if (key.name != "beta_exponent" && options_->fit.empty()) names.push_back(name);
        if (key.name != "beta_exponent") continue;
        fixed.emplace_back(case_, name).set(case_, venturi_beta_exponent);
        fixed.back().set(result_.fitted, venturi_beta_exponent);
      }
    }
    if (names.empty()) throw InputError("--fit", "name at least one parameter");
    for (const std::string& name : names) {
      const Parameter parameter(case_, name);
      if (find_parameter(binding_.settings(), parameter.name()) != nullptr)
        throw InputError(name, "is set by a column of the data, so it cannot be fitted");
      if (find_parameter(parameters_, parameter.name()) != nullptr)
        throw InputError(name, "is named twice");
      const double value =
          parameter.key().name == "calibration.intercept" && std::isnan(parameter.get(case_))
              ? 0
              : parameter.get(case_);
      if (!std::isfinite(value))
        throw InputError(
            name, fmt::format("has no value to start from; give one with --set {}=VALUE", name));
      parameters_.push_back(parameter);
      start_.push_back(value);
      scales_.push_back(typical_size(parameter, value));
    }
    result_.changed = parameters_;
    result_.changed.insert(result_.changed.end(), fixed.begin(), fixed.end());
  }

  /// Predicted less measured, in these rows.
  [[nodiscard]] Frame errors(std::span<const double> values, const Rows& rows) const {
    execution_->report();
    Case c = case_;
    for (std::size_t i = 0; i < values.size(); ++i) parameters_[i].set(c, values[i]);
    Observations chosen{select_rows(observed_.readings, rows),
                        select_rows(observed_.settings, rows)};
    for (const std::size_t row : observed_.fluctuation.empty() ? Rows{} : rows)
      chosen.fluctuation.push_back(observed_.fluctuation[row]);
    if (const auto method = options_->method; method && is_regression())
      return method_errors(c, *method, chosen);
    Sweep sweep(options_->method ? with_method_correlation(c, *options_->method) : c,
                binding_.settings(), execution_->engine);
    const SweepResults& results = sweep.evaluate(row_major(chosen.settings, 0, rows.size()));
    for (std::size_t k = 0; k < chosen.readings.size(); ++k) {
      chosen.readings[k].dimension = Dimension::pressure_difference;
      for (std::size_t i = 0; i < rows.size(); ++i)
        chosen.readings[k].numbers[i] = results.readings_at(i)[k] - chosen.readings[k].numbers[i];
    }
    return chosen.readings;
  }

  /// What an error is divided by: the stated uncertainty, or else the size of the readings.
  [[nodiscard]] double weight_scale(std::size_t column, std::size_t row) const {
    if (is_regression()) return 1;
    const Sensor& sensor = case_.sensors[column];
    if (!all_stated()) return sizes_[column];
    return std::max(sensor.uncertainty.at(observed_.readings[column].numbers[row], sensor.range()),
                    least_uncertainty_share * sizes_[column]);
  }

  [[nodiscard]] bool all_stated() const {
    return !is_regression() && std::ranges::all_of(case_.sensors, [](const Sensor& s) {
      return s.uncertainty.stated();
    });
  }

  [[nodiscard]] std::vector<double> residuals(std::span<const double> values,
                                              const Rows& rows) const {
    const Frame found = errors(values, rows);
    std::vector<double> weighted;
    for (std::size_t k = 0; k < found.size(); ++k) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        if (is_regression() || std::isfinite(observed_.readings[k].numbers[rows[i]]))
          weighted.push_back(found[k].numbers[i] / weight_scale(k, rows[i]));
      }
    }
    return weighted;
  }

  [[nodiscard]] LeastSquares fit_rows(const Rows& rows, const std::vector<double>& start) const {
    const std::vector<double> first = residuals(start, rows);
    const auto guarded = [&](std::span<const double> values) {
      try {
        return residuals(values, rows);
      } catch (const InputError&) {
        return std::vector(first.size(), not_a_number);
      }
    };
    return fit_least_squares(guarded, start, scales_,
                             unanswered_row_penalty * std::fmax(root_mean_square(first), 1));
  }

  void report(const LeastSquares& fit) {
    const double reduced = fit.count > start_.size()
                               ? fit.sum_of_squares / static_cast<double>(fit.count - start_.size())
                               : not_a_number;
    // Stated uncertainties stand unless the scatter is larger.
    const double scatter = sqrt(all_stated() ? std::fmax(reduced, 1) : reduced);
    if (all_stated()) result_.reduced_chi_square = reduced;
    if (result_.reduced_chi_square > most_reduced_chi_square)
      warn(
          fmt::format("the misfit is {:.3g} times the sensors' stated uncertainty; the standard "
                      "errors are widened to match",
                      scatter));
    result_.rows = rows_.size();
    for (std::size_t i = 0; i < parameters_.size(); ++i) {
      const Parameter& parameter = parameters_[i];
      parameter.set(result_.fitted, fit.parameters[i]);
      result_.values.push_back({parameter.name(), parameter.key().dimension, start_[i],
                                fit.parameters[i], scatter * fit.standard_errors[i]});
      const Interval allowed = parameter.key().allowed;
      if (std::min(fit.parameters[i] - allowed.low, allowed.high - fit.parameters[i]) <
          at_limit_share * scales_[i])
        warn(parameter.name() + " ended at the limit of its range, so the fit may not be the best");
    }
    for (const auto& group : fit.inseparable) {
      std::vector<std::string>& names = result_.inseparable.emplace_back();
      for (const std::size_t i : group) names.push_back(parameters_[i].name());
      warn(names.size() == 1 ? "the data say nothing about " + names[0]
                             : fmt::format("the data cannot separate {}; fix one of them",
                                           fmt::join(names, ", ")));
    }
  }

  [[nodiscard]] Frame cross_validate(const std::vector<double>& start) const {
    Frame held_out;
    const std::size_t folds = std::min(options_->folds, rows_.size());
    for (std::size_t fold = 0; folds > 1 && fold < folds; ++fold) {
      Rows kept;
      Rows left_out;
      for (std::size_t i = 0; i < rows_.size(); ++i)
        (i % folds == fold ? left_out : kept).push_back(rows_[i]);
      if (residuals(start, kept).size() < start.size()) return {};
      append_rows(held_out, errors(fit_rows(kept, start).parameters, left_out));
    }
    return held_out;
  }

  Binding binding_;
  Case case_;
  Observations observed_;
  const CalibrateOptions* options_;
  const Execution* execution_;
  std::vector<Parameter> parameters_;
  std::vector<double> start_;
  std::vector<double> scales_;
  std::vector<double> sizes_;
  Rows rows_;
  Calibration result_;
};

}  // namespace

Calibration calibrate(const Case& c, const Frame& data, const CalibrateOptions& options,
                      const Execution& execution) {
  return Calibrator(c, data, options, execution).run();
}

}  // namespace dptrain
