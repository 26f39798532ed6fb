#include "solver/calibration/meter_priors.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/calibration/tolerances.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/uncertainty/sources.hpp"

namespace dptrain {
namespace {

/// For a parameter that the user names, and for the curve and the capacity of a valve that moves.
constexpr double vague_share = 0.5;

/// What a sensor's own uncertainty allows of its zero is in every result already. So the zero gets
/// only this share of that, and moves if the runs insist; lacking one, it gets a share of the
/// readings.
constexpr double stated_zero_share = 0.25;
constexpr double zero_share = 0.002;
/// Between taps at different heights it depends on what fills the lines, by this share of a
/// liquid's head.
constexpr double leg_share = 0.05;

}  // namespace

bool is_moved(const ElementSpec& valve, const Runs& runs) {
  const Column* openings = find_named(runs.observed().settings, valve.name + ".opening");
  const auto opening = [&](std::size_t row) { return openings->numbers[row]; };
  return openings != nullptr && valve.choices.contains(Kind::characteristic) &&
         !runs.usable().empty() && std::ranges::any_of(runs.usable(), [&](std::size_t row) {
           return opening(row) != opening(runs.usable().front());
         });
}

MeterPriors::MeterPriors(const Runs& runs, bool has_two_phase,
                         const std::vector<std::string>& named)
    : runs_(&runs), named_(&named), has_two_phase_(has_two_phase) {
  const Case& c = runs.source();
  for (const ParameterUncertainty& stated : c.uncertainties) {
    const std::optional<Parameter> parameter = Parameter::find(c, stated.name);
    if (!parameter || parameter->overlaps_any(runs.settings()) ||
        parameter->key().name == "opening")
      continue;
    if (cause_of(c, *parameter) == Cause::bias ? parameter->key().name == "offset"
                                               : can_move(c, *parameter))
      absorbed_.push_back(stated.name);
  }
}

void MeterPriors::add_to(Prior& prior, bool has_same_hardware) const {
  // The first to add a parameter sets its prior.
  add_named(prior);
  if (const Case& own = runs_->source();
      is_calibrated(own) && !own.calibration.two_phase && has_same_hardware) {
    // What an earlier calibration in a single phase found. One in two phases is started afresh.
    std::vector<Parameter> known = runs_->settings();
    known.insert(known.end(), prior.parameters().begin(), prior.parameters().end());
    const auto [parameters, covariance] = recorded_errors(prior.start(), own.calibration, known);
    prior.add(parameters, covariance);
  }
  add_stated(prior);
  add_hardware(prior);
  add_zeros(prior);
}

void MeterPriors::add_named(Prior& prior) const {
  for (const std::string& name : *named_) {
    const auto [parameter, value] = named_to_fit(prior.start(), *runs_, name);
    prior.add(parameter, vague_share * typical_size(parameter, value));
  }
}

void MeterPriors::add_stated(Prior& prior) const {
  const Case& c = prior.start();
  for (const std::string& name : absorbed_) {
    const std::optional<Parameter> whole = Parameter::find(c, name);
    if (!whole) continue;  // a constant of a closure that has been replaced
    // Parts that share a tolerance are each made to it, unless they must stay equal.
    std::vector<Parameter> parts;
    for (const std::string& target : whole->targets()) parts.emplace_back(c, target);
    if (!std::ranges::all_of(parts, [&](const Parameter& part) { return can_move(c, part); }))
      parts = {*whole};
    for (const Parameter& part : parts)
      prior.add(part, find_named(c.uncertainties, name)->uncertainty.at(part.get(c)));
  }
}

void MeterPriors::add_hardware(Prior& prior) const {
  const Case& c = prior.start();
  const auto add = [&](const std::string& name, double share, double least_size = 0) {
    const Parameter parameter(c, name);
    if (!parameter.overlaps_any(runs_->settings()) && can_move(c, parameter))
      prior.add(parameter, share * std::max(abs(parameter.get(c)), least_size));
  };
  for (const ElementSpec& element : c.train) {
    const std::string owner = element.name + ".";
    if (is_moved(element, *runs_)) {
      for (const char* key : {"kv", "cv", "loss_coefficient"}) add(owner + key, vague_share);
      for (const Key& key : element.choices.at(Kind::characteristic).model->constants)
        add(fmt::format("{}characteristic.{}", owner, key.name), vague_share, 1);
    }
    for (const auto& [name, share] : tolerances_of(element)) add(name, share);
  }
  if (!has_two_phase_) return;
  for (const auto& [name, error] : correlation_errors(c)) add(name, error.of_reading);
  if (const auto degree = degree_error(c)) add(degree->name, degree->uncertainty.absolute, 1);
}

void MeterPriors::add_zeros(Prior& prior) const {
  const Case& c = prior.start();
  const Rig rig(c);
  const double liquid_weight =
      gravity * rig.liquid.at(atmosphere, c.boundary[Condition::temperature]).density;
  for (std::size_t k = 0; k < c.sensors.size(); ++k) {
    const Sensor& sensor = c.sensors[k];
    const double rise = c.liquid.is_absent() ? 0 : rig.rise(rig.probes[k]);
    const double own = stated_zero_share * sensor.uncertainty.at(0, sensor.range());
    const Parameter zero(c, sensor.name + ".offset");
    if (!zero.overlaps_any(runs_->settings()))
      prior.add(zero, std::hypot(own > 0 ? own : zero_share * runs_->size(k),
                                 leg_share * liquid_weight * rise));
  }
}

}  // namespace dptrain
