#pragma once  // Released: add to it, but remove and reshape nothing.

// A slip that develops along a throat: how the two phases answer to an acceleration, and the drag
// between them. The balances that march it are in solver/flow/two_fluid.hpp.

#include "closure/slip/algebraic.hpp"

namespace dptrain::slip {

struct Developing {
  static Model describe() {
    return {
        .name = "developing",
        .equation =
            "S starts as smith's at an element's inlet, and is marched with each phase's momentum. "
            "The drag on a unit of volume is α h Φ ρ_c |Δu| Δu/D, with h = 1 − α, "
            "ρ_c = ρ_g + (ρ_l − ρ_g) h^q and Φ = a G √(v_h/(ρ_l g D)) + b/(h + h0)",
        .source = "This project's; the [theory](theory.md#developing-slip) has the balances",
        .constants = {{"a", 1, "Dispersion against gravity", Dimension::none, {0, 100}},
                      {"b", 1.4, "A film's area for its volume", Dimension::none, {0, 100}},
                      {"h0", 0.003, "Keeps Φ finite in dry gas", Dimension::none, {1e-4, 1}},
                      {"q", 3, "How soon the liquid is the carrier", Dimension::none, {1, 10}},
                      {"added_mass", 0.5, "A sphere's", Dimension::none, {0.01, 10}},
                      {"length_over_vena_contracta",
                       1,
                       "Of the cone that stands for a jet",
                       Dimension::none,
                       {0.01, 100}}},
        .notes =
            "For Venturis, cones, orifices and nozzles. The drag is empirical: a, b and q were "
            "fitted to the [published fits](validation.md#evidence-published-fit) and one measured "
            "nozzle. It has no effect of surface tension or viscosity. Pipes, correlations and "
            "valves that have a recovery factor or an IEC 60534 rating keep smith's slip."};
  }

  /// The slip of developed flow, from which it starts.
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& /*unused*/) {
    constexpr Constants published{0.4};
    return Smith::ratio(m, published);
  }

  /// Of the cone that leads to a vena contracta, in the latter's diameters.
  static double jet_length(const Constants& c) {
    const auto [a, b, h0, q, added_mass, length] = leading<6>(c);
    return length;
  }
};

/// The two phases at one section. Velocities are over the gas's, so that a flow at rest is no
/// special case; `lag` is the liquid's, which is 1/S.
template <class T>
struct Phases {
  T lag;
  T volume;  ///< The gas's velocity over the mass flux.
  T void_fraction;
  T holdup;
  T carrier;   ///< The density of the phase that is dragged through.
  T mobility;  ///< The fall of ln S along the duct, for a unit of force between the phases.
  /// The rise of ln S with ln(A ρ_g^α) if nothing drags. It is negative, since the gas is lighter.
  T response;

  Phases(const Constants& c, const Plain<T>& quality, const T& gas_density,
         const Plain<T>& liquid_density,
         const T& liquid_lag)  // NOLINT(modernize-pass-by-value): a number gains nothing by a move
      : lag(liquid_lag) {
    const auto [a, b, h0, q, added_mass] = leading<5>(c);
    const T gas = quality * liquid_density * lag;
    const T liquid = (1.0 - quality) * gas_density;
    const T whole = gas + liquid;
    const T share = 1.0 / whole;
    volume = whole / (gas_density * liquid_density * lag);
    void_fraction = gas * share;
    holdup = liquid * share;
    const T wetness = q == 3 ? holdup * square(holdup) : power(at_least(holdup, tiny), T(q));
    carrier = gas_density + (liquid_density - gas_density) * wetness;
    const T gas_inertia = gas_density + added_mass * carrier;
    const T liquid_inertia = (liquid_density + added_mass * carrier) * square(lag);
    mobility = 1.0 / (void_fraction * liquid_inertia + holdup * gas_inertia);
    response = (gas_inertia - liquid_inertia) * mobility;
  }

  /// Δu. Where the liquid is the faster it counts for 1/S times more, or the gas could come to rest
  /// in a steep diffuser, and a trace of it would fill the bore.
  [[nodiscard]] T lead() const { return (1.0 - lag) * at_least(lag, 1.0); }

  /// Φ ρ_c/D, which is the drag on a unit of volume over α h |Δu| Δu.
  [[nodiscard]] T grip(const Constants& c, const T& mass_flux, const Plain<T>& liquid_density,
                       const T& inverse_diameter) const {
    const auto [a, b, h0] = leading<3>(c);
    const T froude = mass_flux * sqrt(volume * (void_fraction + holdup * lag) * inverse_diameter /
                                      (gravity * liquid_density));
    return (a * froude + b / (holdup + h0)) * carrier * inverse_diameter;
  }
};

/// The slip once the gas has gone from one density to another too quickly for drag to act, as it
/// does in a sound wave or a shock.
template <class T>
[[gnu::noinline, gnu::flatten]] T frozen_slip(const Constants& c, const Plain<T>& quality,
                                              const Plain<T>& liquid_density, const Plain<T>& slip,
                                              const Plain<T>& from_density, const T& to_density) {
  // The midpoint rule in ln ρ_g. It is exact to second order, which is what a weak shock needs.
  constexpr double longest_step = 0.25;
  constexpr int most_steps = 100;
  const auto rise = [&]<class U>(const U& density, const U& lag) {
    const Phases<U> phases(c, quality, density, liquid_density, lag);
    return between(phases.response * phases.void_fraction, -1, 1);
  };
  const T change = to_density / from_density - 1.0;
  if (!any(abs(value_of(change)) > 1e-9))
    return slip * (1.0 + change * rise(from_density, Plain<T>(1.0 / slip)));
  T rest = log(to_density / from_density);
  T density = from_density;
  T lag = 1.0 / slip;
  for (int i = 0; i < most_steps && any(abs(value_of(rest)) > 0.0); ++i) {
    const T step = between(rest, -longest_step, longest_step);
    const T half = exp(0.5 * step);
    const T middle = lag * exp(-0.5 * step * rise(density, lag));
    lag = lag * exp(-step * rise(T(density * half), middle));
    density = density * square(half);
    rest = rest - step;
  }
  return 1.0 / lag;
}

}  // namespace dptrain::slip
