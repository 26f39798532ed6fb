// A method that is a correlation is put on the case's meter, and the usual search inverts it. The
// others are regressions from readings straight to flows, whose uncertainty is found by moving one
// input at a time.

#include "solver/inverse/paper_methods.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "solver/inverse/regression.hpp"
#include "solver/inverse/search/search.hpp"
#include "solver/uncertainty/propagation.hpp"

namespace dptrain {
namespace {

const Choice& constants_of(const Case& c, Method method) {
  return c.methods[static_cast<std::size_t>(method)];
}

std::size_t first_meter(const Case& c, Method method) {
  const auto found = std::ranges::find_if(c.train, [&](const ElementSpec& e) {
    return e.type->is_standard(Meter::venturi) ||
           (method == Method::loss_ratio && e.type->is_standard(Meter::orifice));
  });
  if (found == c.train.end())
    throw InputError(std::string(constants_of(c, method).model->name),
                     method == Method::loss_ratio ? "needs a venturi or an orifice in the train"
                                                  : "needs a venturi in the train");
  return static_cast<std::size_t>(found - c.train.begin());
}

/// A regression, with its uncertainty by finite differences.
class Direct : public Estimator {
 public:
  Direct(const Case& c, Method method, const std::vector<Parameter>& settings)
      : case_(c), regression_(make_regression(c, method, settings)), errors_(c, settings) {
    const Model& model = *constants_of(c, method).model;
    if (!c.model_error.published) return;
    published_.mass_flow.of_reading = model.flow_error;
    published_.gas_fraction.absolute = model.gas_fraction_error;
  }

  std::vector<Estimate> estimate(const Observations& rows) override {
    std::vector<Estimate> estimates;
    for (std::size_t i = 0; i < row_count(rows.readings); ++i) {
      Observation row = observation(rows, i);
      Estimate& estimate = estimates.emplace_back(regression_->estimate(row));
      if (!estimate.answered()) continue;
      if (has_uncertainty(case_) || states_errors(published_) || states_errors(case_.model_error))
        estimate.budget = ErrorBudget::zero();
      if (has_uncertainty(case_)) propagate(row, rows.samples_in(i), estimate);
      for (const ModelError* error : {&published_, &case_.model_error})
        add_stated_errors(*error, estimate.value, density_ratio_of(estimate.value),
                          estimate.budget);
    }
    return estimates;
  }

 private:
  void propagate(Observation& row, double samples, Estimate& estimate) {
    struct Input {
      double* value;
      double sd;
      Cause cause;
    };
    std::vector<Input> inputs;
    for (std::size_t k = 0; k < row.readings.size(); ++k) {
      const Sensor& sensor = case_.sensors[k];
      double& reading = row.readings[k];
      inputs.push_back({&reading, sensor.noise_at(reading, samples), Cause::noise});
      inputs.push_back({&reading, sensor.uncertainty.at(reading, sensor.range()), Cause::bias});
    }
    for (std::size_t k = 0; k < row.settings.size(); ++k)
      inputs.push_back({&row.settings[k], errors_.sd(k, row.settings[k]), errors_.cause(k)});
    std::erase_if(inputs, [](const Input& input) { return !(input.sd > 0); });
    const Observation stated = row;
    const auto outputs_at = [&](const Eigen::VectorXd& deviations) -> Eigen::VectorXd {
      std::ranges::copy(stated.readings, row.readings.begin());
      std::ranges::copy(stated.settings, row.settings.begin());
      for (Eigen::Index i = 0; i < deviations.size(); ++i)
        *inputs[i].value += deviations[i] * inputs[i].sd;
      Outputs found = regression_->estimate(row).value;
      return inverse::vector_of(found);
    };
    const Eigen::VectorXd steps = Eigen::VectorXd::Constant(std::ssize(inputs), deviation_step);
    const Eigen::MatrixXd effects = jacobian(point_by_point(outputs_at), 0 * steps, steps).slopes;
    for (Eigen::Index i = 0; i < effects.cols(); ++i)
      inverse::vector_of(estimate.budget[inputs[i].cause]) += effects.col(i).cwiseAbs2();
    for (std::size_t k = 0; k < estimate.sd.size(); ++k)
      estimate.sd[k] = estimate.budget.total_sd(k);
  }

  Case case_;
  std::unique_ptr<Regression> regression_;
  SettingErrors errors_;
  ModelError published_;
};

}  // namespace

Method method_named(std::string_view name) {
  return static_cast<Method>(choose(Kind::method, name, "--method").model->index);
}

Case with_method_correlation(Case c, Method method) {
  ElementSpec& meter = c.train[first_meter(c, method)];
  Choice correlation =
      choose(Kind::correlation, method == Method::pan_quality ? "pan_quality" : "iso_11583", {},
             meter.type->meter);
  Constants& constants = c.methods[static_cast<std::size_t>(method)].constants;
  // Constants that the case sets on the meter itself hold unless it sets the method's too.
  const auto own = meter.choices.find(Kind::correlation);
  if (own != meter.choices.end() && own->second.model == correlation.model &&
      constants == correlation.constants)
    constants = own->second.constants;
  correlation.constants = constants;
  meter.choices[Kind::correlation] = correlation;
  return c;
}

std::unique_ptr<Estimator> make_method(const Case& c, Method method,
                                       const std::vector<Parameter>& settings, Engine engine) {
  if (!is_correlation(method)) return std::make_unique<Direct>(c, method, settings);
  Case correlated = with_method_correlation(c, method);
  if (method == Method::loss_ratio) correlated.envelope.clear();
  return inverse::make_search(correlated, settings, engine);
}

std::vector<std::string> method_warnings(const Case& c, Method method) {
  if (is_correlation(method)) return {};
  const Choice& chosen = constants_of(c, method);
  const Choice printed = choose(Kind::method, chosen.model->name);
  std::vector<std::string> warnings = make_regression(c, method, {})->warnings();
  if ((method == Method::thesis_polynomial || method == Method::thesis_hybrid) &&
      chosen.constants[0] == printed.constants[0]) {
    warnings.emplace_back(
        "the printed constants of Nagabathula's Eq. 4.19 give a gas fraction near 0.8 for plain "
        "water; refit them with `calibrate --method`");
  }
  return warnings;
}

Frame method_errors(const Case& c, Method method, const Observations& rows) {
  const auto regression = make_regression(c, method, parameters_of(c, rows.settings));
  Frame errors{{"gas_fraction"}, {"relative_flow"}, {"relative_flow_downstream"}};
  if (needs_fluctuation(method)) errors.pop_back();
  for (std::size_t i = 0; i < row_count(rows.readings); ++i) {
    const std::array<double, 3> row = regression->errors(observation(rows, i));
    for (std::size_t k = 0; k < errors.size(); ++k) errors[k].numbers.push_back(row.at(k));
  }
  if (method == Method::thesis_root) errors.erase(errors.begin());
  return errors;
}

}  // namespace dptrain
