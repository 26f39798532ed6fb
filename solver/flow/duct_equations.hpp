#pragma once

// The state that is marched along a duct, and its equations, as both integrators see them.
//
// The integrators know what the position and the drop mean, since a march ends by those. Any other
// variable they only step and control the error of. So one is added here, with its place in
// `Station` and its rate in `Slopes`, and neither integrator changes.

#include <array>

#include "solver/flow/balances.hpp"

namespace dptrain {

/// The places in a `State`.
namespace state {
inline constexpr std::size_t position = 0;  ///< As a share of the duct.
inline constexpr std::size_t drop = 1;      ///< Since the start of the march.
inline constexpr std::size_t temperature = 2;
inline constexpr std::size_t count = 3;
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
};

template <class T>
class DuctEquations {
 public:
  DuctEquations(const Passage<T>& passage, const Stretch<T>& stretch, const Station<T>& inlet)
      : passage_(&passage), stretch_(&stretch), inlet_(inlet), reverses_(any(stretch.supersonic)) {}

  /// How many of the state's variables change; the rest keep their starting values.
  [[nodiscard]] std::size_t size() const {
    return passage_->adiabatic() ? state::temperature + 1 : state::drop + 1;
  }
  [[nodiscard]] Terms terms() const { return stretch_->terms; }

  [[nodiscard]] State<T> start() const { return {stretch_->from, 0.0, inlet_.temperature}; }

  /// The size against which an error in each variable counts, given the rates at the start.
  [[nodiscard]] State<T> scales(const State<T>& rates) const {
    // Friction, gravity and recovery may cancel, and leave the drop no size of its own.
    constexpr double least_heads = 1e-6;
    const Stream<T>& s = passage_->stream();
    const T head = square(passage_->mass_flux(inlet_.diameter)) *
                   blend(s.quality, 1.0 / s.liquid_density, 1.0 / s.gas_density);
    return {1.0, abs(rates[state::drop]) + least_heads * head + tiny, inlet_.temperature};
  }

  [[nodiscard]] Station<T> station(const State<T>& at) const {
    return {inlet_.drop + at[state::drop], at[state::temperature],
            stretch_->shape.diameter(at[state::position])};
  }

  /// The derivatives along τ, which runs so that the position advances on either branch.
  [[nodiscard]] State<T> rates(const State<T>& at) const {
    const Slopes<T> slopes =
        thermal_slopes(*passage_, stretch_->shape, terms(), at[state::position], station(at));
    State<T> result{slopes.position, slopes.drop, slopes.temperature};
    if (reverses_) {
      for (T& rate : result) rate = select(stretch_->supersonic, -rate, rate);
    }
    return result;
  }

 private:
  const Passage<T>* passage_;
  const Stretch<T>* stretch_;
  Station<T> inlet_;
  bool reverses_;
};

}  // namespace dptrain
