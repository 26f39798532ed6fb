// Builds a calibration's residuals, fits them, and reports on the fit.

#include "solver/calibration/calibrate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/calibration/automatic.hpp"
#include "solver/calibration/runs.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/run/second_opinion.hpp"
#include "solver/sensitivity/least_squares.hpp"
#include "solver/uncertainty/sources.hpp"

namespace dptrain {
namespace {

/// A row without an answer counts as this many typical residuals, so that the fit gains nothing by
/// choking the rows that it matches worst.
constexpr double unanswered_row_penalty = 10;
/// A scatter of twice the stated uncertainty, which chance seldom gives, draws a warning. At three
/// times, the model is blamed.
constexpr double most_reduced_chi_square = 4;
constexpr double poor_reduced_chi_square = 9;
/// Without stated uncertainties, it is blamed at this share of the readings if a rival does better.
constexpr double poor_share_of_readings = 0.01;
/// A rival closure is clearly better if it leaves less than this share of the χ².
constexpr double better_fit_share = 0.5;
/// A value that the data do not fix has run away if it has changed by this factor. One that makes
/// up for the closure need change only by this share of its typical size.
constexpr double runaway_factor = 5;
constexpr double notable_change = 0.25;
/// Within this share of its typical size from a limit, a parameter was probably stopped by it.
constexpr double at_limit_share = 1e-5;
/// The exponent of 1 − β⁴ in a Venturi's equation. He and van der Geld print −0.25, which suits
/// only their own constants.
constexpr double venturi_beta_exponent = -0.5;

class Calibrator {
 public:
  Calibrator(const Case& c, const Frame& data, const CalibrateOptions& options,
             const Execution& execution)
      : runs_(c, data), case_(runs_.source()), options_(&options), execution_(&execution) {
    if (options.method && needs_fluctuation(*options.method) &&
        runs_.observed().fluctuation.empty())
      throw InputError(
          "--method",
          "needs --window, or a column with the first differential's standard deviation");
    result_.fitted = c;
    result_.warnings = runs_.warnings();
    choose_parameters();
  }

  Calibration run() {
    const Rows& rows = runs_.usable();
    const std::size_t count = residuals(case_, start_, rows).size();
    if (count < start_.size())
      throw InputError("",
                       fmt::format("{} readings cannot fix {} parameters", count, start_.size()));
    LeastSquares fit = fit_rows(case_, rows, start_);
    if (fit.count < start_.size()) throw NoAnswer(nothing_passes);
    if (is_poor(fit)) try_rivals(fit);
    while (!is_regression() && hold_runaways(fit)) fit = fit_rows(case_, rows, start_);
    if (!fit.converged) warn("the fit did not converge; its values are the best that it reached");
    if (fit.count < count)
      warn(fmt::format(
          "the fitted case has no answer for {} of the {} readings, as when a flow chokes",
          count - fit.count, count));
    report(fit);
    const Frame before = errors(case_, start_, rows);
    const Frame after = errors(case_, fit.parameters, rows);
    const Frame held_out = cross_validate(fit.parameters);
    for (std::size_t k = 0; k < after.size(); ++k) {
      result_.errors.push_back(
          {after[k].name, after[k].dimension, root_mean_square(before[k].numbers),
           root_mean_square(after[k].numbers),
           held_out.empty() ? not_a_number : root_mean_square(held_out[k].numbers)});
    }
    if (!case_.calibration.fingerprint.empty() && !is_calibrated(result_.fitted))
      warn(std::string(lapsed_calibration));
    return result_;
  }

 private:
  /// The same fit under another slip.
  struct RivalFit {
    std::string_view name;
    LeastSquares fit;
  };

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
    if (names.empty()) throw InputError("--fit", "name at least one parameter, or give --auto");
    for (const std::string& name : names) {
      const auto [parameter, value] = named_to_fit(case_, runs_, name);
      if (find_parameter(parameters_, parameter.name()) != nullptr)
        throw InputError(name, "is named twice");
      parameters_.push_back(parameter);
      start_.push_back(value);
      scales_.push_back(typical_size(parameter, value));
      // The whole case may have sensors that the data lack.
      result_.changed.emplace_back(result_.fitted, name);
    }
    is_held_.resize(names.size());
    result_.changed.insert(result_.changed.end(), fixed.begin(), fixed.end());
  }

  /// Predicted less measured, in these rows.
  [[nodiscard]] Frame errors(Case c, std::span<const double> values, const Rows& rows) const {
    execution_->report();
    for (std::size_t i = 0; i < values.size(); ++i)
      parameters_[i].set(c, is_held_[i] ? start_[i] : values[i]);
    const std::optional<Method> method = options_->method;
    if (method && is_regression()) return method_errors(c, *method, runs_.observed().select(rows));
    return runs_.errors(method ? with_method_correlation(c, *method) : c, rows, execution_->engine);
  }

  /// What an error is divided by: the stated uncertainty, or else the size of the readings.
  [[nodiscard]] double weight_scale(std::size_t column, std::size_t row) const {
    if (is_regression()) return 1;
    return all_stated() ? runs_.sd(column, row) : runs_.size(column);
  }

  [[nodiscard]] bool all_stated() const {
    return !is_regression() && std::ranges::all_of(case_.sensors, &Sensor::states_error);
  }

  [[nodiscard]] std::vector<double> residuals(const Case& c, std::span<const double> values,
                                              const Rows& rows) const {
    const Frame found = errors(c, values, rows);
    std::vector<double> weighted;
    for (std::size_t k = 0; k < found.size(); ++k) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        if (is_regression() || runs_.is_read(k, rows[i]))
          weighted.push_back(found[k].numbers[i] / weight_scale(k, rows[i]));
      }
    }
    return weighted;
  }

  [[nodiscard]] LeastSquares fit_rows(const Case& c, const Rows& rows,
                                      const std::vector<double>& start) const {
    const std::vector<double> first = residuals(c, start, rows);
    const auto guarded = [&](std::span<const double> values) {
      try {
        return residuals(c, values, rows);
      } catch (const InputError&) {
        return std::vector(first.size(), not_a_number);
      }
    };
    LeastSquares fit = fit_least_squares(
        guarded, start, scales_, unanswered_row_penalty * std::fmax(root_mean_square(first), 1));
    for (std::size_t i = 0; i < start_.size(); ++i) {
      if (is_held_[i]) fit.parameters[i] = start_[i];
    }
    return fit;
  }

  [[nodiscard]] double reduced_chi_square(const LeastSquares& fit) const {
    const auto free = static_cast<std::size_t>(std::ranges::count(is_held_, false));
    return fit.count > free ? fit.sum_of_squares / static_cast<double>(fit.count - free)
                            : not_a_number;
  }

  /// What the standard errors are multiplied by. Stated uncertainties stand unless it is larger.
  [[nodiscard]] double scatter(const LeastSquares& fit) const {
    return sqrt(all_stated() ? std::fmax(reduced_chi_square(fit), 1) : reduced_chi_square(fit));
  }

  [[nodiscard]] bool is_poor(const LeastSquares& fit) const {
    return reduced_chi_square(fit) >
           (all_stated() ? poor_reduced_chi_square : square(poor_share_of_readings));
  }

  /// Keeps the best of the usual slips, if it fits clearly better than the case's own.
  void try_rivals(const LeastSquares& own) {
    const auto is_slip = [](const Parameter& p) { return p.is_constant_of(Kind::slip); };
    if (options_->method || std::ranges::any_of(parameters_, is_slip) ||
        std::ranges::any_of(runs_.settings(), is_slip))
      return;
    double to_beat = better_fit_share * own.sum_of_squares;
    for (const Choice& slip : usual_rivals(Kind::slip)) {
      if (!case_.has_both_phases() || !would_change(case_, slip)) continue;
      LeastSquares fit =
          fit_rows(with_closure(with_surface_tension(case_), slip), runs_.usable(), start_);
      if (fit.count < own.count || !(fit.sum_of_squares < to_beat)) continue;
      to_beat = fit.sum_of_squares;
      rival_ = {slip.model->name, std::move(fit)};
    }
  }

  /// Returns whether it has held any.
  bool hold_runaways(const LeastSquares& fit) {
    const std::size_t before = result_.held.size();
    for (std::size_t i = 0; i < start_.size(); ++i) {
      const double value = fit.parameters[i];
      const bool has_shrunk =
          parameters_[i].key().allowed.low > 0 && value * runaway_factor < start_[i];
      const bool has_grown = start_[i] != 0 && abs(value) > runaway_factor * abs(start_[i]);
      const bool is_unfixed =
          !(scatter(fit) * fit.standard_errors[i] < abs(value)) && fit.count > start_.size();
      const double rival = rival_ ? rival_->fit.parameters[i] : not_a_number;
      const bool stands_in = abs(value - start_[i]) > notable_change * scales_[i] &&
                             abs(rival - start_[i]) < abs(value - rival);
      if (!stands_in && !((has_grown || has_shrunk) && is_unfixed)) continue;
      is_held_[i] = true;
      result_.held.push_back(parameters_[i].name());
      warn(fmt::format("{} keeps its value: {}", parameters_[i].name(),
                       stands_in ? "the fit moved it far only to make up for the slip closure"
                                 : "the fit ran away with it, and the data do not fix it"));
    }
    return result_.held.size() > before;
  }

  void report_misfit(const LeastSquares& fit) {
    if (all_stated()) result_.reduced_chi_square = reduced_chi_square(fit);
    if (result_.reduced_chi_square > most_reduced_chi_square)
      warn(
          fmt::format("the misfit is {:.3g} times the sensors' stated uncertainty; the standard "
                      "errors are widened to match",
                      scatter(fit)));
    if (!rival_ && !(all_stated() && is_poor(fit))) return;
    warn(fmt::format(
        "the model is the likely cause of the misfit, and the fitted values may be far from the "
        "true ones{}; --auto tries other closures",
        rival_ ? fmt::format(": with the {} slip the misfit is {:.2g} times smaller", rival_->name,
                             sqrt(fit.sum_of_squares / rival_->fit.sum_of_squares))
               : ""));
  }

  void report(const LeastSquares& fit) {
    report_misfit(fit);
    result_.rows = runs_.usable().size();
    for (std::size_t i = 0; i < parameters_.size(); ++i) {
      const Parameter& parameter = parameters_[i];
      result_.changed[i].set(result_.fitted, fit.parameters[i]);
      result_.values.push_back({parameter.name(), parameter.key().dimension, start_[i],
                                fit.parameters[i], scatter(fit) * fit.standard_errors[i]});
      const Interval allowed = parameter.key().allowed;
      if (!is_held_[i] && std::min(fit.parameters[i] - allowed.low,
                                   allowed.high - fit.parameters[i]) < at_limit_share * scales_[i])
        warn(parameter.name() + " ended at the limit of its range, so the fit may not be the best");
    }
    for (std::vector<std::size_t> group : fit.inseparable) {
      std::erase_if(group, [&](std::size_t i) { return is_held_[i]; });
      if (group.empty()) continue;
      std::vector<std::string>& names = result_.inseparable.emplace_back();
      for (const std::size_t i : group) names.push_back(parameters_[i].name());
      warn(names.size() == 1 ? "the data say nothing about " + names[0]
                             : fmt::format("the data cannot separate {}; fix one of them",
                                           fmt::join(names, ", ")));
    }
  }

  [[nodiscard]] Frame cross_validate(const std::vector<double>& start) const {
    Frame held_out;
    for (const auto& [kept, left_out] : folds_of(runs_.usable(), options_->folds)) {
      if (residuals(case_, start, kept).size() < start.size()) return {};
      append_rows(held_out, errors(case_, fit_rows(case_, kept, start).parameters, left_out));
    }
    return held_out;
  }

  Runs runs_;
  Case case_;
  const CalibrateOptions* options_;
  const Execution* execution_;
  std::vector<Parameter> parameters_;
  std::vector<double> start_;
  std::vector<double> scales_;
  std::vector<bool> is_held_;
  std::optional<RivalFit> rival_;
  Calibration result_;
};

}  // namespace

Calibration calibrate(const Case& c, const Frame& data, const CalibrateOptions& options,
                      const Execution& execution) {
  return options.automatic ? calibrate_automatically(c, data, options, execution)
                           : Calibrator(c, data, options, execution).run();
}

}  // namespace dptrain
