#pragma once

// The slip in a plate whose jet is worked out in one step, and not marched.
//
// Such a plate has Simpson's slip, raised to a power that `Passage::fade_slip` takes. The power can
// make it the one steady slip that gives the differential of a developing one.

#include "solver/flow/jet.hpp"
#include "solver/flow/recovery.hpp"

namespace dptrain {

/// The stream as it is at this station, but at so high a pressure that its gas does not swell. It
/// needs an ideal gas, and an isothermal passage.
template <class T>
Stream<T> rigid_stream(const Passage<T>& passage, const Station<T>& at) {
  constexpr double stiffening = 1e9;
  Stream<T> s = passage.stream();
  const Mixture<T> m = passage.mixture(at);
  // The slip of a trace counts, if that may grow in the jet.
  s.quality = passage.flashes() ? at_least(m.quality, tiny) : m.quality;
  s.gas_density = m.gas_density;
  s.liquid_density = m.liquid_density;
  s.release = {};
  s.temperature = at.temperature;
  s.pressure = stiffening * s.pressure;
  s.gas_constant = s.pressure / (s.gas_density * s.temperature);
  return s;
}

/// The steady slip with which the mixture `m` takes the same drop on its way to `jet` as it did
/// with a developing one. Where a phase is too scarce for the drop to tell, it is the jet's own.
template <class T>
T mean_slip(const Mixture<T>& m, const Station<T>& jet) {
  constexpr double least_effect = 1e-5;  // of the slip on the drop, a hundred times its error
  const T gas = 1.0 / m.gas_density;
  const T liquid = 1.0 / m.liquid_density;
  const T heads = 0.5 * square(m.mass_flux) * (square(square(m.diameter / jet.diameter)) - 1.0);
  const T excess = select(heads > tiny, jet.drop / heads - m.momentum_volume(jet.slip), T(0.0));
  // The momentum volume has the slip only in a term x (1 − x) y, with y = v_g/S + S v_l.
  const T mixing = m.quality * (1.0 - m.quality);
  const T y = gas / jet.slip + jet.slip * liquid +
              excess * mixing /
                  (square(mixing) + square(least_effect * m.homogeneous_volume() * m.gas_density));
  const T least = 2.0 * sqrt(gas * liquid);
  return 2.0 * gas / (at_least(y, least) + sqrt(at_least(y - least, 0.0) * (y + least)));
}

/// How `recommended` weighs a plate's three slips: the developing one in wet gas, as the standard's
/// fit shows; Simpson's in the rest, as a valve does; and none in a sonic jet of dense gas, as
/// choked plates do.
template <class T>
struct PlateSlip {
  T developing = 0.0;  ///< The weight of its ln S, against Simpson's.
  T kept = 1.0;        ///< The share of the result that is kept.

  /// Only a `hole` with a sharp edge has a jet that turns sonic in this way.
  [[gnu::noinline]] PlateSlip(const Passage<T>& passage, const std::optional<Hole<T>>& hole,
                              const Station<T>& inlet) {
    // Shares of the sonic drop. In dry gas, ISO 5167's range ends at about half of it. The first is
    // lower, so that the differential cannot fall as the flow rises.
    constexpr double leaves_from = 0.25;
    constexpr double fades_from = 0.5;
    // Of ρ_g/ρ_l. The choked plates that have been measured are above this range.
    constexpr Interval turning_dense{0.02, 0.06};
    const MeterFlow<T> flow = meter_flow_of(passage.mixture(inlet));
    const MaskOf<T> is_mixed = flow.quality > 0.0 && flow.quality < 1.0;
    if (passage.element().averages_slip()) developing = select(is_mixed, wet_gas_share(flow), 0.0);
    const T dense = smooth_step(flow.density_ratio, turning_dense.low, turning_dense.high);
    const MaskOf<T> wanted = is_mixed && (dense > 0.0 || developing > 0.0);
    if (!hole || !any(wanted)) return;
    const T reach = reach_without_slip(passage, *hole, inlet, wanted);
    developing = developing * (1.0 - smooth_step(reach, leaves_from, 1));
    kept = 1.0 - dense * smooth_step(reach, fades_from, 1);
  }
};

}  // namespace dptrain
