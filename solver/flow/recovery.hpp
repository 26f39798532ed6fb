#pragma once

// Two bounds on the pressure that an element recovers, where its slip develops.

#include "closure/meters/wet_gas.hpp"
#include "solver/flow/balances.hpp"

namespace dptrain {

/// 1 in the range of the wet-gas standards, and 0 where the liquid has the larger velocity head.
template <class T>
T wet_gas_share(const MeterFlow<T>& flow) {
  constexpr Interval wetness{0.3, 1};  // Lockhart and Martinelli's X
  return 1.0 - smooth_step(flow.lockhart_martinelli(), wetness.low, wetness.high);
}

/// The drops from a meter's inlet, and the distances to where they are.
template <class T>
struct MeterReadings {
  T throat;
  T outlet;
  T throat_position;
  T length;
};

/// By how much a Venturi's marched loss falls short of ISO/TR 11583's in wet gas. `loss_ratio` is
/// the one that it has in liquid.
template <class T>
[[gnu::noinline]] T missing_wet_loss(const Passage<T>& passage, const Station<T>& inlet,
                                     const MeterReadings<T>& marched, const T& loss_ratio) {
  constexpr Constants hydrocarbon{1};
  constexpr double steepest = 10 * degree;  // the report is for level meters
  const Mixture<T> m = passage.mixture(inlet);
  const MeterFlow<T> flow = meter_flow_of(m);
  const T share = wet_gas_share(flow) * (1.0 - smooth_step(abs(m.sine), 0, sin(steepest)));
  const MaskOf<T> applies = share > 0.0 && m.quality < 1.0;
  if (!any(applies)) return 0.0;
  const T head = gravity * m.sine * m.density(inlet.slip);
  const T differential = at_least(marched.throat - head * marched.throat_position, 0.0);
  const T extra = differential *
                  at_most(correlation::IsoVenturi::extra_loss(flow, hydrocarbon), 1.0 - loss_ratio);
  const T missing = loss_ratio * differential + extra - (marched.outlet - head * marched.length);
  return select(applies, share * at_most(at_least(missing, 0.0), extra), T(0.0));
}

/// The second law over an element. The phases' added mass holds energy that the balances do not
/// count, and a developed slip holds some that no force has supplied, so a flow that slows can
/// come out with less entropy than it had.
template <class T>
class SecondLaw {
 public:
  /// `passage` is at the inlet, and `lift` is the potential energy that is gained.
  SecondLaw(const Passage<T>& passage, const Station<T>& inlet, const T& lift)
      : passage_(&passage), inlet_(inlet), spare_(kinetic_energy(passage, inlet) - lift) {}

  /// The least loss with which this outlet obeys it, in the `wanted` lanes.
  [[nodiscard, gnu::noinline]] T least_loss(const Passage<T>& passage, const Station<T>& outlet,
                                            MaskOf<T> wanted) const {
    constexpr double resolution = 1e-10;
    const T shortfall = -dissipation(passage, outlet);
    wanted = wanted && shortfall > 0.0;
    if (!any(wanted)) return 0.0;
    const T volume = passage.mixture(outlet).homogeneous_volume();
    const T most = passage.pressure(outlet) - passage.stream().lowest_pressure;
    const T guess = select(wanted, at_most(shortfall / volume, 0.5 * most), T(0.0));
    const T loss = rising_root(
        RootSearch<T>(0.0, most, guess, volume),
        [&](const T& trial) { return dissipation(passage, throttled(passage, outlet, trial)); },
        [&](const T& trial) { return resolution * (trial + abs(spare_) / volume); }, wanted);
    return select(wanted, loss, T(0.0));
  }

 private:
  /// T₁ times the entropy that is made on the way to this outlet, for a unit of mass. A millionth
  /// of its terms is added, so that the error of a reversible march does not count.
  [[nodiscard, gnu::noinline]] T dissipation(const Passage<T>& passage,
                                             const Station<T>& outlet) const {
    constexpr double allowance = 1e-6;
    const T work = isothermal_work(outlet.drop - inlet_.drop);
    const T kinetic = kinetic_energy(passage, outlet);
    const T result = work + spare_ - kinetic + allowance * (abs(work) + kinetic);
    if (!passage.adiabatic()) return result;
    // Less the work that the outlet's own warmth could do, whose weight lies two thirds along.
    const T warming = outlet.temperature / inlet_.temperature - 1.0;
    const T capacity =
        heated<T>(passage, passage.pressure(outlet),
                  variable(T(inlet_.temperature * (1.0 + (2.0 / 3) * warming))), outlet.diameter)
            .enthalpy.slope;
    return result - capacity * inlet_.temperature * (warming - log1p(warming));
  }

  [[gnu::noinline]] static T kinetic_energy(const Passage<T>& passage, const Station<T>& at) {
    const Mixture<T> m = passage.mixture(at);
    return kinetic_energy_of(m, passage.slip(m));
  }

  /// ∫ v dp over this fall, without slip and at the inlet's temperature, by Gauss's rule in ln p.
  [[nodiscard]] T isothermal_work(const T& drop) const {
    const Stream<T>& s = passage_->stream();
    const T start = passage_->pressure(inlet_);
    // Of the gas alone, unless the composition changes.
    const auto flow_work = [&](const T& lambda) {
      const T pressure = start * exp(-lambda);
      T density = passage_->isotherm().density(pressure);
      if (passage_->flashes())
        density =
            1.0 / passage_->mixture_with(density, pressure, inlet_.temperature, inlet_.diameter)
                      .homogeneous_volume();
      return pressure / density;
    };
    const T work = integrate_between_kinks(s.release, start, T(-log1p(-drop / start)), flow_work);
    return passage_->flashes() ? work : blend(s.quality, drop / s.liquid_density, work);
  }

  const Passage<T>* passage_;
  Station<T> inlet_;
  T spare_;
};

}  // namespace dptrain
