#include "jobs/design_basis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cases/text.hpp"
#include "jobs/written_units.hpp"
#include "solver/design/forecast.hpp"
#include "solver/flow/stream.hpp"
#include "solver/run/second_opinion.hpp"

namespace dptrain {
namespace {

/// The default limit on the loss, as a share of the pressure.
constexpr double spare_pressure = 0.25;

Json stated(const std::string& text) {
  return std::isnan(parse_number(text)) ? Json(as_utf8(text)) : Json(parse_number(text));
}

Json fluid(const std::string& text) {
  return text.starts_with('{') ? parse_document(text, "the fluid").json : Json(as_utf8(text));
}

/// One term, or a list of those between commas.
Json stated_error(const std::string& text, Dimension dimension, const std::string& flag) {
  Json terms = Json::array();
  for (const std::string& term : split(text, ',')) {
    if (text.find(',') != std::string::npos && !std::isnan(parse_number(term)))
      throw InputError(flag, "write a decimal point, and a unit on each term between commas");
    terms.push_back(stated(term));
  }
  if (terms.size() == 1) terms = Json(terms.front());
  uncertainty_of(terms, dimension, flag);
  return terms;
}

/// A flag that gives one axis of the envelope, as whichever of these its unit measures.
struct AxisFlag {
  std::vector<std::string> ends;
  std::string name;
  std::vector<Condition> kinds;
};

void add_axis(const AxisFlag& flag, Json& base) {
  const std::vector<std::string>& ends = flag.ends;
  const std::string_view symbol = split_quantity(ends[1]).second;
  const auto found = std::ranges::find_if(flag.kinds, [&](Condition kind) {
    return find_unit(symbol, key_of(kind).dimension).has_value();
  });
  const Key& key = key_of(found == flag.kinds.end() ? flag.kinds.back() : *found);
  const Interval range{parse_quantity(ends[0], key, flag.name),
                       parse_quantity(ends[1], key, flag.name)};
  if (range.width() < 0) throw InputError(flag.name, "give the lowest first, and then the highest");
  const double middle = 0.5 * (range.low + range.high);
  const std::string name(key.name);
  base["envelope"][name] = Json::array({stated(ends[0]), stated(ends[1])});
  base["inlet"][name] = rounded(middle);
  if (key.dimension == Dimension::none) return;
  if (middle == 0) throw InputError(flag.name, "must reach above 0");
  const Unit unit = parse_unit(symbol, key.dimension, flag.name);
  base["inlet"][name] = fmt::format("{:g} {}", rounded(unit.from_si(middle)), unit.symbol);
}

/// Restates a gas flow that is given by its volume in the line as a mass flow.
void restate_by_mass(AxisFlag& flag, DesignBasis basis) {
  basis.base.erase("envelope");
  basis.base["inlet"] = {{"pressure", basis.base["inlet"]["pressure"]},
                         {"temperature", basis.base["inlet"]["temperature"]},
                         {"mass_flow", "1 kg/s"},
                         {"quality", 0.5}};
  const Case c = plain_case(basis).value;
  const Rig rig(c);
  const double density = Inlet(rig).stream(c.boundary).gas_density;
  for (std::string& end : flag.ends)
    end = fmt::format(
        "{:.5g} kg/h",
        3600 * density * parse_quantity(end, key_of(Condition::liquid_volume_flow), flag.name));
}

void add_envelope(const Duty& duty, DesignBasis& basis) {
  using enum Condition;
  std::vector<AxisFlag> flags{
      {duty.mass_flow, "--mass-flow", {mass_flow}},
      {duty.liquid_flow, "--liquid-flow", {liquid_mass_flow, liquid_volume_flow}},
      {duty.gas_flow, "--gas-flow", {gas_mass_flow, gas_standard_volume_flow}}};
  std::erase_if(flags, [](const AxisFlag& flag) { return flag.ends.empty(); });
  if (flags.empty())
    throw InputError("",
                     "give the flow: --liquid-flow and --gas-flow, or one of those or --mass-flow "
                     "with --gas-fraction");
  if (flags.size() > 1 && !duty.mass_flow.empty())
    throw InputError(flags[1].name, "cannot go with --mass-flow");
  if (duty.gas_fraction != Duty().gas_fraction) refuse_gas_fraction(duty);
  if (flags.size() == 1) flags.push_back({duty.gas_fraction, "--gas-fraction", {gas_fraction}});
  for (AxisFlag& flag : flags) {
    if (flag.ends.size() != 2) throw InputError(flag.name, "needs a lowest and a highest value");
    if (const std::string_view symbol = split_quantity(flag.ends[1]).second;
        flag.name == "--gas-flow" && !symbol.empty() && find_unit(symbol, Dimension::volume_flow)) {
      restate_by_mass(flag, basis);
      basis.notes.push_back(
          fmt::format("--gas-flow is taken as a volume in the line, so it is {} to {}; for a "
                      "standard volume, write Sm3 or scf",
                      flag.ends[0], flag.ends[1]));
    }
    add_axis(flag, basis.base);
  }
}

void add_default_loss(double pressure, Json& base) {
  base["sizing"]["limits"].emplace(
      "pressure_loss", fmt::format("{:g} kPa", rounded(spare_pressure * pressure / 1000)));
}

}  // namespace

double rounded(double value, int figures) {
  return parse_number(fmt::format("{:.{}g}", value, figures));
}

Uncertainty uncertainty_of(Json error, Dimension dimension, const std::string& place) {
  Document document{std::move(error), place};
  Reading reading(document);
  return read_uncertainty(Field(document.json, reading).renamed(place), dimension);
}

void refuse_gas_fraction(const Duty& duty) {
  if (!duty.liquid_flow.empty() && !duty.gas_flow.empty())
    throw InputError("--gas-fraction",
                     "follows from --liquid-flow and --gas-flow; leave one of the three out");
}

bool DesignBasis::knows_ratio() const {
  const Json errors = base.value("uncertainty", Json::object());
  return std::ranges::any_of(errors.items(), [](const auto& item) {
    const std::string& name = item.key();
    const Key* key = find_named(condition_keys(), name.substr(name.rfind('.') + 1));
    return key != nullptr && is_composition(static_cast<Condition>(key - condition_keys().data()));
  });
}

CaseFile plain_case(const DesignBasis& basis) {
  Json json = basis.base;
  json.erase("uncertainty");
  json["train"] = {{{"type", "pipe"}, {"diameter", "1 m"}, {"length", "1 m"}}};
  return read_case({std::move(json), "the duty"});
}

DesignBasis with_known_ratio(DesignBasis basis, const Json& uncertainty) {
  const Case c = plain_case(basis).value;
  const Rig rig(c);
  const double ratio =
      conditions_of(rig, Inlet(rig).stream(c.boundary))[Condition::lockhart_martinelli];
  // The case must state what it is uncertain about. It takes the place of the liquid's flow, or of
  // the gas fraction.
  Json& inlet = basis.base["inlet"];
  const std::vector<Condition> flows = c.boundary.flow_conditions();
  inlet.erase(std::string(key_of(flows.back()).name));
  inlet["lockhart_martinelli"] = rounded(ratio);
  basis.base["uncertainty"]["lockhart_martinelli"] = uncertainty;
  return basis;
}

DesignBasis basis_of(const Duty& duty) {
  constexpr Dimension differential = Dimension::pressure_difference;
  DesignBasis basis{
      {{"fluids", {{"gas", fluid(duty.gas)}, {"liquid", fluid(duty.liquid)}}},
       {"model", "recommended"},
       {"inlet", {{"pressure", stated(duty.pressure)}, {"temperature", stated(duty.temperature)}}}},
      {{"uncertainty", stated_error(duty.uncertainty, differential, "--uncertainty")}}};
  if (!uncertainty_of(basis.transmitter["uncertainty"], differential).stated())
    throw InputError("--uncertainty", "must be above 0");
  const double pressure = parse_quantity(duty.pressure, key_of(Condition::pressure), "--pressure");
  if (!duty.noise.empty())
    basis.transmitter["noise"] = stated_error(duty.noise, differential, "--noise");
  if (!duty.line.empty()) basis.line = parse_line(duty.line, "--line");
  add_envelope(duty, basis);
  if (!duty.pressure_loss.empty()) {
    parse_quantity(duty.pressure_loss, limit_keys().front(), "--pressure-loss");
    basis.base["sizing"]["limits"]["pressure_loss"] = stated(duty.pressure_loss);
  }
  add_default_loss(pressure, basis.base);
  Json& sizing = basis.base["sizing"];
  if (!duty.accuracy.empty() && duty.accuracy.size() != 2)
    throw InputError("--accuracy", "needs a value for the liquid and one for the gas");
  for (std::size_t i = 0; i < duty.accuracy.size(); ++i) {
    parse_quantity(duty.accuracy[i], target_keys()[i], "--accuracy");
    sizing["target"][std::string(target_keys()[i].name)] = stated(duty.accuracy[i]);
  }
  if (!duty.calibration.empty())
    sizing["calibration"] =
        stage_names.at(static_cast<std::size_t>(stage_named(duty.calibration, "--calibration")));
  if (duty.known_ratio.empty()) return basis;
  if (split_quantity(duty.known_ratio).second != "%")
    throw InputError("--known-ratio", R"(is a share of the ratio, as in "5 %")");
  return with_known_ratio(std::move(basis),
                          stated_error(duty.known_ratio, Dimension::none, "--known-ratio"));
}

DesignBasis basis_of(const CaseFile& file) {
  const Json& json = file.document.json;
  const Case& c = file.value;
  DesignBasis basis{{{"model", "recommended"}},
                    Json::object(),
                    line_with_bore(Rig(c).elements.front().inlet_diameter)};
  for (const char* section : {"fluids", "inlet", "outlet", "envelope", "sizing"}) {
    if (json.contains(section)) basis.base[section] = json[section];
  }
  if (c.changes_phase())
    basis.base["model"] = {{"name", "recommended"},
                           {"phase_change", json["model"]["phase_change"]}};
  if (c.liquid.name.empty())
    basis.base["fluids"]["liquid"].emplace("surface_tension", assumed_surface_tension);
  add_default_loss(
      std::fmax(c.boundary[Condition::pressure], c.boundary[Condition::outlet_pressure]),
      basis.base);
  basis.base["sizing"].erase("vary");
  const Json errors = json.value("uncertainty", Json::object());
  for (const auto& item : errors.items()) {
    const std::string owner = Parameter(c, item.key()).targets().front();
    if (owner.starts_with("gas.") || owner.starts_with("liquid.") || owner.starts_with("inlet."))
      basis.base["uncertainty"][item.key()] = item.value();
  }
  const auto first = std::ranges::find_if(
      c.sensors, [](const Sensor& s) { return !s.is_absolute() && s.states_error(); });
  for (const char* key : {"uncertainty", "noise"}) {
    const Json& sensor = json["sensors"][first == c.sensors.end() ? 0 : first - c.sensors.begin()];
    if (sensor.contains(key)) basis.transmitter[key] = sensor[key];
  }
  return basis;
}

Display display_for(const CaseFile& file, Display display) {
  adopt_duty_units(display, file);
  display.chosen[Dimension::standard_volume_flow] =
      with_volume_units(display, file).chosen.at(Dimension::standard_volume_flow);
  const auto pressure = display.chosen.find(Dimension::pressure);
  const bool is_psi =
      pressure != display.chosen.end() && pressure->second.symbol.starts_with("psi");
  adopt_unit(display, is_psi ? "psi" : "mbar", Dimension::pressure_difference);
  adopt_unit(display, "mm", Dimension::length);
  const Case& c = file.value;
  return display.for_flow(c.envelope.empty() ? c.boundary[Condition::mass_flow]
                                             : envelope_extremes(c)[0].high);
}

}  // namespace dptrain
