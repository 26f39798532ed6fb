// Reads a case's fluids, boundaries, models and sensors, and puts the whole case together.

#include "cases/case_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cases/error_sections.hpp"
#include "cases/examples.hpp"
#include "cases/property_table.hpp"
#include "cases/text.hpp"
#include "cases/units.hpp"
#include "closure/catalogue.hpp"
#include "closure/fluids/named_gases.hpp"
#include "solver/flow/stream.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_sensors = 1000;

const std::vector<std::string>& sections() {
  static const std::vector<std::string> keys{
      "$schema",     "format",   "name",    "description", "fluids",      "model",
      "inlet",       "outlet",   "train",   "sensors",     "envelope",    "map",
      "uncertainty", "unknowns", "methods", "sizing",      "model_error", "calibration"};
  return keys;
}

FluidSpec read_fluid(const Field& field, Kind kind) {
  const auto named = [&](const Field& name) {
    return std::string(choose(kind, name.text(), name.place()).model->name);
  };
  if (field.json().is_string()) return {named(field), {}};
  FluidSpec fluid{{},
                  field.values(kind == Kind::gas ? gas_keys() : liquid_keys(), {"name", "table"})};
  if (field.has("composition")) fluid.name = mixture_name;
  if (field.has("specific_gravity")) fluid.name = "natural_gas";
  if (field.has("api_gravity")) fluid.name = field.has("water_cut") ? "oil_water" : "oil";
  if (field.has("name")) fluid.name = named(field["name"]);
  if (field.has("table")) {
    if (!fluid.name.empty()) field.refuse("give a table or another fluid, and not both");
    fluid.name = table_name;
    if (kind == Kind::gas) fluid.gas_table = read_gas_table(field["table"]);
    if (kind == Kind::liquid) fluid.liquid_table = read_liquid_table(field["table"]);
  }
  if (fluid.is_absent()) field.refuse("give a name or its properties, or leave it out");
  return fluid;
}

void read_boundary(const Field& root, Boundary& boundary) {
  const Values inlet = root["inlet"].values(condition_keys());
  for (std::size_t i = 0; i < condition_keys().size(); ++i) {
    boundary[static_cast<Condition>(i)] =
        value_or(inlet, condition_keys()[i].name, condition_keys()[i].fallback);
  }
  root.if_present("outlet", [&](const Field& outlet) {
    boundary[Condition::outlet_pressure] =
        value_or(outlet.values({condition_keys().front()}), "pressure");
  });
  const double quality = implied_quality(root.json());
  const std::vector<Condition> stated = boundary.flow_conditions();
  if (std::isnan(quality) || std::ranges::any_of(stated, is_composition)) return;
  const std::size_t wanted = boundary.has_both_pressures() ? 0 : 1;
  if (stated.size() == wanted) boundary[Condition::quality] = quality;
  if (stated.size() == wanted || stated.size() == 2) return;
  root["inlet"].refuse(wanted == 0
                           ? "both pressures fix the flow of a single phase; remove the "
                             "flow or a pressure, or add the other phase to fluids"
                           : "needs one flow, such as mass_flow, or an outlet pressure too");
}

Sensor read_sensor(const Field& item) {
  Sensor sensor;
  sensor.name = read_name(item["name"]);
  const Field field = item.renamed(sensor.name);
  sensor.values = field.values(sensor_keys(), {"name", "from", "to", "at", "uncertainty", "noise"});
  if (field.has("at") == (field.has("from") || field.has("to")))
    field.refuse(R"(give "from" and "to" for a differential, or "at" for an absolute sensor)");
  sensor.from = field[field.has("at") ? "at" : "from"].text();
  if (!field.has("at")) sensor.to = field["to"].text();
  if (!field.has("at") && sensor.to.empty()) field["to"].refuse("must name a tap");
  const auto read_error = [&](const char* key, Uncertainty& error) {
    field.if_present(key, [&](const Field& stated) {
      error = read_uncertainty(stated, Dimension::pressure_difference);
      if (error.of_range > 0 && !field.has("range"))
        stated.refuse(R"(%FS needs the sensor's "range")");
    });
  };
  read_error("uncertainty", sensor.uncertainty);
  read_error("noise", sensor.noise);
  return sensor;
}

void read_sensors(const Field& field, Case& c) {
  if (field.json().size() > most_sensors)
    field.refuse(fmt::format("there are more than {} sensors", most_sensors));
  static const std::set<std::string> outputs{"status", "flags", "density", "pressure_loss", "mach"};
  for (const Field& item : field.items()) {
    item.attempt([&] {
      const Sensor sensor = read_sensor(item);
      if (find_named(c.sensors, sensor.name) != nullptr)
        item.refuse(fmt::format("another sensor is already called {}", quote(sensor.name)));
      if (outputs.contains(folded(sensor.name)) ||
          find_named(condition_keys(), sensor.name) != nullptr) {
        item.refuse(
            fmt::format("{} is the name of a result; give the sensor another", quote(sensor.name)));
      }
      c.sensors.push_back(sensor);
    });
  }
}

/// The model with the constants that `field` states. Any other key must be one of `others`.
Choice with_constants(Choice choice, const Field& field, std::vector<std::string> others = {}) {
  for (const auto& [name, value] : field.values(choice.model->constants, std::move(others)))
    choice.constants.at(constant_index(*choice.model, name, {})) = value;
  return choice;
}

void read_methods(const Field& field, Case& c) {
  for (const Field& member : field.members()) {
    member.attempt([&] {
      const Choice method =
          with_constants(choose(Kind::method, member.key(), member.place()), member);
      c.methods[static_cast<std::size_t>(method.model->index)] = method;
    });
  }
}

/// A gas given by its density keeps its molar mass when a map or a table changes the pressure.
void fix_molar_mass(Case& c, const Rig& rig) {
  if (!c.gas.values.contains("density") || !c.boundary.has(Condition::pressure)) return;
  c.gas.values["molar_mass"] =
      molar_gas_constant /
      rig.gas.gas_constant(c.boundary[Condition::pressure], c.boundary[Condition::temperature]);
  c.gas.values.erase("density");
  c.gas.values.try_emplace("compressibility", 1);  // The true Z is now in the molar mass.
}

}  // namespace

void check_format(const Field& field) {
  if (field.json() == case_format || field.json() == std::to_string(case_format)) return;
  const bool newer = field.json().is_number() && field.json() > case_format;
  field.refuse(
      newer ? fmt::format("format {} is newer than this dptrain, which reads format {}; upgrade it",
                          field.json().dump(), case_format)
            : fmt::format("must be {}", case_format));
}

bool is_section(std::string_view key) {
  return std::ranges::find(sections(), key) != sections().end();
}

double implied_quality(const Json& root) {
  if (!root.contains("fluids")) return not_a_number;
  const bool has_gas = root["fluids"].contains("gas");
  if (has_gas == root["fluids"].contains("liquid")) return not_a_number;
  return has_gas ? 1 : 0;
}

std::string read_name(const Field& field) {
  const std::string name = field.text();
  const auto unfit = [](char c) {
    return static_cast<unsigned char>(c) < ' ' ||
           std::string_view(".+*=/").find(c) != std::string_view::npos;
  };
  if (name.empty() || name.size() > 100 || std::ranges::any_of(name, unfit)) {
    field.refuse("a name has 1 to 100 characters, and none of . + * = /");
  }
  // These two became sections after cases could use them as names.
  const bool is_later = same_name(name, "model_error") || same_name(name, "calibration");
  if ((is_section(folded(name)) && !is_later) || same_name(name, "gas") ||
      same_name(name, "liquid"))
    field.refuse(fmt::format("{} is a section of the case; choose another name", quote(name)));
  return name;
}

Choice read_choice(const Field& field, Kind kind, Meter meter) {
  if (field.json().is_string()) return choose(kind, field.text(), field.place(), meter);
  std::string name;
  if (kind == Kind::slip && field.has("ratio")) name = "fixed";
  if (kind == Kind::phase_change && field.has("degree")) name = "equilibrium";
  if (name.empty() || field.has("name")) name = field["name"].text();
  return with_constants(choose(kind, name, field.place(), meter), field, {"name"});
}

Json spelt_out_model(const Json& model) {
  const Json& name = model.contains("name") ? model["name"] : model;
  if (!name.is_string() || !same_name(name.get<std::string>(), "recommended")) return model;
  Json closures = Json::object();
  for (const auto& [kind, choice] : Case::recommended_model())
    closures[std::string(name_of(kind))] = choice.model->name;
  if (model.is_object()) closures.update(model);
  closures.erase("name");
  return closures;
}

void read_model(const Field& field, Choices& choices) {
  field.json() = spelt_out_model(field.json());
  if (field.json().is_string())
    field.refuse(R"(must be "recommended", or closures by kind, as in {"slip": "homogeneous"})");
  if (field.has("name")) field["name"].refuse(R"(must be "recommended", or left out)");
  std::vector<std::string> kinds;
  kinds.reserve(closure_kinds.size());
  for (const Kind kind : closure_kinds) kinds.emplace_back(name_of(kind));
  field.allow_only(kinds);
  for (const Kind kind : closure_kinds) {
    field.if_present(std::string(name_of(kind)),
                     [&](const Field& choice) { choices[kind] = read_choice(choice, kind); });
  }
}

Uncertainty read_uncertainty(const Field& field, Dimension dimension) {
  Uncertainty total;
  for (const Field& part : field.items(true)) {
    const std::string text = part.json().is_string() ? part.text() : "";
    const auto [number, symbol] = split_quantity(text);
    const bool of_range = std::ranges::any_of(
        std::array{"%FS", "% FS", "%span", "% span", "% of span"},
        [written = symbol](std::string_view name) { return same_name(written, name); });
    if (symbol == "%" || of_range) {
      if (!(number >= 0 && number <= 100)) part.refuse("must be from 0 to 100 %");
      double& share = of_range ? total.of_range : total.of_reading;
      share = std::hypot(share, number / 100);
    } else {
      total.absolute = std::hypot(
          total.absolute,
          part.quantity({.name = "uncertainty", .dimension = dimension, .allowed = non_negative}));
    }
  }
  return total;
}

CaseFile read_case(Document document) {
  embed_tables(document);
  CaseFile file{std::move(document), {}, {}};
  file.resolved = file.document.json;
  Case& c = file.value;
  Reading reading(file.document);
  const Field root(file.resolved, reading);
  root.if_present("format", check_format);
  reading.conclude();

  root.allow_only(sections());
  root.if_present("name", [&](const Field& name) { c.name = name.text(); });
  root.if_present("model", [&](const Field& model) { read_model(model, c.model); });
  c.names_model = root.has("model");
  root.if_present("methods", [&](const Field& methods) { read_methods(methods, c); });
  root.if_present("sensors", [&](const Field& sensors) { read_sensors(sensors, c); });
  const bool has_fluids = root.attempt([&] {
    root["fluids"].allow_only({"gas", "liquid"});
    const Field fluids = root["fluids"];
    if (!fluids.has("gas") && !fluids.has("liquid")) fluids.refuse("needs a gas, a liquid or both");
    fluids.if_present("gas", [&](const Field& gas) { c.gas = read_fluid(gas, Kind::gas); });
    if (fluids.has("liquid")) c.liquid = read_fluid(fluids["liquid"], Kind::liquid);
  });
  const bool has_flow = root.attempt([&] { read_boundary(root, c.boundary); }) &&
                        root.attempt([&] { c.boundary.check(); });
  const bool has_train = root.attempt([&] { c.train = read_train(root["train"]); });
  if (has_train) {
    root.attempt([&] {
      // Faulty fluids have been reported; any others will do to check the hardware.
      Case checked = c;
      if (!has_fluids) checked.gas = {"air", {}};
      if (!has_fluids) checked.liquid = {"water", {}};
      if (!has_fluids) checked.model.erase(Kind::phase_change);
      const Rig rig(checked);
      if (!has_fluids || !has_flow) return;
      if (c.boundary.has(Condition::pressure) && !c.boundary.has_both_pressures())
        Inlet(rig).stream(c.boundary);
      fix_molar_mass(c, rig);
    });
  }
  if (has_train ||
      !(root.has("map") || root.has("sizing") || root.has("unknowns") || root.has("uncertainty")))
    read_study(root, c);
  root.if_present("model_error",
                  [&](const Field& error) { c.model_error = read_model_error(error); });
  root.if_present("calibration",
                  [&](const Field& record) { c.calibration = read_calibration(record, c); });
  reading.conclude();

  file.resolved["format"] = case_format;
  file.resolved["inlet"]["temperature"] =
      file.resolved["inlet"].value("temperature", Json(c.boundary[Condition::temperature]));
  for (const auto& [kind, choice] : c.model)
    file.resolved["model"].emplace(std::string(name_of(kind)), choice.model->name);
  return file;
}

CaseFile load_case(const std::string& path, const std::vector<std::string>& settings) {
  constexpr std::string_view prefix = "example:";
  Document document =
      path.starts_with(prefix)
          ? parse_document(
                std::string(
                    require_named(examples(), path.substr(prefix.size()), "", "example").text),
                path)
          : parse_document(open_input(path), path);
  apply_settings(document, settings);
  return read_case(std::move(document));
}

}  // namespace dptrain
