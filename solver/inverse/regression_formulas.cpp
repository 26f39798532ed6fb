// The formulas of each method that regression.hpp describes.

#include <algorithm>

#include "base/error.hpp"
#include "base/roots.hpp"
#include "closure/catalogue.hpp"
#include "closure/constants.hpp"
#include "closure/meters/mixer.hpp"
#include "solver/inverse/regression.hpp"

namespace dptrain {
namespace {

/// Nagabathula's methods, on the first and the last calibrated mixer.
///
/// Each mixer's differential gives an apparent liquid flow, and a correlation corrects that for the
/// gas. `thesis_root` scans for the gas fraction at which the two mixers agree; the others take it
/// from a polynomial in the pressures. The mass flow is the mean of the two mixers'.
class Thesis : public Regression {
 public:
  Thesis(const Case& c, Method method, const std::vector<Parameter>& settings)
      : Regression(c, method, settings) {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < c.train.size(); ++i) {
      if (c.train[i].has("calibration.slope")) found.push_back(i);
    }
    if (found.size() < 2)
      throw InputError(std::string(constants().model->name),
                       "needs two static mixers, each with its calibration line");
    elements_ = {found.front(), found.back()};
    require({{tap(0, ".inlet"), tap(0, ".outlet")}, {tap(1, ".inlet"), tap(1, ".outlet")}});
  }

 private:
  struct Mixer {
    double drop;
    double density_ratio;  ///< At its mean pressure.
    double apparent_flow;
  };

  [[nodiscard]] std::string tap(std::size_t which, const char* end) const {
    return current().train[elements_.at(which)].name + end;
  }
  [[nodiscard]] double density_ratio(double at) const {
    const Stream<double> s = fluids(at);
    return s.gas_density / s.liquid_density;
  }

  void measure() {
    for (std::size_t i = 0; i < 2; ++i) {
      const Values& values = current().train[elements_.at(i)].values;
      const CalibrationLine line{values.at("calibration.slope"),
                                 value_or(values, "calibration.intercept", 0)};
      const double drop = pressure(tap(i, ".inlet")) - pressure(tap(i, ".outlet"));
      const double mean = pressure(tap(i, ".inlet")) - 0.5 * drop;
      mixers_.at(i) = {drop, density_ratio(mean),
                       line.liquid_flow(drop, fluids(mean).liquid_density)};
    }
    inlet_ratio_ = density_ratio(pressure(rig().taps.front().name));
  }

  [[nodiscard]] MeterFlow<double> flow(std::size_t which, double quality) const {
    return {quality, mixers_.at(which).density_ratio, 0, not_a_number,
            mixers_.at(which).apparent_flow};
  }

  [[nodiscard]] double mass_flow(std::size_t which, double quality) const {
    const MeterFlow<double> f = flow(which, quality);
    if (method() == Method::thesis_polynomial)
      return f.apparent_mass_flow *
             correlation::MixerPolynomial::k_l(f, constants_from(constants(), "m0"));
    return f.apparent_mass_flow *
           correlation::MixerLine::k_l(f,
                                       constants_from(constants(), which == 0 ? "up_a" : "down_a"));
  }

  /// In the upstream mixer.
  [[nodiscard]] double fitted_gas_fraction() const {
    return polynomial_gas_fraction(pressure(tap(0, ".outlet")), mixers_[0].drop, mixers_[1].drop,
                                   mixers_[0].density_ratio / mixers_[1].density_ratio,
                                   constants().constants);
  }

  [[nodiscard]] double quality_at(double upstream_gas_fraction) const {
    return quality_at_gas_fraction(upstream_gas_fraction, mixers_[0].density_ratio);
  }

  [[nodiscard]] Outputs outputs_at(double upstream_gas_fraction) const {
    Outputs outputs;
    outputs[output::gas_fraction] = upstream_gas_fraction;
    if (!fraction.contains(upstream_gas_fraction)) return outputs;
    const double quality = quality_at(upstream_gas_fraction);
    const double gas = MeterFlow<double>{quality, inlet_ratio_, 0}.gas_fraction();
    outputs[output::mass_flow] = 0.5 * (mass_flow(0, quality) + mass_flow(1, quality));
    outputs[output::gas_fraction] = outputs[output::void_fraction] = gas;
    outputs[output::density] =
        fluids(pressure(rig().taps.front().name)).liquid_density * blend(gas, 1, inlet_ratio_);
    return outputs;
  }

  void solve(Estimate& estimate) override {
    measure();
    if (method() == Method::thesis_root) {
      find_roots(estimate);
    } else {
      estimate.value = outputs_at(fitted_gas_fraction());
    }
    const Values quantities{{"gas_fraction", estimate.value[output::gas_fraction]},
                            {"apparent_mass_flow", mixers_[0].apparent_flow},
                            {"density_ratio", mixers_[0].density_ratio}};
    if (!excursions(*constants().model, quantities).empty()) estimate.flag("outside_range");
  }

  void find_roots(Estimate& estimate) const {
    // Two roots within one step are missed, but the method is far coarser than 0.01 in gas
    // fraction.
    constexpr int steps = 100;
    // In plain liquid the two lines agree only as well as they were calibrated.
    constexpr double liquid_agreement = 0.01;
    const auto gap = [&](double gas) {
      return mass_flow(0, quality_at(gas)) - mass_flow(1, quality_at(gas));
    };
    std::vector<double> roots;
    for (int i = 0; i < steps; ++i) {
      const Interval cell{1.0 * i / steps, (i + 1.0) / steps};
      if (gap(cell.low) * gap(cell.high) < 0) roots.push_back(bracketed_root(gap, cell));
    }
    std::erase_if(roots, [&](double gas) { return !(mass_flow(0, quality_at(gas)) > 0); });
    if (roots.empty() && abs(gap(0)) < liquid_agreement * mass_flow(0, 0)) {
      roots.push_back(0);
      estimate.flag("boundary");
    }
    if (!roots.empty()) estimate.value = outputs_at(roots[0]);
    if (roots.size() < 2) return;
    estimate.verdict = Verdict::ambiguous;
    estimate.other = outputs_at(roots[1]);
  }

  std::array<double, 3> errors_at(double true_flow, double gas_fraction) override {
    measure();
    const double quality = quality_at_gas_fraction(gas_fraction, inlet_ratio_);
    const double gas_error = method() == Method::thesis_root
                                 ? 0
                                 : fitted_gas_fraction() - flow(0, quality).gas_fraction();
    return {gas_error, mass_flow(0, quality) / true_flow - 1,
            mass_flow(1, quality) / true_flow - 1};
  }

  std::array<std::size_t, 2> elements_{};
  std::array<Mixer, 2> mixers_{};
  double inlet_ratio_ = 0;
};

/// He and van der Geld's method, on the first Venturi.
///
/// One polynomial in the differential's relative fluctuation and the share of it that is recovered
/// gives the gas fraction. Another corrects the Venturi's equation for the volume flow.
class Fluctuation : public Regression {
 public:
  Fluctuation(const Case& c, Method method, const std::vector<Parameter>& settings)
      : Regression(c, method, settings) {
    const auto found = std::ranges::find_if(
        c.train, [](const ElementSpec& e) { return e.type->meter == Meter::venturi; });
    if (found == c.train.end())
      throw InputError(std::string(constants().model->name), "needs a venturi in the train");
    index_ = static_cast<std::size_t>(found - c.train.begin());
    require({{tap(".inlet"), tap(".throat")}, {tap(".throat"), tap(".outlet")}});
    const Element& meter = rig().elements[index_];
    const Values hardware{{"beta", meter.beta},
                          {"diameter", meter.inlet_diameter},
                          {"inclination", std::asin(meter.sine)}};
    for (const Excursion& excursion : excursions(*constants().model, hardware))
      warn(excursion.message);
  }

 private:
  [[nodiscard]] std::string tap(const char* end) const {
    return current().train[index_].name + end;
  }
  [[nodiscard]] double drop() const { return pressure(tap(".inlet")) - pressure(tap(".throat")); }
  [[nodiscard]] double recovery_ratio() const {
    return (pressure(tap(".outlet")) - pressure(tap(".throat"))) / drop();
  }
  [[nodiscard]] double fitted_gas_fraction() const {
    return fluctuation_gas_fraction(fluctuation() / drop(), recovery_ratio(),
                                    constants().constants);
  }

  [[nodiscard]] Outputs outputs_at(double gas) const {
    const Element& meter = rig().elements[index_];
    const Stream<double> s = fluids(pressure(tap(".inlet")));
    const double slip = std::cbrt(s.liquid_density / s.gas_density);
    Outputs outputs;
    outputs[output::gas_fraction] = gas;
    outputs[output::void_fraction] = gas / (gas + (1 - gas) * slip);
    outputs[output::density] =
        blend(outputs[output::void_fraction], s.liquid_density, s.gas_density);
    const double kappa = correlation_exponent(
        rig().gas, Isotherm<double>(rig().gas, s.gas_constant, s.temperature), s.pressure);
    const double expansion =
        blend(gas, 1, expansibility(Meter::venturi, meter.beta, kappa, drop() / s.pressure));
    const auto [beta_exponent] = leading<1>(constants_from(constants(), "beta_exponent"));
    const double volume_flow = fluctuation_correction(fluctuation() / drop(), recovery_ratio(),
                                                      constants_from(constants(), "a0")) *
                               current().train[index_]["discharge_coefficient"] * expansion *
                               circle_area(meter.beta * meter.inlet_diameter) *
                               power(1 - power(meter.beta, 4), beta_exponent) *
                               sqrt(2 * drop() / outputs[output::density]);
    outputs[output::mass_flow] = volume_flow * blend(gas, s.liquid_density, s.gas_density);
    return outputs;
  }

  void solve(Estimate& estimate) override { estimate.value = outputs_at(fitted_gas_fraction()); }

  std::array<double, 3> errors_at(double true_flow, double gas_fraction) override {
    return {fitted_gas_fraction() - gas_fraction,
            outputs_at(gas_fraction)[output::mass_flow] / true_flow - 1, 0};
  }

  std::size_t index_ = 0;
};

}  // namespace

std::unique_ptr<Regression> make_regression(const Case& c, Method method,
                                            const std::vector<Parameter>& settings) {
  if (method == Method::fluctuation_level || method == Method::fluctuation_vertical)
    return std::make_unique<Fluctuation>(c, method, settings);
  return std::make_unique<Thesis>(c, method, settings);
}

}  // namespace dptrain
