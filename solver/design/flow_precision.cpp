#include "solver/design/flow_precision.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {

void check_assessable(const Case& c) {
  if (!c.has_both_phases())
    throw InputError("fluids", "a meter is assessed for a gas and a liquid together; give both");
  if (!has_uncertainty(c))
    throw InputError("sensors", R"(state each one's uncertainty, as in "uncertainty": "0.25 %")");
  if (c.sensors.size() < 2 && count_differentials(c.sensors) == 0)
    throw InputError("sensors", "a meter needs a differential to be assessed");
}

std::optional<Parameter> known_composition(const Case& c) {
  if (!needs_known_composition(c.sensors)) return std::nullopt;
  for (const ParameterUncertainty& stated : c.uncertainties) {
    std::optional<Parameter> parameter = Parameter::find(c, stated.name);
    if (parameter && parameter->is_composition()) return parameter;
  }
  for (const Condition stated : c.boundary.flow_conditions()) {
    if (is_composition(stated)) return Parameter(c, key_of(stated).name);
  }
  return Parameter(c, "quality");
}

namespace {

Binding binding_of(const Case& c) {
  std::vector<std::string> columns = names_of(c.sensors);
  if (const std::optional<Parameter> known = known_composition(c))
    columns.push_back(known->targets().front());
  return {c, columns, false};
}

}  // namespace

FlowPrecision::FlowPrecision(const Case& c, std::span<const Boundary> flows,
                             const SweepResults& results, Engine engine)
    : binding_(binding_of(c)),
      model_(binding_.source(), binding_.settings(), engine),
      variants_(model_, engine),
      settings_(flows.size()),
      rows_(flows.size()),
      precisions_(flows.size()) {
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Boundary& flow = flows[i];
    if (!results.ok(i) || flow[Condition::mass_flow] == 0) continue;
    for (const Parameter& setting : binding_.settings())
      settings_[i].push_back(setting.is_flow()
                                 ? flow[setting.condition().value_or(Condition::quality)]
                                 : setting.get(c));
    std::vector<double> readings(results.readings_at(i).begin(), results.readings_at(i).end());
    for (std::size_t k = 0; k < readings.size(); ++k) {
      if (hands_over(c.sensors[k], c.sensors, readings[k])) readings[k] = not_a_number;
    }
    rows_[i] = model_.make_row(readings, settings_[i]);
    states_.push_back(
        {&rows_[i], model_.unknowns_at(flow[Condition::mass_flow], flow[Condition::gas_fraction],
                                       flow[Condition::pressure])});
  }
  const std::vector<inverse::Precision> found = inverse::precision_at(model_, variants_, states_);
  for (std::size_t k = 0; k < states_.size(); ++k) {
    inverse::Precision& own = precisions_[states_[k].row - rows_.data()] = found[k];
    if (own.passed) answers_.push_back({&states_[k], &own});
  }
}

std::vector<inverse::Precision> FlowPrecision::with_rival_errors() && {
  inverse::add_rival_errors(model_, variants_, answers_, inverse::Given::flow);
  return std::move(precisions_);
}

std::vector<std::vector<inverse::Misreading>> FlowPrecision::misreadings() {
  std::vector<std::vector<inverse::Misreading>> all(rows_.size());
  auto listed = inverse::misreadings_at(model_, variants_, answers_);
  for (std::size_t k = 0; k < answers_.size(); ++k)
    all[answers_[k].state->row - rows_.data()] = std::move(listed[k]);
  return all;
}

}  // namespace dptrain
