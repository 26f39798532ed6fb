#pragma once

// Restrictions whose jets answer to the fluid's expansion. docs/theory.md has the equations.
//
// All three start from the flow that liquid would have, and ask what expansion adds.
//
// A plate's jet follows from two balances: Bernoulli's from the pipe to the vena contracta, and
// momentum over the same reach, with the force on the plate taken to be what it is in liquid. Once
// the jet is sonic it can speed up no more, and a larger flow lowers the pressure around it
// instead. Standard meters are then trimmed, by a per cent or two in flow, to the measured
// expansibility of ISO 5167 over the range in which that is known. A valve's insides are unknown,
// so its one equation takes the flow from inlet to outlet.

#include "closure/meters/jets.hpp"
#include "solver/flow/expansion.hpp"

namespace dptrain {

/// ISO 5167 gives its expansibilities up to this Δp/p.
inline constexpr double standard_drop = 0.25;

/// The multiple of the flow at which a model of a standard meter has the standard's differential.
///
/// `liquid_drop` is what the flow would give without expanding, and `model` the model's own
/// expansibility at a drop. The standard is for dry gas, so the trim goes with the void fraction.
/// Past the standard's range it fades out, as the flow grows by the share `fade`.
template <class T, class Expansibility>
T standard_trim(Meter meter, const T& beta, const Expansion<T>& path, const T& liquid_drop,
                Expansibility model, double fade) {
  constexpr double least_root = 1e-8;  // of Δp/p; under it the trim is rounding
  const T ideal = sqrt(liquid_drop / path.pressure());
  const T void_fraction = path.void_fraction();
  const MaskOf<T> expands = ideal > least_root && void_fraction > 0.0;
  if (!any(expands)) return 1.0;
  const auto standard = [&](const T& root) {
    return expansibility(meter, beta, path.exponent(), square(root));
  };
  const T last = sqrt(standard_drop);
  const T beyond = ideal / (last * standard(last)) - 1.0;
  const MaskOf<T> is_within = beyond < 0.0;
  const T root = select(is_within,
                        root_in_drop<T>([&](const T& r) { return r * standard(r) - ideal; }, 0.0,
                                        last, at_most(ideal, last), 1.0, expands && is_within),
                        last);
  const T trim = void_fraction * (model(square(root) * path.pressure()) / standard(root) - 1.0);
  // A quicker fade could make the differential fall as the flow rises.
  const T faded = smooth_step(beyond / at_least(4.0 * abs(trim), fade), 0, 1);
  return select(expands, 1.0 + trim * (1.0 - faded), T(1.0));
}

/// The standards know nothing of a change of phase, so a meter is trimmed as if it had none.
template <class T>
Passage<T> held_at(Passage<T> passage, const Station<T>& at) {
  passage.hold_release(passage.pressure(at));
  return passage;
}

/// The diameters of a sharp-edged hole.
template <class T>
struct Hole {
  T pipe;
  T bore;
  T jet;  ///< In liquid.
};

/// A hole's two balances. Fluxes are over its area.
template <class T>
class Plate {
 public:
  Plate(const Expansion<T>& path, const Hole<T>& hole)
      : path_(&path),
        share_(square(hole.bore / hole.pipe)),
        contraction_(square(hole.jet / hole.bore)),
        defect_(force_defect(contraction_, share_) * path.inlet_volume()) {}

  [[nodiscard]] T liquid_drop(const T& flux) const {
    return 0.5 * square(flux) * path_->inlet_volume() *
           (1.0 / square(contraction_) - square(share_));
  }
  /// ISO 5167's C.
  [[nodiscard]] T discharge() const {
    return contraction_ * sqrt((1.0 - square(share_)) / (1.0 - square(share_ * contraction_)));
  }

  /// With a subsonic jet, the two balances are a quadratic in the square of the flux.
  [[nodiscard]] T expansibility(const T& drop) const {
    const T a = square(defect_) - square(share_ * path_->inlet_volume());
    const T b = path_->work(drop) - drop * defect_;
    const T flux_squared = square(drop) / (b + sqrt(at_least(square(b) - a * square(drop), 0.0)));
    return at_least(sqrt(flux_squared * liquid_drop(1.0) / drop),
                    path_->nozzle_expansibility(drop, share_ * contraction_));
  }

  struct Drops {
    T jet;
    T around;  ///< Infinite if the hole cannot pass the flow.
    MaskOf<T> sonic;
    T reach;  ///< The jet's drop, over the greatest that it can have.
  };

  /// The jet's pressure falls by `most` at the most.
  [[nodiscard, gnu::noinline]] Drops drops(const T& flux, const T& most,
                                           const MaskOf<T>& wanted) const {
    using Mask = MaskOf<T>;
    const T approach = share_ * flux * path_->inlet_volume();
    const auto width = [&](const T& drop) {
      return flux * path_->volume(drop).value / path_->velocity(approach, drop);
    };
    // Zero where momentum balances; its slope is 1 less the jet's share of the hole.
    const auto imbalance = [&](const T& drop) {
      return drop + flux * (flux * defect_ - path_->velocity(approach, drop));
    };
    const T last = path_->sonic_drop(approach, most, wanted);
    const Mask can_fall = last > 0.0;
    const Mask turns_sonic = last < most || !can_fall;
    const T least = at_most(liquid_drop(flux), last);
    const T widest = width(last);
    const T last_imbalance = imbalance(last);
    const auto root_of = [&](auto rising, const T& slope, const Mask& has_root) {
      return select(has_root, root_in_drop(rising, least, last, least, slope, wanted && has_root),
                    T(infinity));
    };
    // Jobson's balance would narrow the jet of a rounded hole, which in truth stays full.
    const T drop =
        at_most(root_of([&](const T& d) { return contraction_ - width(d); },
                        0.5 * contraction_ / least, can_fall && widest < contraction_),
                root_of(imbalance, 1.0 - contraction_,
                        can_fall && widest < 1.0 && contraction_ < 1.0 && last_imbalance > 0.0));
    const Mask is_subsonic = is_finite(drop);
    const T around = select(can_fall && turns_sonic && widest < 1.0,
                            last - at_most(last_imbalance, 0.0) / (1.0 - widest), T(infinity));
    return {select(is_subsonic, drop, last), select(is_subsonic, drop, around),
            turns_sonic && !is_subsonic, select(is_subsonic, drop / last, T(1.0))};
  }

 private:
  const Expansion<T>* path_;
  T share_;
  T contraction_;
  T defect_;
};

/// The drop to a hole's jet over the sonic one, were there no slip. It is 0 outside `wanted`.
template <class T>
[[gnu::noinline]] T reach_without_slip(Passage<T> passage, const Hole<T>& hole,
                                       const Station<T>& inlet, MaskOf<T> wanted) {
  passage.fade_slip(0.0);
  const Expansion<T> path(passage, inlet);
  const Plate<T> plate(path, hole);
  const T flux = passage.mass_flux(hole.bore);
  const T room = path.pressure() - passage.stream().lowest_pressure;
  wanted = wanted && room > 0.0 && plate.liquid_drop(flux) > tiny;
  return select(wanted, plate.drops(flux, room, wanted).reach, T(0.0));
}

/// The vena contracta behind a sharp edge.
template <class T>
struct Jet {
  Station<T> station;
  T suction;  ///< How far the pressure around a sonic jet is below its own.
  T room;     ///< How far that pressure is above the lowest. The flow passes if this is positive.
  MaskOf<T> sonic;
};

/// By Jobson's momentum balance. `inlet` is just ahead of the hole.
template <class T>
[[gnu::noinline]] Jet<T> sharp_jet(const Passage<T>& passage, const Hole<T>& hole,
                                   const Station<T>& inlet) {
  // The standard's ε is for a sharp plate. A hole with a higher C than these is partly a nozzle.
  constexpr Interval rounded{0.7, 0.8};
  // Jobson's jet is near the standard's, and sonic only at about 1.4 times the flow.
  constexpr double fade = 0.3;
  const Meter meter = passage.element().expansibility;
  const T flux = passage.mass_flux(hole.bore);
  const Expansion<T> path(passage, inlet);
  const Plate<T> plate(path, hole);
  const MaskOf<T> flows = plate.liquid_drop(flux) > tiny;
  const MaskOf<T> is_sharp = plate.discharge() < rounded.high;
  T scale = 1.0;
  if (meter != Meter::none && any(is_sharp)) {
    const auto trim_along = [&](const Expansion<T>& along) {
      const Plate<T> trimmed(along, hole);
      return standard_trim(
          meter, hole.bore / hole.pipe, along, trimmed.liquid_drop(flux),
          [&](const T& drop) { return trimmed.expansibility(drop); }, fade);
    };
    const T trim = passage.flashes() ? trim_along(Expansion<T>(held_at(passage, inlet), inlet))
                                     : trim_along(path);
    scale =
        select(is_sharp,
               blend(smooth_step(plate.discharge(), rounded.low, rounded.high), trim, 1.0), scale);
  }
  const T room = path.pressure() - passage.stream().lowest_pressure;
  const auto drops = plate.drops(scale * flux, room, flows);
  const MaskOf<T> passes = flows && drops.around < room;
  return {select(passes, jet_station(passage, path, inlet, select(passes, drops.jet, T(0.0))),
                 Station<T>{inlet.drop, inlet.temperature, hole.jet}),
          select(passes, drops.around - drops.jet, T(0.0)),
          select(flows, room - drops.around, room), drops.sonic};
}

/// The multiple of the flow at which a Venturi or cone is marched, so that dry gas has the
/// standard's expansibility. It is 1 in liquid. `flow_scale` is that of the meter's ducts.
template <class T>
[[gnu::noinline]] T throat_flow_scale(Passage<T> passage, const T& beta, const T& flow_scale,
                                      const Station<T>& inlet) {
  passage.hold_release(passage.pressure(inlet));
  const Meter meter = passage.element().expansibility;
  // A Venturi has no jet to widen, and must choke as a nozzle does. A cone keeps what it has
  // gained.
  const double fade = meter == Meter::venturi ? 0.04 : infinity;
  const T share = square(beta);
  const T flux = flow_scale * passage.mass_flux(inlet.diameter);
  const Expansion<T> path(passage, inlet);
  return standard_trim(
      meter, beta, path, 0.5 * square(flux) * path.inlet_volume() * (1.0 / square(share) - 1.0),
      [&](const T& drop) { return path.nozzle_expansibility(drop, share); }, fade);
}

/// The volume of free gas that would swell as much as the gas that leaves the solution does, over a
/// fall of this share of the pressure.
template <class T>
[[gnu::noinline]] T gas_from_solution(const Passage<T>& passage, const Station<T>& inlet,
                                      const T& share) {
  constexpr Interval shares{1e-6, 0.5};
  const T pressure = passage.pressure(inlet);
  const T unboiled = at_least(pressure - passage.stream().release.boiling.onset, 0.0) / pressure;
  const T fall = at_least(at_most(at_most(share, shares.high), unboiled), shares.low);
  const auto volume = [&](const Passage<T>& along) {
    return along.momentum_volume(T(pressure * (1.0 - fall)), inlet.temperature, inlet.diameter);
  };
  return select(unboiled > shares.low,
                (volume(passage) - volume(held_at(passage, inlet))) * (1.0 - fall) / fall, T(0.0));
}

template <class T>
struct ValveDrop {
  T spare;  ///< The share of its largest flow that the valve has to spare. It passes if positive.
  T drop;
  T mach;  ///< An estimate for the vena contracta: 1 where dry gas chokes.
};

/// By IEC 60534, from a `ValveRating`. `choking_pressure` is F_F p_v, which stands for any boiling.
template <class T>
[[gnu::noinline]] ValveDrop<T> rated_drop(const Passage<T>& passage, const T& loss_coefficient,
                                          const T& recovery_factor, const T& xt,
                                          const T& choking_pressure, const Station<T>& inlet) {
  constexpr double air_ratio = 1.4;
  const Stream<T>& s = passage.stream();
  const T pressure = passage.pressure(inlet);
  // The momentum volume, with its derivative along ln ρ_g.
  Mixture<Dual<T>> m =
      passage.mixture(Dual<T>(pressure), Dual<T>(inlet.temperature), inlet.diameter);
  m.gas_density.slope = m.gas_density.value;
  const Dual<T> volume = m.momentum_volume(passage.slip(m));
  const T flow =
      passage.mass_flux(inlet.diameter) * sqrt(0.5 * loss_coefficient * volume.value / pressure);
  T gassy = -volume.slope / volume.value;
  if (s.release.dissolves)
    gassy = gassy + gas_from_solution(passage, inlet, square(flow)) / volume.value;
  gassy = between(gassy, 0, 1);
  // The standard's γ, for gas that shares its heat with the liquid.
  const T gas_heat = at_least(m.quality, tiny) * passage.gas().heat_capacity(1) * s.gas_constant;
  const T liquid_heat = (1.0 - m.quality) * s.heat_capacity;
  const T ratio =
      (gas_heat + liquid_heat) / (gas_heat / passage.gas().heat_capacity_ratio + liquid_heat);

  // In x = Δp/p the flow goes as √x (1 − softness x/3), which peaks at x = 1/softness.
  const T softness = at_least(gassy * air_ratio / (ratio * xt), tiny);
  const T liquid_choke = square(recovery_factor) * (1.0 - choking_pressure / pressure);
  const T choke = at_most(1.0 / (softness + (1.0 - gassy) / liquid_choke), 1.0);
  const T mach = 2.0 * sin(asin(at_most(1.5 * flow * sqrt(softness), 1.0)) / 3.0);
  return {1.0 - flow / (sqrt(choke) * (1.0 - softness * choke / 3.0)),
          pressure * square(mach) / softness, select(s.is_gassy(), mach, T(0.0))};
}

/// For a profile: an estimate of the vena contracta, in a rated valve that takes this drop.
template <class T>
Station<T> valve_jet(const Passage<T>& passage, const T& recovery_factor, const Station<T>& inlet,
                     const T& drop) {
  const Expansion<T> path(passage, inlet);
  const T most =
      at_most(drop / square(recovery_factor), path.pressure() - passage.stream().lowest_pressure);
  const T approach = passage.mass_flux(inlet.diameter) * path.inlet_volume();
  return jet_station(passage, path, inlet, path.sonic_drop(approach, most, true));
}

}  // namespace dptrain
