#pragma once  // Released: add to it, but remove and reshape nothing.

// The balances of momentum and energy for a stream inside one element. Both engines march these.
//
// With s the share of a duct's length, and v the momentum specific volume,
//
//     (1 − M²) dp/ds = η G² v A′/A − G² ∂v/∂s − L (F + ρ g sin θ),        M² = −G² dv/dp.
//
// dp/ds is infinite at M = 1, so the engines march in τ, with ds/dτ = 1 − M².
//
// Where the liquid gives up gas, the quality is a function of the pressure too, and dv/dp includes
// that. It jumps at the pressure where the release starts, which is a kink.

#include "closure/friction/friction.hpp"
#include "closure/slip/slip.hpp"
#include "solver/flow/flashing.hpp"
#include "solver/flow/stream.hpp"

namespace dptrain {

/// Derivatives with respect to τ.
template <class T>
struct Slopes {
  T position;  ///< 1 − M²
  T drop;
  T temperature = 0.0;
  T lag = 0.0;     ///< Of 1/S, where the slip develops.
  T growth = 0.0;  ///< There, roughly, of the logarithm of a disturbance that grows.
};

/// A `Duct` for each lane.
template <class T>
struct Ducts {
  T inlet_diameter = 0.0;
  T outlet_diameter = 0.0;
  T length = 0.0;
  T inlet_core = 0.0;
  T outlet_core = 0.0;
  T darcy_friction = 0.0;
  T efficiency = 1.0;
  T flow_scale = 1.0;
};

template <class T>
using DuctOf = std::conditional_t<Scalar<T>, Duct, Ducts<T>>;

/// Which terms of the balances a duct has in any lane. The rest are not worked out.
struct Terms {
  bool core = false;
  bool taper = false;
  bool length = false;
  bool friction = false;
  bool friction_closure = false;  ///< And no stated factor.

  template <class AnyDuct>
  explicit Terms(const AnyDuct& duct)
      : core(any(duct.inlet_core > 0.0 || duct.outlet_core > 0.0)),
        taper(any(abs(duct.outlet_diameter - duct.inlet_diameter) > 0.0 ||
                  abs(duct.outlet_core - duct.inlet_core) > 0.0)),
        length(any(duct.length > 0.0)),
        friction_closure(any(duct.length > 0.0 && !is_finite(duct.darcy_friction))) {
    friction = friction_closure || any(duct.length > 0.0 && duct.darcy_friction > 0.0);
  }
};

/// A duct, whose outlet may be put elsewhere than its own.
template <class T>
struct Shape {
  DuctOf<T> duct;
  T change = duct.outlet_diameter - duct.inlet_diameter;

  template <class U>
  [[nodiscard]] U diameter(const U& position) const {
    U bore = duct.inlet_diameter + position * change;
    if (!any(duct.inlet_core > 0.0 || duct.outlet_core > 0.0)) return bore;
    return sqrt(square(bore) -
                square(duct.inlet_core + position * (duct.outlet_core - duct.inlet_core)));
  }
};

/// The force of the wall that holds a developed slip against its drag, along one element.
template <class T>
struct WallHold {
  T force = 0.0;                  ///< In the form that two_fluid.hpp uses.
  T lag = 1.0;                    ///< 1/S of the developed flow.
  bool in_recovery = false;       ///< Of a meter.
  MaskOf<T> has_widened = false;  ///< Since the slip was developed. The drag may then be under it.
};

template <class T>
class Passage {
 public:
  /// `temperature` is the element's at its inlet.
  Passage(const Gas& gas, const Element& element, const Stream<T>& stream, const T& temperature)
      : gas_(&gas),
        element_(&element),
        stream_(&stream),
        isotherm_(gas, stream.gas_constant, temperature),
        gas_viscosity_(stream.gas_viscosity * gas.viscosity_ratio(temperature, stream.temperature)),
        flow_(stream.mass_flow),
        is_adiabatic_(element.closures.adiabatic),
        flashes_(stream.release.is_on()),
        slip_follows_release_(flashes_ && element.closures.slip.model->name != "homogeneous") {
    set_wall(element.sine, element.roughness);
  }

  [[nodiscard]] const Gas& gas() const { return *gas_; }
  [[nodiscard]] const Element& element() const { return *element_; }
  [[nodiscard]] const Stream<T>& stream() const { return *stream_; }
  [[nodiscard]] bool adiabatic() const { return is_adiabatic_; }
  [[nodiscard]] T pressure(const Station<T>& station) const {
    return stream_->pressure - station.drop;
  }

  [[nodiscard]] const Isotherm<T>& isotherm() const { return isotherm_; }

  [[nodiscard]] const T& sine() const { return sine_; }

  /// For lanes whose elements differ in these.
  void set_wall(const T& sine, const T& roughness) {
    sine_ = sine;
    roughness_ = roughness;
    is_level_ = !any(abs(sine) > 0.0);
  }

  /// Marches at this multiple of the stream's mass flow from now on.
  void scale_flow(const T& scale) { flow_ = scale * stream_->mass_flow; }

  [[nodiscard]] const T& mass_flow() const { return flow_; }

  /// Keeps this share of the closure's ln S from now on.
  void fade_slip(const T& share) {
    slip_share_ = share;
    slip_fades_ = any(abs(share - 1.0) > 0.0);
  }

  /// Stays isothermal from now on, whatever the element is.
  void fix_temperature() { is_adiabatic_ = false; }

  /// Whether the liquid can give up gas.
  [[nodiscard]] bool flashes() const { return flashes_; }

  /// Whether the slip changes as it does.
  [[nodiscard]] bool slip_follows_release() const { return slip_follows_release_; }

  /// From now on the gas is released as on this pressure's side of each kink, even past the kink.
  void keep_side(const T& pressure) {
    side_ = pressure;
    side_is_ = Side::kept;
  }
  /// From now on the quality is what it is at this pressure.
  void hold_release(const T& pressure) {
    side_ = pressure;
    side_is_ = Side::held;
  }
  /// Undoes either.
  void free_release() { side_is_ = Side::free; }

  /// The pressures between which a kept side is the true one. A march stops at them.
  [[nodiscard]] std::optional<SmoothRange<T>> smooth_range() const {
    if (side_is_ != Side::kept) return std::nullopt;
    return stream_->release.range_around(side_);
  }

  /// From now on `slip` is that of this station, as a sudden change of the gas's density would
  /// leave it. If the station has none, it is the closure's.
  void take_slip(const Station<T>& at) {
    carries_slip_ = any(at.slip > 0.0);
    if (!carries_slip_) return;
    carried_slip_ = at.slip;
    const Mixture<T> m = mixture(at);
    carried_ = {m.quality, m.gas_density, m.liquid_density};
    const T density =
        stream_->release.boils ? gas_density(m.pressure, at.temperature) : m.gas_density;
    carried_departure_ =
        1.0 / (density * stream_->gas_constant * at.temperature) - 1.0 / m.pressure;
  }
  [[nodiscard]] bool carries_slip() const { return carries_slip_; }

  /// The gas near the station whose slip is carried.
  [[nodiscard]] auto gas_response(const T& pressure, const T& temperature) const {
    if (!adiabatic()) return isotherm_.response(pressure, carried_departure_, false);
    return Isotherm<T>(*gas_, stream_->gas_constant, temperature)
        .response(pressure, carried_departure_, true);
  }

  /// What a developing slip needs along a duct: see two_fluid.hpp.
  void set_wall_hold(const WallHold<T>& hold) { wall_hold_ = hold; }
  [[nodiscard]] const WallHold<T>& wall_hold() const { return wall_hold_; }
  /// The length over which drag acts in a contraction, which has none of its own.
  void set_jet_length(const T& length) { jet_length_ = length; }
  [[nodiscard]] const T& jet_length() const { return jet_length_; }

  template <class U>
  [[nodiscard]] U mass_flux(const U& diameter) const {
    return flow_ / circle_area(diameter);
  }

  /// An integrator may try a pressure below the lowest; the mixture stays defined there.
  template <class U>
  [[nodiscard]] U defined(const U& pressure) const {
    return at_least(pressure, 0.5 * stream_->lowest_pressure);
  }

  /// Of the case's gas, without any vapour.
  template <class U>
  [[nodiscard]] U gas_density(const U& pressure, const U& temperature) const {
    return adiabatic() ? density_at(pressure, temperature) : isotherm_.density(pressure);
  }

  /// The mixture in which the case's gas is known to have this density.
  template <class U, class W>
  [[nodiscard]] Mixture<U> mixture_with(const U& gas_density, const U& pressure,
                                        const U& temperature, const W& diameter) const {
    return released(unreleased(gas_density, pressure, temperature, diameter));
  }

  /// Gives a mixture that has the inlet's composition the one of its own pressure.
  template <class U>
  [[nodiscard]] Mixture<U> released(Mixture<U> m) const {
    if (!flashes_) return m;
    const Composition<U> found = stream_->release.template at<U>(
        stream_->quality, stream_->liquid_density, side_is_ == Side::held ? U(side_) : m.pressure,
        m.gas_density, side_is_ == Side::free ? value_of(m.pressure) : side_);
    m.quality = value_of(found.quality);
    m.liquid_density = value_of(found.liquid_density);
    m.gas_density = found.gas_density;
    if constexpr (!std::same_as<U, T>) {
      m.quality_slope = found.quality.slope;
      m.liquid_density_slope = found.liquid_density.slope;
    }
    return m;
  }

  /// The mixture, had it kept the composition that it has at the train's inlet.
  template <class U, class W>
  [[nodiscard]] Mixture<U> unreleased(const U& gas_density, const U& pressure, const U& temperature,
                                      const W& diameter) const {
    const Stream<T>& s = *stream_;
    Mixture<U> m{s.quality,          s.liquid_density,
                 s.liquid_viscosity, s.surface_tension,
                 gas_density,        gas_viscosity_,
                 pressure,           mass_flux(diameter),
                 diameter,           sine_,
                 roughness_,         &element_->closures.wall};
    if (viscosity_varies())
      m.gas_viscosity = s.gas_viscosity * gas_->viscosity_ratio(temperature, s.temperature);
    return m;
  }

  template <class U, class W, bool MayFlash = true>
  [[nodiscard]] Mixture<U> mixture(const U& pressure, const U& temperature,
                                   const W& diameter) const {
    const U p = defined(pressure);
    Mixture<U> m = unreleased(gas_density(p, temperature), p, temperature, diameter);
    if constexpr (MayFlash) return released(m);
    return m;
  }
  [[nodiscard]] Mixture<T> mixture(const Station<T>& at) const {
    return mixture(pressure(at), at.temperature, at.diameter);
  }

  /// The same mixture, with its derivatives along a change of the bore alone.
  [[nodiscard]] Mixture<Dual<T>> at_bore(const Mixture<Dual<T>>& m, const Dual<T>& diameter) const {
    Mixture<Dual<T>> along = without_slopes<Dual<T>>(m);
    along.diameter = diameter;
    along.mass_flux = mass_flux(diameter);
    return along;
  }

  template <class U, bool MayFlash = true>
  [[nodiscard]] U slip(const Mixture<U>& m) const {
    U ratio = slip_as_it_is<MayFlash>(m);
    if constexpr (MayFlash && !std::same_as<U, T>) {
      if (slip_follows_release_ && any(abs(m.quality_slope) > 0.0)) {
        ratio.slope = ratio.slope + slip_slope_by_release(m, [this](const Mixture<T>& moved) {
                        return slip_as_it_is<true>(moved);
                      });
      }
    }
    return ratio;
  }

  /// The mixture's own, with any change of phase in its derivative.
  template <class U, bool MayFlash = true>
  [[nodiscard]] U momentum_volume(const Mixture<U>& m, const U& slip) const {
    if constexpr (MayFlash && !std::same_as<U, T>) {
      if (flashes_) return FlashingMotion<T>(m, slip).volume();
    }
    return m.momentum_volume(slip);
  }

  template <class U, class W>
  [[nodiscard]] U momentum_volume(const U& pressure, const U& temperature,
                                  const W& diameter) const {
    return by_release(flashes_, [&]<bool MayFlash>() {
      const Mixture<U> m = mixture<U, W, MayFlash>(pressure, temperature, diameter);
      return momentum_volume<U, MayFlash>(m, slip<U, MayFlash>(m));
    });
  }

  /// The momentum volume, with its derivative along the pressure at constant temperature.
  [[nodiscard]] Dual<T> volume_by_pressure(const T& pressure, const T& temperature,
                                           const T& diameter) const {
    return momentum_volume(variable(pressure), Dual<T>(temperature), diameter);
  }

  /// Where the bore opens or narrows with nothing lost, the diameter of the jet.
  [[nodiscard]] T jet_diameter(const Contraction& contraction, const Station<T>& at) const {
    const T viscosity = std::holds_alternative<OrificePlate>(contraction.throat)
                            ? mixture(at).homogeneous_viscosity()
                            : T(0.0);
    return circle_diameter(
        throat_area(contraction.throat, circle_area(contraction.diameter), flow_, viscosity));
  }

  /// Whether friction or gravity acts on any lane.
  [[nodiscard]] bool has_drag(Terms terms) const {
    return terms.friction || (terms.length && !is_level_);
  }

  /// Prepares for a duct: works out its wall resistance now, if that is the same all along.
  void enter(const DuctOf<T>& duct, const Station<T>& at) { enter(duct, Terms(duct), at); }
  void enter(const DuctOf<T>& duct, Terms terms, const Station<T>& at) {
    scale_flow(duct.flow_scale);
    resistance_is_fixed_ =
        terms.friction_closure && !terms.taper && !viscosity_varies() && !flashes_ &&
        homogeneous_resistance(element_->closures.friction, mixture(at), resistance_);
  }

  /// What friction and gravity take over the whole length, were the flow everywhere as here.
  [[nodiscard]] T drag(const DuctOf<T>& duct, const Mixture<T>& m, const T& slip) const {
    return drag(duct, Terms(duct), m, slip);
  }
  [[nodiscard]] T drag(const DuctOf<T>& duct, Terms terms, const Mixture<T>& m,
                       const T& slip) const {
    T gradient = 0.0;
    if (resistance_is_fixed_) {
      gradient = friction::homogeneous_gradient(m, resistance_);
    } else if (terms.friction_closure) {
      gradient = friction_gradient(element_->closures.friction, Mixture<T>(m));
    } else if (terms.friction) {
      gradient = friction::homogeneous_gradient(m, duct.darcy_friction * m.mass_flux);
    }
    if (is_level_) return duct.length * gradient;
    const T slope = gravity * sine_;
    const T total = gradient + m.density(slip) * slope;
    if (carries_slip_ || !(element_->closures.recommended_slip || element_->closures.bounds_head))
      return duct.length * total;
    // An upflow's slip, used downhill, would have gravity lower the entropy. The flow must
    // dissipate at least the work that the wall does on the slower phase.
    const T slower = (m.quality / (m.gas_density * slip) + (1.0 - m.quality) / m.liquid_density) *
                     at_most(slip, 1.0);
    return duct.length * at_least(total, (gradient * slower + slope) / m.homogeneous_volume());
  }

  /// The slopes at constant temperature.
  [[nodiscard]] Slopes<T> slopes(const Shape<T>& shape, const T& position, const T& pressure,
                                 const T& temperature) const {
    return slopes(shape, Terms(shape.duct), position, pressure, temperature);
  }
  [[nodiscard]] Slopes<T> slopes(const Shape<T>& shape, Terms terms, const T& position,
                                 const T& pressure, const T& temperature) const {
    return by_release(flashes_, [&]<bool MayFlash>() {
      return slopes_of<MayFlash>(shape, terms, position, pressure, temperature);
    });
  }

 private:
  enum class Side : std::uint8_t { free, kept, held };

  template <bool MayFlash>
  [[nodiscard]] Slopes<T> slopes_of(const Shape<T>& shape, Terms terms, const T& position,
                                    const T& pressure, const T& temperature) const {
    using D = Dual<T>;
    const D diameter = shape.diameter(variable(position));
    const Mixture<D> m =
        mixture<D, T, MayFlash>(variable(pressure), D(temperature), diameter.value);
    const D ratio = slip<D, MayFlash>(m);
    const D volume = momentum_volume<D, MayFlash>(m, ratio);
    const T flux_squared = square(m.mass_flux.value);
    T drop = drag(shape.duct, terms, without_slopes<T>(m), ratio.value);
    if (terms.taper) {
      T change = -2.0 * shape.duct.efficiency * volume.value * diameter.slope / diameter.value;
      if (element_->closures.slip_follows_bore) {
        const Mixture<D> along = at_bore(m, diameter);
        change = change + along.momentum_volume(slip<D, MayFlash>(along)).slope;
      }
      drop = drop + flux_squared * change;
    }
    return {1.0 + flux_squared * volume.slope, drop};
  }

  /// Its derivative is at a fixed composition.
  template <bool MayFlash, class U>
  [[nodiscard]] U slip_as_it_is(const Mixture<U>& m) const {
    if (carries_slip_) {
      const Constants& constants = element_->closures.drag.constants;
      U expanded = slip::frozen_slip<U>(constants, carried_.quality, carried_.liquid_density,
                                        carried_slip_, carried_.gas_density, U(m.gas_density));
      if (!MayFlash || !flashes_) return expanded;
      return slip_after_release<U>(constants, carried_.quality, carried_.liquid_density, expanded,
                                   m);
    }
    U ratio = slip_ratio(element_->closures.slip, m);
    if (!slip_fades_) return ratio;
    return select(abs(slip_share_ - 1.0) > 0.0, exp(slip_share_ * log(ratio)), ratio);
  }

  [[nodiscard]] bool viscosity_varies() const { return adiabatic() && gas_->sutherland != 0; }

  template <class U>
  [[nodiscard, gnu::noinline]] U density_at(const U& pressure, const U& temperature) const {
    return Isotherm<U>(*gas_, stream_->gas_constant, temperature).density(pressure);
  }

  const Gas* gas_;
  const Element* element_;
  const Stream<T>* stream_;
  Isotherm<T> isotherm_;
  T gas_viscosity_;
  T flow_;
  T sine_;
  T roughness_;
  T resistance_ = 0.0;
  T slip_share_ = 1.0;
  T carried_slip_ = 1.0;
  Composition<T> carried_{0.0, 1.0, 1.0};  // where the slip was that
  T carried_departure_ = 0.0;              // and the gas's (Z − 1)/p
  T side_ = 0.0;
  WallHold<T> wall_hold_;
  T jet_length_ = 0.0;
  bool is_adiabatic_;
  bool flashes_;
  bool slip_follows_release_;
  Side side_is_ = Side::free;
  bool carries_slip_ = false;
  bool is_level_ = true;
  bool resistance_is_fixed_ = false;
  bool slip_fades_ = false;
};

/// The rise in pressure over an abrupt enlargement, or over a normal shock if the area stays the
/// same: the subsonic root of  rise + G₂² v(rise) = G₁ G₂ v₁.
///
/// `push` is the right-hand side, and `volume_after` gives v with its derivative. The left-hand
/// side is convex, so Newton's method from above cannot stray to the supersonic root. NaN if none
/// exists.
template <class T, class Volume>
T enlargement_rise(const T& push, const T& flux_after, Volume volume_after) {
  // Newton's method squares the error, so the last step leaves only rounding.
  constexpr double last_step = 1e-7;
  constexpr int most_steps = 100;
  const T flux_squared = square(flux_after);
  T rise = push;
  T step = 0.0;
  for (int i = 0; i < most_steps; ++i) {
    const Dual<T> volume = volume_after(rise);
    step = (rise + flux_squared * volume.value - push) / (1.0 + flux_squared * volume.slope);
    rise = rise - step;
    if (!any(abs(step) > last_step * push)) return rise;
  }
  return select(abs(step) > last_step * push, T(not_a_number), rise);
}

}  // namespace dptrain
