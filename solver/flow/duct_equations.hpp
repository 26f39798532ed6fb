#pragma once

// The state that is marched along a duct, and its equations, as both integrators see them.
//
// The integrators know what the position and the drop mean, since a march ends by those. Any other
// variable they only step and control the error of. So one is added here, with its place in
// `Station` and its rate in `Slopes`. The temperature is kept out of an isothermal march.

#include <array>

#include "solver/flow/two_fluid.hpp"

namespace dptrain {

/// The places in a `State`.
namespace state {
inline constexpr std::size_t position = 0;  ///< As a share of the duct.
inline constexpr std::size_t drop = 1;      ///< Since the start of the march.
inline constexpr std::size_t temperature = 2;
inline constexpr std::size_t algebraic_count = 3;  ///< The rest are for a slip that develops.
inline constexpr std::size_t lag = 3;              ///< 1/S
inline constexpr std::size_t growth = 4;           ///< As in a `Crossing`.
inline constexpr std::size_t count = 5;
}  // namespace state

template <class T>
using State = std::array<T, state::count>;

/// A duct between two shares of its length.
template <class T>
struct Stretch {
  const Shape<T>& shape;
  Terms terms;
  T from;
  T to;
  MaskOf<T> supersonic;
};

/// How the march of a stretch came out.
template <class T>
struct Crossing {
  Station<T> station;  ///< Where it ended.
  T position;
  T margin;  ///< 1 − M² there.
  MaskOf<T> choked = false;
  MaskOf<T> cavitates = false;
  MaskOf<T> failed = false;
  /// For a flow that was stopped: roughly how much would have to change, relatively, for it to pass
  /// or to be stopped for the other reason.
  T miss = infinity;
  T least_margin = 1.0;  ///< On the way, if the integrator knows of a smaller one than at the ends.
  /// Roughly the logarithm of the factor by which a developing slip has magnified a disturbance.
  T growth = 0.0;
  MaskOf<T> at_kink = false;  ///< It went only to an end of its passage's `smooth_range`.
};

template <class T>
class DuctEquations {
 public:
  DuctEquations(const Passage<T>& passage, const Stretch<T>& stretch, const Station<T>& inlet)
      : passage_(&passage), stretch_(&stretch), inlet_(inlet), reverses_(any(stretch.supersonic)) {}

  [[nodiscard]] bool develops() const { return passage_->carries_slip(); }
  [[nodiscard]] Terms terms() const { return stretch_->terms; }

  [[nodiscard]] State<T> start() const {
    return {stretch_->from, 0.0, inlet_.temperature, develops() ? 1.0 / inlet_.slip : T(0.0), 0.0};
  }

  /// The size against which an error in each variable counts, given the rates at the start.
  [[nodiscard]] State<T> scales(const State<T>& rates) const {
    // Friction, gravity and recovery may cancel, and leave the drop no size of its own. Drag starts
    // from nothing, but soon takes a share of the velocity head.
    const double least_heads = develops() ? 0.1 : 1e-6;
    constexpr double lag_scale = 5;  // the drop takes about a fifth of an error in the slip
    constexpr double uncontrolled = 1e15;
    const Stream<T>& s = passage_->stream();
    const T head = square(passage_->mass_flux(inlet_.diameter)) *
                   blend(s.quality, 1.0 / s.liquid_density, 1.0 / s.gas_density);
    return {1.0, abs(rates[state::drop]) + least_heads * head + tiny, inlet_.temperature, lag_scale,
            uncontrolled};
  }

  [[nodiscard]] Station<T> station(const State<T>& at) const {
    return {inlet_.drop + at[state::drop], at[state::temperature],
            stretch_->shape.diameter(at[state::position]),
            develops() ? 1.0 / at[state::lag] : T(0.0)};
  }

  /// The derivatives along τ, which runs so that the position advances on either branch.
  [[nodiscard]] State<T> rates(const State<T>& at) const {
    State<T> result{};
    develops() ? write_rates<state::count>(at, result)
               : write_rates<state::algebraic_count>(at, result);
    return result;
  }

  /// The same for the first `Count` variables, which must be all that there are.
  template <std::size_t Count>
  void write_rates(const State<T>& at, State<T>& result) const {
    const T& position = at[state::position];
    const T drop = inlet_.drop + at[state::drop];
    const Shape<T>& shape = stretch_->shape;
    Slopes<T> slopes;
    if constexpr (Count == state::count) {
      slopes = developing_slopes(*passage_, shape, terms(), position,
                                 T(passage_->stream().pressure - drop), at[state::temperature],
                                 at[state::lag]);
      result[state::lag] = slopes.lag;
      result[state::growth] = slopes.growth;
    } else {
      slopes = thermal_slopes(*passage_, shape, terms(), position,
                              {drop, at[state::temperature], shape.diameter(position)});
    }
    result[state::position] = slopes.position;
    result[state::drop] = slopes.drop;
    result[state::temperature] = slopes.temperature;
    for (std::size_t i = 0; reverses_ && i < Count; ++i)
      result[i] = select(stretch_->supersonic, -result[i], result[i]);
  }

 private:
  const Passage<T>* passage_;
  const Stretch<T>* stretch_;
  Station<T> inlet_;
  bool reverses_;
};

}  // namespace dptrain
