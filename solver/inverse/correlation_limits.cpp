#include "solver/inverse/correlation_limits.hpp"

#include <algorithm>

#include "closure/catalogue.hpp"
#include "closure/meters/wet_gas.hpp"
#include "solver/uncertainty/model_error.hpp"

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

/// A state on the end of a range is inside it, however the search has rounded.
constexpr double range_rounding = 1e-6;

/// Readings that are nearest to a flow slower than this are faulty or of no flow, and not of wet
/// gas.
constexpr double least_speed = 0.01;  // m/s

/// An element, and the correlation that gives its differential or its loss.
struct LimitedMeter {
  Choice correlation;
  double diameter;
  double beta;
  bool gives_wetness;         ///< Its loss ratio is all that the composition is found from.
  double wettest = infinity;  ///< The X beyond which the element does not use the correlation.

  /// With the gas as dense as at the train's inlet. NaN in a single phase.
  [[nodiscard]] MeterFlow<double> flow_at(const Outputs& state) const {
    const double ratio = density_ratio_of(state);
    const double liquid_density =
        state[output::density] / blend(state[output::void_fraction], 1, ratio);
    const double froude =
        state[output::gas_mass_flow] /
        (circle_area(diameter) * liquid_density * sqrt(gravity * diameter * ratio * (1 - ratio)));
    return {state[output::quality], ratio, froude, beta};
  }

  [[nodiscard]] bool is_venturi() const { return correlation.model->meter == Meter::venturi; }

  /// Of its range, only what changes with the flow; the rest draws a warning.
  [[nodiscard]] bool is_in_range(const MeterFlow<double>& flow) const {
    const std::array<std::pair<std::string_view, double>, 6> quantities{
        {{"quality", flow.quality},
         {"gas_fraction", flow.gas_fraction()},
         {"lockhart_martinelli", flow.lockhart_martinelli()},
         {"density_ratio", flow.density_ratio},
         {"gas_froude", flow.gas_froude},
         {"throat_froude", flow.gas_froude / power(beta, 2.5)}}};
    for (const auto& [quantity, range] : correlation.model->validity) {
      for (const auto& [name, value] : quantities) {
        if (name == quantity &&
            (value < range.low * (1 - range_rounding) || value > range.high * (1 + range_rounding)))
          return false;
      }
    }
    return !gives_wetness || is_in_loss_range(flow);
  }

  [[nodiscard]] bool is_in_loss_range(const MeterFlow<double>& flow) const {
    if (!is_venturi())
      return orifice_betas.contains(beta) && flow.density_ratio <= most_orifice_density_ratio(beta);
    return flow.gas_froude > least_throat_froude * power(beta, 2.5) &&
           flow.gas_froude <= most_froude_over_h * correlation.constants[0] &&
           flow.density_ratio <= most_density_ratio;
  }

  [[nodiscard]] bool is_too_wet(const MeterFlow<double>& flow) const {
    using correlation::IsoVenturi;
    const Constants& c = correlation.constants;
    return is_venturi() ? IsoVenturi::extra_loss(flow, c) >=
                              most_loss_share * IsoVenturi::most_extra_loss(flow, c)
                        : flow.lockhart_martinelli() >= most_orifice_wetness(flow.density_ratio);
  }
};

void apply_limits(const std::vector<LimitedMeter>& meters, Estimate& estimate) {
  bool is_outside = false;
  for (const LimitedMeter& meter : meters) {
    const MeterFlow<double> flow = meter.flow_at(estimate.value);
    const double speed = estimate.value[output::mass_flow] /
                         (estimate.value[output::density] * circle_area(meter.diameter));
    if (speed < least_speed) continue;
    const bool is_liquid = estimate.value[output::quality] == 0;
    if ((is_liquid ? infinity : flow.lockhart_martinelli()) > meter.wettest) continue;
    if (meter.gives_wetness && (is_liquid || meter.is_too_wet(flow))) {
      estimate = {};
      estimate.verdict = Verdict::unobservable;
      return estimate.flag("too_wet");
    }
    if (std::isnan(flow.density_ratio)) continue;
    is_outside = is_outside || !meter.is_in_range(flow);
    if (meter.gives_wetness && estimate.verdict == Verdict::ambiguous) {
      // The correlation runs on to pure liquid, where it means nothing.
      estimate.verdict = Verdict::ok;
      estimate.other = {};
    }
  }
  if (is_outside) estimate.flag("outside_range");
}

}  // namespace

CorrelationLimits correlation_limits(const Rig& rig, bool seeks_wetness) {
  std::vector<LimitedMeter> meters;
  for (std::size_t i = 0; i < rig.elements.size(); ++i) {
    const Element& element = rig.elements[i];
    const auto is_across_it = [&](const Probe& probe) {
      return !probe.to || (rig.taps[probe.from].element == i && rig.taps[*probe.to].element == i);
    };
    const bool is_alone = seeks_wetness && std::ranges::all_of(rig.probes, is_across_it);
    if (element.correlated) {
      const Choice& correlation = element.correlated->correlation;
      meters.push_back({correlation, element.inlet_diameter, element.beta,
                        is_alone && is_iso_11583(*correlation.model)});
    } else if (is_alone && element.closures.has_wet_loss && element.sine == 0) {
      meters.push_back(
          {choose(Kind::correlation, "iso_11583"), element.inlet_diameter, element.beta, true, 1});
    }
  }
  if (meters.empty()) return {};
  return [meters](Estimate& estimate) { apply_limits(meters, estimate); };
}

}  // namespace dptrain
