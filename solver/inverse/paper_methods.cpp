// A method that is a correlation is put on the case's meter, and the usual search inverts it. The
// others are regressions from readings straight to flows, whose uncertainty is found by moving one
// input at a time.

#include "solver/inverse/paper_methods.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/meters/correlation.hpp"
#include "solver/calibration/regression.hpp"
#include "solver/inverse/search/search.hpp"

namespace dptrain {
namespace {

// The limits that ISO/TR 11583 sets on its loss-ratio method. For a Venturi:
constexpr double most_loss_share = 0.65;    // of the extra loss at which the ratio levels off
constexpr double least_throat_froude = 4;   // the gas's
constexpr double most_froude_over_h = 5.5;  // H is the liquid's constant
constexpr double most_density_ratio = 0.09;
// And for an orifice:
constexpr Interval orifice_betas{0.5, 0.68};
double most_orifice_wetness(double density_ratio) { return 0.45 * power(density_ratio, 0.46); }
double most_orifice_density_ratio(double beta) { return 0.21 * beta - 0.09; }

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

/// ISO/TR 11583's method. The loss ratio levels off as the gas gets wetter, and then says nothing.
class LossRatio : public Estimator {
 public:
  LossRatio(const Case& c, const std::vector<Parameter>& settings, Engine engine)
      : case_(with_method_correlation(c, Method::loss_ratio)),
        meter_(Rig(case_).elements[first_meter(c, Method::loss_ratio)]) {
    case_.envelope.clear();
    search_ = inverse::make_search(case_, settings, engine);
  }

  std::vector<Estimate> estimate(const Observations& rows) override {
    std::vector<Estimate> estimates = search_->estimate(rows);
    for (Estimate& estimate : estimates) {
      const Outputs& state = estimate.value;
      if (std::isnan(state[output::quality])) continue;
      // The densities follow from the state's three fractions.
      const double x = at_least(state[output::quality], tiny);
      const double gas = at_least(state[output::gas_fraction], 100 * tiny);
      if (gas == 1) continue;
      const double ratio = x * (1 - gas) / (gas * (1 - x));
      const double liquid_density =
          state[output::density] / blend(state[output::void_fraction], 1, ratio);
      const double diameter = meter_.inlet_diameter;
      const double froude =
          state[output::gas_mass_flow] /
          (circle_area(diameter) * liquid_density * sqrt(gravity * diameter * ratio * (1 - ratio)));
      judge({x, ratio, froude, meter_.beta}, estimate);
    }
    return estimates;
  }

  [[nodiscard]] EngineUse use() const override { return search_->use(); }

 private:
  void judge(const MeterFlow<double>& flow, Estimate& estimate) const {
    using correlation::IsoVenturi;
    const Constants& c = constants_of(case_, Method::loss_ratio).constants;
    const bool is_venturi =
        case_.train[first_meter(case_, Method::loss_ratio)].type->meter == Meter::venturi;
    const bool too_wet =
        is_venturi ? IsoVenturi::extra_loss(flow, c) >=
                         most_loss_share * IsoVenturi::most_extra_loss(flow, c)
                   : flow.lockhart_martinelli() >= most_orifice_wetness(flow.density_ratio);
    const bool in_range = is_venturi
                              ? flow.gas_froude > least_throat_froude * power(flow.beta, 2.5) &&
                                    flow.gas_froude <= most_froude_over_h * c[0] &&
                                    flow.density_ratio <= most_density_ratio
                              : orifice_betas.contains(flow.beta) &&
                                    flow.density_ratio <= most_orifice_density_ratio(flow.beta);
    if (too_wet) {
      estimate = {};
      estimate.verdict = Verdict::unobservable;
      estimate.flag("too_wet");
    } else if (estimate.verdict == Verdict::ambiguous) {
      // The correlation runs on to pure liquid, where it means nothing.
      estimate.verdict = Verdict::ok;
      estimate.other = {};
    }
    if (!in_range && !too_wet) estimate.flag("outside_range");
  }

  Case case_;
  Element meter_;
  std::unique_ptr<Estimator> search_;
};

/// A regression, with its uncertainty by finite differences.
class Direct : public Estimator {
 public:
  Direct(const Case& c, Method method, const std::vector<Parameter>& settings)
      : case_(c), regression_(make_regression(c, method, settings)), errors_(c, settings) {}

  std::vector<Estimate> estimate(const Observations& rows) override {
    std::vector<Estimate> estimates;
    for (std::size_t i = 0; i < row_count(rows.readings); ++i) {
      Observation row = observation(rows, i);
      Estimate& estimate = estimates.emplace_back(regression_->estimate(row));
      if (!estimate.answered() || !has_uncertainty(case_)) continue;
      estimate.sd.fill(0);
      const auto probe = [&](double& input, double sd) {
        if (!(sd > 0)) return;
        const double kept = std::exchange(input, input + regression_probe_share * sd);
        const Outputs moved = regression_->estimate(row).value;
        input = kept;
        for (std::size_t k = 0; k < moved.size(); ++k)
          estimate.sd[k] =
              std::hypot(estimate.sd[k], (moved[k] - estimate.value[k]) / regression_probe_share);
      };
      for (std::size_t k = 0; k < row.readings.size(); ++k)
        probe(row.readings[k],
              case_.sensors[k].uncertainty.at(row.readings[k], case_.sensors[k].range()));
      for (std::size_t k = 0; k < row.settings.size(); ++k)
        probe(row.settings[k], errors_.sd(k, row.settings[k]));
    }
    return estimates;
  }

 private:
  Case case_;
  std::unique_ptr<Regression> regression_;
  SettingErrors errors_;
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
  if (method == Method::loss_ratio) return std::make_unique<LossRatio>(c, settings, engine);
  if (method == Method::pan_quality)
    return inverse::make_search(with_method_correlation(c, method), settings, engine);
  return std::make_unique<Direct>(c, method, settings);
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
