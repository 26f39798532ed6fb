#include "solver/run/run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/flow/energy.hpp"
#include "solver/flow/plan.hpp"
#include "solver/run/second_opinion.hpp"
#include "solver/run/warnings.hpp"

namespace dptrain {
namespace {

/// Of the inlet pressure. A sonic pressure is known no better than this.
constexpr double negligible_loss = 1e-6;

/// Where drag sets the limit, a flow reaches it by degrees, with no place near sonic. Without drag,
/// it would be short of its limit by a quarter of the square of 1 − M².
bool is_held_by_drag(const Rig& rig, const March& march, const Limit& limit) {
  constexpr double near = 1e-3;
  return has_two_fluids(rig.elements[limit.element], march.stream) &&
         1 - march.stream.mass_flow / limit.mass_flow <
             near * square(1 - square(march.highest_mach));
}

void add_boundary_warnings(const Case& c, const Solution& solution,
                           std::vector<std::string>& warnings) {
  const March& march = solution.march;
  const double stated = c.boundary[Condition::outlet_pressure];
  if (march.passed() && abs(march.outlet_pressure() / stated - 1) > 1e-5) {
    const bool boils = march.outlet_pressure() < 1.001 * march.stream.lowest_pressure;
    warnings.push_back(fmt::format(
        "the flow leaves {}, at {:.6g} Pa, and meets the outlet pressure of {:.6g} Pa outside the "
        "train{}",
        boils ? "about to boil" : "sonic or faster", march.outlet_pressure(), stated,
        boils ? "; if it flashes inside, which is not modelled, the flow may be less" : ""));
  }
  if (std::ranges::any_of(solution.reliefs,
                          [](const Relief& relief) { return relief.last_shock < 1; })) {
    warnings.emplace_back(
        "the liquid cavitates in the supersonic flow, which is not modelled; the shock is held "
        "there, and the rest of the drop is a loss");
  }
  const Condition solved = solved_flow(c.boundary);
  const double share =
      solved == Condition::gas_mass_flow ? 1 - march.stream.quality : march.stream.quality;
  const double known = solved == Condition::mass_flow ? 0 : share * march.stream.mass_flow;
  for (const double other : solution.other_mass_flows) {
    warnings.push_back(fmt::format("a {} of {:.6g} kg/s also runs between these two pressures",
                                   words_for(solved), other - known));
  }
}

}  // namespace

FlowState state_at(const Rig& rig, const Stream<double>& stream, const Sample& sample) {
  const Element& element = rig.elements[sample.element];
  const Passage<double> passage = passage_at(rig, stream, sample);
  const Mixture<double> m = passage.mixture(sample.station);
  const double slip = passage.slip(m);
  return {
      .name = element.name,
      .position = sample.position,
      .diameter = m.diameter,
      .pressure = passage.pressure(sample.station),
      .temperature = rig.phase_change.temperature(
          rig.liquid, stream.release, passage.pressure(sample.station), sample.station.temperature),
      .gas_fraction = m.gas_fraction(),
      .void_fraction = m.void_fraction(slip),
      .slip_ratio = slip,
      .density = m.density(slip),
      .velocity = m.mass_flux * m.momentum_volume(slip),
      .mach = sqrt(at_least(1 - subsonic_margin(passage, sample.station), 0.0)),
      .pattern = flow_pattern(m),
      .gas_velocity = slip * m.liquid_velocity(slip),
      .liquid_velocity = m.liquid_velocity(slip),
      .quality = m.quality};
}

RunResult run(const Case& c, const RunOptions& options) {
  c.boundary.check();
  const Rig rig(c);
  Solver solver(rig);
  Solution solution = solver.solve(c.boundary);
  const March& march = solution.march;
  if (!solution.limit && options.limit) solution.limit = solver.limit(march.stream);
  RunResult result;
  result.status = solution.status;
  result.answered = march.passed();
  result.inlet = conditions_of(rig, march.stream);
  const TankYield yield = tank_yield(rig, march.stream);
  const double liquid_flow = result.inlet[Condition::liquid_mass_flow];
  result.stock_tank_oil_flow = yield.oil_volume * liquid_flow;
  result.total_gas_standard_volume_flow =
      (result.inlet[Condition::gas_mass_flow] + yield.gas * liquid_flow) /
      standard_density(march.stream);
  result.other_mass_flows = solution.other_mass_flows;
  result.limit = solution.limit;
  if (result.limit) result.limit_element = rig.elements[result.limit->element].name;

  for (std::size_t i = 0; i < march.taps.size(); ++i) {
    result.taps.push_back(state_at(rig, march.stream, march.taps[i]));
    result.taps.back().name = rig.taps[i].name;
  }
  WarningList warnings;
  if (options.second_opinion) add_second_opinion(c, rig, solution, warnings);
  warnings.add(warnings_of(c, rig, march));
  result.warnings = warnings.messages();
  add_boundary_warnings(c, solution, result.warnings);
  if (!result.answered) {
    result.stop_element = rig.elements[march.stop.element].name;
    result.only_gains = solution.only_gains;
    result.is_superheated = march.stream.is_superheated();
    return result;
  }
  // A plate's flow creeps up after its jet is sonic, so it is choked short of the critical flow.
  if (result.status == Status::ok && c.boundary.has(Condition::outlet_pressure) &&
      !march.sonic_plates.empty())
    result.status = Status::choked;
  if (result.status == Status::ok && c.boundary.has(Condition::outlet_pressure) && result.limit &&
      is_held_by_drag(rig, march, *result.limit))
    result.status = result.limit->reason;
  for (const auto& [element, loss] : march.choke_losses) {
    const std::string& name = rig.elements[element].name;
    if (loss < negligible_loss * march.stream.pressure) continue;
    if (find_named(result.choke_losses, name) == nullptr) result.choke_losses.push_back({name});
    result.choke_losses.back().value += loss;
  }
  const std::vector<double> drops = march.drops();
  result.pressure_loss = drops.back();
  for (std::size_t i = 0; i < rig.probes.size(); ++i)
    result.sensors.push_back(
        {c.sensors[i].name, rig.probes[i].reading(march.stream.pressure, drops)});
  if (march.shock) result.shock = state_at(rig, march.stream, *march.shock);
  if (options.profile) {
    for (const Sample& sample :
         solver.marcher().march(march.stream, solution.reliefs, true).profile)
      result.profile.push_back(state_at(rig, march.stream, sample));
  }
  return result;
}

}  // namespace dptrain
