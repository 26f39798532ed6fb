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
#include "solver/uncertainty/model_error.hpp"

namespace dptrain {
namespace {

/// A regression's input is probed at this share of its standard deviation, where it is straight.
constexpr double regression_probe_share = 1e-3;

const Choice& constants_of(const Case& c, Method method) {
  return c.methods[static_cast<std::size_t>(method)];
}

std::size_t first_meter(const Case& c, Method method) {
  const auto found = std::ranges::find_if(c.train, [&](const ElementSpec& e) {
    return e.type->name == "venturi" || (method == Method::loss_ratio && e.type->name == "orifice");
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
    const auto probe = [&](double& input, double sd, Cause cause) {
      if (!(sd > 0)) return;
      const double kept = std::exchange(input, input + regression_probe_share * sd);
      const Outputs moved = regression_->estimate(row).value;
      input = kept;
      for (std::size_t k = 0; k < moved.size(); ++k)
        estimate.budget[cause][k] +=
            square((moved[k] - estimate.value[k]) / regression_probe_share);
    };
    for (std::size_t k = 0; k < row.readings.size(); ++k) {
      const Sensor& sensor = case_.sensors[k];
      probe(row.readings[k], sensor.noise_at(row.readings[k], samples), Cause::noise);
      probe(row.readings[k], sensor.uncertainty.at(row.readings[k], sensor.range()), Cause::bias);
    }
    for (std::size_t k = 0; k < row.settings.size(); ++k)
      probe(row.settings[k], errors_.sd(k, row.settings[k]), errors_.cause(k));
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
