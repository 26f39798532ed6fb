#include "output/figures/space/model.hpp"

#include <algorithm>

#include "base/edge_search.hpp"
#include "base/error.hpp"
#include "closure/meters/meter_flow.hpp"
#include "solver/map/map.hpp"

namespace dptrain::space {
namespace {

std::vector<Parameter> flow_inputs(const Case& c) {
  return {Parameter(c, "mass_flow"), Parameter(c, "gas_fraction")};
}

}  // namespace

std::vector<double> spread(Interval range, std::size_t count) {
  return grid_points({{"", range, count}}, 0, count);
}

std::size_t elements_before_reference(const Case& c) {
  const auto nozzle = std::ranges::find_if(
      c.train, [](const ElementSpec& e) { return e.type->is(Trait::contoured); });
  return nozzle == c.train.end() ? 0 : static_cast<std::size_t>(nozzle - c.train.begin()) + 1;
}

SpaceModel::SpaceModel(const Case& c, bool normalised, Engine engine)
    : sweep_(c, flow_inputs(c), engine), normalised_(normalised) {
  sweep_.skip_choked();
  if (!normalised) return;
  if (!c.boundary.has(Condition::pressure))
    throw InputError("inlet.pressure", "the normalised space needs it");
  const std::size_t before = elements_before_reference(c);
  const std::vector<Element>& elements = sweep_.rig().elements;
  area_ = circle_area(before == 0 ? elements.front().inlet_diameter
                                  : elements[before - 1].outlet_diameter);
  if (before == 0) return;
  Case front = c;
  front.sensors.clear();
  front.train.resize(before);
  front_ = std::make_unique<Sweep>(front, flow_inputs(front), engine);
}

std::vector<Reading> SpaceModel::at(const std::vector<State>& states) {
  std::vector<State> real = states;
  std::erase_if(real, [](const State& state) { return std::isnan(state.flow); });
  std::vector<Reading> readings(states.size());
  if (real.empty()) return readings;
  const std::vector<double> pressures =
      normalised_ ? reference_pressures(real) : std::vector(real.size(), 1.0);
  const SweepResults& results = sweep_.evaluate(flows(real, pressures));
  for (std::size_t i = 0, k = 0; i < states.size(); ++i) {
    if (std::isnan(states[i].flow)) continue;
    readings[i] = {states[i].flow, results.readings_at(k).front() / pressures[k],
                   results.readings_at(k).back() / pressures[k]};
    ++k;
  }
  return readings;
}

std::vector<State> SpaceModel::limits(const std::vector<double>& compositions, double most) {
  const double resolution = 2e-6 * most;
  const std::vector<double> highest = highest_passing(
      std::vector(compositions.size(), Interval{most, most}),
      {.resolution = resolution, .stride = 0.5 * most, .growth = 0.5, .floor = resolution},
      [&](std::span<const std::size_t> open, std::span<const double> flows) {
        std::vector<State> trials(open.size());
        for (std::size_t k = 0; k < open.size(); ++k) trials[k] = {flows[k], compositions[open[k]]};
        std::vector<bool> passed;
        for (const Reading& reading : at(trials)) passed.push_back(!std::isnan(reading.first));
        return passed;
      });
  std::vector<State> passing(highest.size());
  for (std::size_t i = 0; i < passing.size(); ++i)
    passing[i] = {std::max(highest[i], 0.0), compositions[i]};
  return passing;
}

std::vector<double> SpaceModel::flows(const std::vector<State>& states,
                                      const std::vector<double>& pressures) {
  std::vector<double> points;
  Inlet fluids(sweep_.rig());
  const double temperature = sweep_.boundary()[Condition::temperature];
  const Stream<double> inlet =
      normalised_ ? fluids.fluids(sweep_.boundary()[Condition::pressure], temperature)
                  : Stream<double>{};
  for (std::size_t i = 0; i < states.size(); ++i) {
    auto [flow, gas] = states[i];
    if (normalised_) {
      const double ratio =
          fluids.fluids(pressures[i], temperature).gas_density / inlet.liquid_density;
      flow = area_ * sqrt(flow * pressures[i] * inlet.liquid_density * blend(gas, 1, ratio));
      gas = MeterFlow<double>{quality_at_gas_fraction(gas, ratio),
                              inlet.gas_density / inlet.liquid_density, 0}
                .gas_fraction();
    }
    points.insert(points.end(), {flow, gas});
  }
  return points;
}

/// The pressure p₀ at which each state's flow also leaves the nozzle; NaN if there is none.
std::vector<double> SpaceModel::reference_pressures(const std::vector<State>& states) {
  const double inlet = sweep_.boundary()[Condition::pressure];
  std::vector pressures(states.size(), front_ ? 0.5 * inlet : inlet);
  std::vector gaps(states.size(), 0.0);
  constexpr int halvings = 30;
  for (int halving = 2; front_ && halving <= halvings; ++halving) {
    const SweepResults& results = front_->evaluate(flows(states, pressures));
    for (std::size_t i = 0; i < states.size(); ++i) {
      const double excess = inlet - results.points[i].pressure_loss - pressures[i];
      pressures[i] += std::ldexp(excess > 0 ? inlet : -inlet, -halving);
      if (results.ok(i)) gaps[i] = abs(excess);
      if (halving == halvings && gaps[i] > 1e-4 * inlet) pressures[i] = not_a_number;
    }
  }
  return pressures;
}

}  // namespace dptrain::space
