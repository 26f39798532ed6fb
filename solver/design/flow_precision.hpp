#pragma once

// The inverse's uncertainty at flows that are known, where `invert` starts from readings.

#include "solver/uncertainty/rivals.hpp"

namespace dptrain {

/// Throws an `InputError` if the case lacks a phase, a differential or the sensors' errors.
void check_assessable(const Case& c);

/// What a meter with one differential is told of each flow: the composition whose uncertainty the
/// case states, or else the one that it states itself, or the quality. Nothing if it has more.
std::optional<Parameter> known_composition(const Case& c);

/// The inlet at each point of a sweep that has two inputs. The `results` of those points are found
/// if they are needed and not given.
std::vector<Boundary> flows_at(Sweep& sweep, std::span<const double> points,
                               const SweepResults* results = nullptr);

/// `results` are those of `flows`. The model's error is how far the case would misread what a rival
/// gives there. Given a place for `misreadings`, it lists those and leaves them out of the budgets.
std::vector<inverse::Precision> precision_at_flows(
    const Case& c, std::span<const Boundary> flows, const SweepResults& results, Engine engine,
    std::vector<std::vector<inverse::Misreading>>* misreadings = nullptr);

}  // namespace dptrain
