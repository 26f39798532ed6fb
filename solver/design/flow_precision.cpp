#include "solver/design/flow_precision.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "solver/inverse/invert.hpp"

namespace dptrain {

void check_assessable(const Case& c) {
  if (c.gas.is_absent() || c.liquid.is_absent())
    throw InputError("fluids", "a meter is assessed for a gas and a liquid together; give both");
  if (!has_uncertainty(c))
    throw InputError("sensors", R"(state each one's uncertainty, as in "uncertainty": "0.25 %")");
  if (c.sensors.size() < 2 && count_differentials(c.sensors) == 0)
    throw InputError("sensors", "a meter needs a differential to be assessed");
}

std::optional<Parameter> known_composition(const Case& c) {
  if (count_differentials(c.sensors) != 1 ||
      std::ranges::count_if(c.sensors, &Sensor::is_absolute) > 1)
    return std::nullopt;
  for (const ParameterUncertainty& stated : c.uncertainties) {
    std::optional<Parameter> parameter = Parameter::find(c, stated.name);
    if (parameter && parameter->is_composition()) return parameter;
  }
  for (const Condition stated : c.boundary.flow_conditions()) {
    if (is_composition(stated)) return Parameter(c, key_of(stated).name);
  }
  return Parameter(c, "quality");
}

std::vector<Boundary> flows_at(Sweep& sweep, std::span<const double> points,
                               const SweepResults* results) {
  if (results == nullptr && !sweep.boundary().has(Condition::pressure))
    results = &sweep.evaluate(points);
  std::vector<Boundary> flows;
  flows.reserve(points.size() / 2);
  for (std::size_t i = 0; 2 * i < points.size(); ++i) {
    const double pressure = results != nullptr && results->ok(i)
                                ? results->points[i].inlet_pressure
                                : sweep.boundary()[Condition::outlet_pressure];
    const Stream<double> stream = sweep.stream_at(points.subspan(2 * i, 2), pressure);
    flows.push_back(conditions_of(sweep.rig(), stream));
  }
  return flows;
}

std::vector<inverse::Precision> precision_at_flows(
    const Case& c, std::span<const Boundary> flows, const SweepResults& results, Engine engine,
    std::vector<std::vector<inverse::Misreading>>* misreadings) {
  std::vector<std::string> columns = names_of(c.sensors);
  if (const std::optional<Parameter> known = known_composition(c))
    columns.push_back(known->targets().front());
  const Binding binding(c, columns, false);
  inverse::MeterModel model(binding.source(), binding.settings(), engine);
  // Rows refer to their settings, and states to their rows.
  std::vector<std::vector<double>> settings(flows.size());
  std::vector<inverse::Row> rows;
  rows.reserve(flows.size());
  std::vector<inverse::Guess> states;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Boundary& flow = flows[i];
    if (!results.ok(i) || flow[Condition::mass_flow] == 0) continue;
    for (const Parameter& setting : binding.settings())
      settings[i].push_back(setting.is_flow()
                                ? flow[setting.condition().value_or(Condition::quality)]
                                : setting.get(c));
    std::vector<double> readings(results.readings_at(i).begin(), results.readings_at(i).end());
    for (std::size_t k = 0; k < readings.size(); ++k) {
      if (abs(readings[k]) >= c.sensors[k].range() && is_low_range(c.sensors[k], c.sensors))
        readings[k] = not_a_number;
    }
    states.push_back({&rows.emplace_back(model.make_row(readings, settings[i])),
                      model.unknowns_at(flow[Condition::mass_flow], flow[Condition::gas_fraction],
                                        flow[Condition::pressure])});
    owners.push_back(i);
  }
  inverse::Variants variants(model, engine);
  std::vector<inverse::Precision> found = inverse::precision_at(model, variants, states);
  std::vector<inverse::Answer> answers;
  for (std::size_t k = 0; k < states.size(); ++k) {
    if (found[k].passed) answers.push_back({&states[k], &found[k]});
  }
  if (misreadings == nullptr) {
    inverse::add_rival_errors(model, variants, answers, inverse::Given::flow);
  } else {
    auto listed = inverse::misreadings_at(model, variants, answers);
    misreadings->assign(flows.size(), {});
    for (std::size_t k = 0; k < answers.size(); ++k)
      (*misreadings)[owners[static_cast<std::size_t>(answers[k].state - states.data())]] =
          std::move(listed[k]);
  }
  std::vector<inverse::Precision> precisions(flows.size());
  for (std::size_t k = 0; k < owners.size(); ++k) precisions[owners[k]] = std::move(found[k]);
  return precisions;
}

}  // namespace dptrain
