#pragma once  // Released: add to it, but remove and reshape nothing.

// The differential of a meter that follows a correlation.

#include "closure/meters/correlation.hpp"
#include "solver/flow/passage.hpp"

namespace dptrain {

/// The drops from the element's inlet. They are NaN where the correlation has no answer.
template <class T>
struct MeterDrops {
  T throat;
  T outlet;
  MeterFlow<T> flow;       ///< What the correlation was evaluated at.
  bool may_choke = false;  ///< A missing answer means that the expansibility allows no more flow.
};

/// The lowest positive root of a concave, rising `excess`, by Newton's method from below it. NaN if
/// the function peaks first.
template <class T, class Excess>
T first_root(T x, Excess excess) {
  constexpr double last_step = 1e-9;
  constexpr int most_steps = 100;
  T step = 0.0;
  for (int i = 0; i < most_steps; ++i) {
    const Dual<T> f = excess(variable(x));
    step = select(f.slope > 0.0, f.value / f.slope, T(not_a_number));
    x = at_least(x - step, 0.25 * x);
    if (!any(abs(step) > last_step * x)) return x;
  }
  return select(abs(step) > last_step * x, T(not_a_number), x);
}

/// A mixer's correlation gives the flow from the differential, with the gas at the mean pressure.
template <class T>
MeterDrops<T> mixer_drops(const Passage<T>& passage, const Correlated& meter,
                          const CalibrationLine& line, const Station<T>& inlet) {
  const Stream<T>& s = passage.stream();
  const auto flow_at = [&]<class U>(const U& root_drop) {
    const U drop = square(root_drop);
    const Mixture<U> m =
        passage.mixture(passage.pressure(inlet) - 0.5 * drop, U(inlet.temperature), inlet.diameter);
    return MeterFlow<U>{m.quality, m.gas_density / m.liquid_density, U(0.0), meter.beta,
                        line.liquid_flow(drop, m.liquid_density)};
  };
  const T start = at_least(0.25 * s.mass_flow - line.intercept, tiny) /
                  (line.slope * sqrt(2.0 * s.liquid_density));
  const T root = first_root(start, [&](const Dual<T>& root_drop) {
    const MeterFlow<Dual<T>> flow = flow_at(root_drop);
    return meter_response(meter.correlation, flow).k_l * flow.apparent_mass_flow - s.mass_flow;
  });
  const T drop = select(s.mass_flow > at_least(line.intercept, 0.0), square(root), T(0.0));
  return {drop, drop, flow_at(root)};
}

template <class T>
MeterDrops<T> correlated_drops(const Passage<T>& passage, const Correlated& meter,
                               const Station<T>& inlet) {
  if (const auto* line = std::get_if<CalibrationLine>(&meter.law))
    return mixer_drops(passage, meter, *line, inlet);
  const Stream<T>& s = passage.stream();
  const Element& element = passage.element();
  const Mixture<T> m = passage.mixture(inlet);
  const MeterFlow<T> flow = meter_flow_of(m, meter.beta);
  const MeterResponse<T> response = meter_response(meter.correlation, flow);

  const bool is_meter = meter.meter != Meter::none;
  T discharge = meter.discharge;
  if (const auto* plate = std::get_if<OrificePlate>(&meter.law)) {
    discharge = response.gas_reynolds ? plate->discharge(s.mass_flow * m.quality, m.gas_viscosity)
                                      : plate->discharge(s.mass_flow, m.homogeneous_viscosity());
  }
  T loss_ratio = meter.meter == Meter::orifice
                     ? restriction_loss_ratio(orifice_contraction(meter.beta, discharge))
                     : T(meter.loss_ratio);
  if (is_meter) loss_ratio = at_most(loss_ratio + meter.wet_loss_factor * response.extra_loss, 1.0);
  if (is_meter && response.has_discharge) discharge = response.discharge;

  T drop = 0.5 * meter.loss_coefficient * square(m.mass_flux / (discharge * response.k_l)) /
           m.liquid_density;
  const bool expands = is_meter && response.expands;
  if (expands) {
    // The expansibility is the gas's, so it fades out as the flow turns to liquid.
    const T gassy = 1.0 - smooth_step(flow.lockhart_martinelli(), 1, 10);
    const T ideal = sqrt(at_least(drop, tiny) / m.pressure);
    const T kappa = correlation_exponent(passage.gas(), passage.isotherm(), m.pressure);
    const T root = first_root(ideal, [&](const Dual<T>& r) {
      return r * blend(Dual<T>(gassy), 1.0,
                       expansibility(meter.meter, meter.beta, kappa, at_most(square(r), 0.999))) -
             ideal;
    });
    drop = square(root) * m.pressure;
  }
  drop = select(s.mass_flow > 0.0, select(response.k_l > 0.0, drop, T(not_a_number)), T(0.0));
  const T head = element.sine == 0 ? T(0.0) : passage.drag({.length = 1.0}, m, passage.slip(m));
  const double to_throat = element.has_throat() ? element.throat_position : 0;
  return {drop + head * to_throat, drop * loss_ratio + head * element.length, flow, expands};
}

}  // namespace dptrain
