#pragma once

// The readings as a function of the two coordinates whose curves a measurement space has: mass flow
// and gas fraction, or Davis and Wang's D₀ and α₀. With those, the readings are over the pressure
// p₀.

#include <array>

#include "base/frame.hpp"
#include "solver/map/sweep.hpp"

namespace dptrain::space {

/// A measure of the flow and one of the composition.
struct State {
  double flow = 0;
  double gas = 0;
};

/// What the two sensors read, or the one twice, at a flow. NaN where that does not pass.
struct Reading {
  double flow = not_a_number;
  double first = not_a_number;
  double second = not_a_number;
};

/// Evenly spaced values from end to end.
std::vector<double> spread(Interval range, std::size_t count);

/// How many elements come before p₀: all up to the first nozzle's exit, or none without a nozzle.
std::size_t elements_before_reference(const Case& c);

class SpaceModel {
 public:
  /// The case has the one or two sensors that are drawn, and no others.
  SpaceModel(const Case& c, bool normalised, Engine engine);

  /// A state whose flow is NaN stands for a break in a curve.
  std::vector<Reading> at(const std::vector<State>& states);
  /// At each composition, the largest flow up to `most` that passes.
  std::vector<State> limits(const std::vector<double>& compositions, double most);

 private:
  std::vector<double> flows(const std::vector<State>& states, const std::vector<double>& pressures);
  std::vector<double> reference_pressures(const std::vector<State>& states);

  Sweep sweep_;
  std::unique_ptr<Sweep> front_;
  bool normalised_;
  double area_ = 0;
};

}  // namespace dptrain::space
