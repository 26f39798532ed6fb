#pragma once

// The inverse's uncertainty at flows that are known, where `invert` starts from readings.

#include "solver/inverse/invert.hpp"
#include "solver/map/envelope.hpp"
#include "solver/uncertainty/rivals.hpp"

namespace dptrain {

/// Throws an `InputError` if the case lacks a phase, a differential or the sensors' errors.
void check_assessable(const Case& c);

/// What a meter with one differential is told of each flow: the composition whose uncertainty the
/// case states, or else the one that it states itself, or the quality. Nothing if it has more.
std::optional<Parameter> known_composition(const Case& c);

/// The inverse, set at the flows of some points.
class FlowPrecision {
 public:
  /// `results` are those of `flows`.
  FlowPrecision(const Case& c, std::span<const Boundary> flows, const SweepResults& results,
                Engine engine);

  /// At each flow. The model's error is how far the case would misread what a rival gives there.
  std::vector<inverse::Precision> with_rival_errors() &&;
  /// Those misreadings themselves.
  std::vector<std::vector<inverse::Misreading>> misreadings();

 private:
  Binding binding_;
  inverse::MeterModel model_;
  inverse::Variants variants_;
  // Each refers to the one before.
  std::vector<std::vector<double>> settings_;
  std::vector<inverse::Row> rows_;
  std::vector<inverse::Guess> states_;
  std::vector<inverse::Precision> precisions_;
  std::vector<inverse::Answer> answers_;
};

}  // namespace dptrain
