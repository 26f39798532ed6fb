// Turns each kind of result into JSON.

#include "output/files/json.hpp"

#include "closure/catalogue.hpp"

namespace dptrain {
namespace {

template <class Named>
Json json_of_named(const std::vector<Named>& values) {
  Json json = Json::object();
  for (const Named& named : values) json[named.name] = named.value;
  return json;
}

Json json_of(const Statistic& s) {
  return {{"worst", s.worst},
          {"typical", s.typical},
          {"worst_at", {{"mass_flow", s.mass_flow}, {"gas_fraction", s.gas_fraction}}}};
}

/// By name. The names differ, so the search for each that `operator[]` would make is spared.
Json json_of_taps(const std::vector<FlowState>& states) {
  Json taps = Json::object();
  for (Json& row : dptrain::json_of(frame_of(states))) {
    const std::string name = row["element"];
    row.erase("element");
    taps.get_ref<Json::object_t&>().emplace_back(name, std::move(row));
  }
  return taps;
}

}  // namespace

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Frame frame_of(const std::vector<FlowState>& states) {
  using enum Dimension;
  Frame frame{text_column("element")};
  const auto add = [&](const char* name, Dimension dimension, double FlowState::*member) {
    Column& column = frame.emplace_back(Column{name, dimension});
    for (const FlowState& state : states) column.numbers.push_back(state.*member);
  };
  add("position", length, &FlowState::position);
  add("diameter", length, &FlowState::diameter);
  add("pressure", pressure, &FlowState::pressure);
  add("temperature", temperature, &FlowState::temperature);
  add("gas_fraction", none, &FlowState::gas_fraction);
  add("void_fraction", none, &FlowState::void_fraction);
  add("slip_ratio", none, &FlowState::slip_ratio);
  add("density", density, &FlowState::density);
  add("velocity", velocity, &FlowState::velocity);
  add("mach", none, &FlowState::mach);
  frame.push_back(text_column("pattern"));
  for (const FlowState& state : states) {
    frame.front().texts.push_back(state.name);
    frame.back().texts.emplace_back(name_of(state.pattern));
  }
  add("gas_velocity", velocity, &FlowState::gas_velocity);
  add("liquid_velocity", velocity, &FlowState::liquid_velocity);
  add("quality", none, &FlowState::quality);
  return frame;
}

Json json_of(const Frame& frame) {
  Json rows = Json::array();
  for (std::size_t i = 0; i < row_count(frame); ++i) {
    Json& row = rows.emplace_back(Json::object());
    for (const Column& column : frame)
      row[column.name] = column.is_text ? Json(column.texts[i]) : Json(column.numbers[i]);
  }
  return rows;
}

Json json_of(const RunResult& result) {
  Json json{{"status", name_of(result.status)}, {"answered", result.answered}};
  for (std::size_t i = 0; i < condition_keys().size(); ++i)
    json["inlet"][std::string(condition_keys()[i].name)] = result.inlet[static_cast<Condition>(i)];
  json["taps"] = json_of_taps(result.taps);
  json["sensors"] = json_of_named(result.sensors);
  json["pressure_loss"] = result.pressure_loss;
  if (!std::isnan(result.stock_tank_oil_flow))
    json["stock_tank_oil_flow"] = result.stock_tank_oil_flow;
  if (!std::isnan(result.total_gas_standard_volume_flow))
    json["total_gas_standard_volume_flow"] = result.total_gas_standard_volume_flow;
  if (const auto& limit = result.limit) {
    const double margin = 1 - result.inlet[Condition::mass_flow] / limit->mass_flow;
    if (limit->reason == Status::choked)
      json["choke"] = {{"element", result.limit_element},
                       {"critical_mass_flow", limit->mass_flow},
                       {"position", limit->position},
                       {"margin", margin}};
    json["limit"] = {{"reason", name_of(limit->reason)},
                     {"element", result.limit_element},
                     {"mass_flow", limit->mass_flow},
                     {"position", limit->position},
                     {"margin", margin}};
  }
  if (!result.answered) json["stopped_in"] = result.stop_element;
  if (result.shock) json["shock"] = json_of(frame_of({*result.shock}))[0];
  if (!result.choke_losses.empty()) json["choke_losses"] = json_of_named(result.choke_losses);
  if (!result.other_mass_flows.empty()) json["other_mass_flows"] = result.other_mass_flows;
  return json;
}

Json json_of(const TypicalErrors& errors) {
  Json json = Json::object();
  for (std::size_t q = 0; q < main_outputs.size(); ++q) {
    const TypicalError error = errors.of(main_outputs.at(q));
    if (std::isnan(error.total_sd)) continue;
    Json& entry = json[std::string(main_output_names.at(q))];
    entry[main_outputs.at(q) == output::gas_fraction ? "total_sd" : "relative_total_sd"] =
        error.total_sd;
    for (const Cause cause : causes)
      entry["budget"][std::string(name_of(cause))] = error.share(cause);
  }
  return json;
}

Json json_of(const Calibration& calibration) {
  Json json{{"status", "ok"}, {"rows", calibration.rows}};
  for (const FittedValue& fitted : calibration.values) {
    json["parameters"][fitted.name] = {{"value", fitted.value},
                                       {"standard_error", fitted.standard_error},
                                       {"initial", fitted.initial},
                                       {"unit", base_unit(fitted.dimension)}};
  }
  for (const FitError& error : calibration.errors)
    json["rms_error"][error.name] = {
        {"before", error.before}, {"fitted", error.fitted}, {"held_out", error.held_out}};
  json["reduced_chi_square"] = calibration.reduced_chi_square;
  json["inseparable"] = calibration.inseparable;
  json["held"] = calibration.held;
  for (const ClosureScore& score : calibration.closures) {
    Json& entry = json["closures"].emplace_back(Json{{"name", score.name},
                                                     {"chosen", score.is_chosen},
                                                     {"misfit", score.misfit},
                                                     {"choked", score.choked}});
    for (std::size_t k = 0; k < score.held_out.size(); ++k)
      entry["held_out"][calibration.errors[k].name] = score.held_out[k];
  }
  return json;
}

Json json_of(const Design& design, const Assessment& assessment) {
  Json json{{"status", design.is_feasible() ? "ok" : "infeasible"},
            {"name", design.sized.name},
            {"parameters", Json::object()},
            {"designs_tried", design.designs_tried}};
  for (const Parameter& parameter : design.parameters)
    json["parameters"][parameter.name()] = parameter.get(design.sized);
  for (const LimitCheck& check : design.limits)
    json["limits"][check.name] = {
        {"limit", check.limit}, {"value", check.value}, {"met", check.is_met()}};
  for (const Statistic& statistic : assessment.statistics)
    json[statistic.name] = json_of(statistic);
  json["uncertainty"] = json_of(assessment.grid.errors);
  json["length"] = assessment.grid.length;
  json["folds"] = assessment.grid.folds > 0;
  json["envelope_shares"] = json_of_named(assessment.shares);
  for (const SensorNeed& sensor : assessment.sensors) {
    json["sensors"][sensor.name] = {{"lowest", sensor.readings.low},
                                    {"highest", sensor.readings.high},
                                    {"mass_flow_share", sensor.shares[0]},
                                    {"gas_fraction_share", sensor.shares[1]}};
  }
  for (const ClosureError& error : assessment.closures) {
    json["closure_errors"][error.slip] = {{"mass_flow_relative", json_of(error.mass_flow)},
                                          {"gas_fraction", json_of(error.gas_fraction)},
                                          {"unsolved_share", error.unsolved_share}};
  }
  return json;
}

Json json_of(const Model& model) {
  Json json{
      {"name", model.name},      {"kind", name_of(model.kind)}, {"equation", model.equation},
      {"source", model.source},  {"inputs", model.inputs},      {"constants", Json::object()},
      {"range", Json::object()}, {"notes", model.notes},        {"batched", model.vectorised}};
  if (model.flow_error > 0) json["flow_error"] = model.flow_error;
  if (model.gas_fraction_error > 0) json["gas_fraction_error"] = model.gas_fraction_error;
  if (model.meter != Meter::none) json["meter"] = name_of(model.meter);
  for (const Key& key : model.constants) json["constants"][std::string(key.name)] = key.fallback;
  for (const auto& [quantity, range] : model.validity)
    json["range"][std::string(quantity)] = {range.low, range.high};
  for (const Proviso& proviso : model.provisos) {
    Json& entry = json["provisos"].emplace_back();
    entry["range"][std::string(proviso.limit.quantity)] = {proviso.limit.range.low,
                                                           proviso.limit.range.high};
    for (const auto& [quantity, range] : proviso.where)
      entry["where"][std::string(quantity)] = {range.low, range.high};
  }
  return json;
}

Json json_of(const Evaluation& evaluation) { return json_of_named(evaluation.outputs); }

Json json_of(const EngineUse& use) { return {{"batch", use.batch}, {"cvode", use.cvode}}; }

Json json_counts(std::span<const std::string_view> names, std::span<const std::size_t> counts) {
  Json json = Json::object();
  for (std::size_t i = 0; i < names.size(); ++i) json[std::string(names[i])] = counts[i];
  return json;
}

}  // namespace dptrain
