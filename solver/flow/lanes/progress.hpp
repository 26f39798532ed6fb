#pragma once

// Changes of variable that make a duct's equations nearly polynomials, which a Runge–Kutta step
// follows almost exactly. They halve the number of steps, and change no solution.

#include "solver/flow/duct_equations.hpp"
#include "solver/flow/lanes/lanes.hpp"

namespace dptrain::simd {

/// The measure of progress along a cone, from 0 to 1.
///
/// Acceleration takes pressure in proportion to the change of D⁻⁴, so that is the measure where
/// nothing else acts. It squeezes the wide end into a sharp corner for drag, or for a slip that
/// follows the bore. With those a narrowing cone is measured in D⁻², and a widening one by its
/// length. A slip that develops gains nothing from either.
class Progress {
 public:
  Progress(const Passage<Lanes>& passage, const Shape<Lanes>& shape, Terms terms)
      : is_mild_(passage.has_drag(terms) || passage.element().closures.slip_follows_bore) {
    constexpr double least_change = 1e-3;  // of the bore; the measure is 0/0 in a cylinder
    constexpr double most_mild_narrowing = 0.6;
    constexpr double most_widening = 9;  // past it, the outlet is lost in rounding
    if (!terms.taper || terms.core || passage.carries_slip() ||
        passage.element().closures.slip.model->has_kinks)
      return;
    change_ = shape.change / shape.duct.inlet_diameter;
    by_bore_ = is_mild_ ? change_ < -least_change && change_ > -most_mild_narrowing
                        : abs(change_) > least_change && change_ < most_widening;
    any_by_bore_ = any(by_bore_);
    reach_ = 1.0 / change_;
    growth_ = select(by_bore_, measure(1.0) - 1.0, 0.0);
    floor_ = 0.1 * at_most(1.0 + growth_, 1.0);
  }

  [[nodiscard]] const Mask& by_bore() const { return by_bore_; }
  [[nodiscard]] bool is_mild() const { return is_mild_; }

  /// How quickly G² grows, relatively, where progress is by the bore.
  [[nodiscard]] Lanes narrowing(const Lanes& progress) const {
    return (is_mild_ ? 2.0 : 1.0) * at_least(growth_, 0.0) / (1.0 + growth_ * progress);
  }

  /// At this share of the duct's length.
  [[nodiscard]] Lanes at(const Lanes& position) const {
    if (!any_by_bore_) return position;
    return select(by_bore_, (measure(position) - 1.0) / growth_, position);
  }

  /// The share of the duct's length, and its derivative.
  [[nodiscard]] Dual<Lanes> position(const Lanes& progress) const {
    if (!any_by_bore_) return variable(progress);
    const Lanes inverse = 1.0 / at_least(1.0 + growth_ * progress, floor_);
    const Lanes bore = is_mild_ ? sqrt(inverse) : sqrt(sqrt(inverse));
    return {select(by_bore_, (bore - 1.0) * reach_, progress),
            select(by_bore_, (is_mild_ ? -0.5 : -0.25) * growth_ * reach_ * bore * inverse, 1.0)};
  }

 private:
  /// D⁻⁴ or D⁻², over the inlet's.
  [[nodiscard]] Lanes measure(const Lanes& position) const {
    const Lanes area = square(1.0 + change_ * position);
    return 1.0 / (is_mild_ ? area : square(area));
  }

  bool is_mild_;  // the measure is D⁻²
  bool any_by_bore_ = false;
  Mask by_bore_ = false;
  Lanes change_ = 0.0;  // of the bore, over the inlet's
  Lanes reach_ = 0.0;   // its inverse
  Lanes growth_ = 0.0;  // of the measure over the duct, less 1
  Lanes floor_ = 0.0;   // keeps the measure positive in a step that passes the wide end
};

/// A factor on every rate in a pipe, which slows τ as the mixture swells. Friction grows with that
/// swelling, so the pressure then falls at a steady rate.
class Pace {
 public:
  Pace(const Passage<Lanes>& passage, const Station<Lanes>& inlet, Terms terms)
      : slows_(terms.friction && !terms.taper && !passage.carries_slip()),
        pressure_(passage.pressure(inlet)) {
    if (!slows_) return;
    const Stream<Lanes>& s = passage.stream();
    const Lanes gas = s.quality * s.liquid_density * s.pressure;
    gas_fraction_ = gas / (gas + (1.0 - s.quality) * s.gas_density * pressure_);
    floor_ = 0.5 * s.lowest_pressure;
  }

  /// At the inlet; 0 if the pace is steady.
  [[nodiscard]] const Lanes& gas_fraction() const { return gas_fraction_; }

  /// After this drop from the duct's inlet.
  [[nodiscard]] Lanes at(const Lanes& drop) const {
    if (!slows_) return 1.0;
    const Lanes pressure = at_least(pressure_ - drop, floor_);
    return pressure / (pressure + gas_fraction_ * (pressure_ - pressure));
  }

 private:
  bool slows_;
  Lanes pressure_;
  Lanes gas_fraction_ = 0.0;
  Lanes floor_ = 0.0;
};

}  // namespace dptrain::simd
