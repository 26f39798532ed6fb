// Makes a first case for a duty, in one of the standard layouts.

#include <fmt/format.h>

#include "jobs/jobs.hpp"
#include "solver/design/performance.hpp"

namespace dptrain {
namespace {

double rounded(double value) { return parse_number(fmt::format("{:.3g}", value)); }
std::string millimetres(double length) { return fmt::format("{:g} mm", rounded(1000 * length)); }
Json length_range(double low, double high) {
  return Json::array({millimetres(low), millimetres(high)});
}

struct Hardware {
  Json train;
  std::array<std::array<const char*, 2>, 2> taps;
  Json vary;
};

/// A valve that takes `loss_coefficient` velocity heads.
double kv_of(double bore, double loss_coefficient) {
  return rounded(3600 * circle_area(bore) * sqrt(200 / loss_coefficient));
}

Json valve(double bore, double kv) {
  return {{"type", "valve"}, {"name", "valve"}, {"diameter", millimetres(bore)}, {"kv", kv}};
}

Json venturi(const char* name, double bore) {
  return {{"type", "venturi"},
          {"name", name},
          {"diameter", millimetres(bore)},
          {"throat_diameter", millimetres(0.55 * bore)}};
}

/// The proportions are those of Nagabathula's rig.
Hardware dpde(double bore) {
  const auto mixer = [&](const char* name) {
    return Json{{"type", "static_mixer"},           {"name", name},
                {"diameter", millimetres(bore)},    {"crimps", 4},
                {"pitch", millimetres(2.2 * bore)}, {"area_ratio", 0.4}};
  };
  const double kv = kv_of(bore, 10);
  return {{mixer("upstream"), valve(bore, kv), mixer("downstream")},
          {{{"upstream.inlet", "upstream.outlet"}, {"downstream.inlet", "downstream.outlet"}}},
          {{"valve.kv", {rounded(0.25 * kv), rounded(10 * kv)}},
           {"upstream.crimps", {3, 10}},
           {"downstream.crimps", {3, 10}}}};
}

/// And these are Davis and Wang's.
Hardware contraction_pipe(double bore) {
  const double pipe = bore / 1.5;
  return {{{{"type", "nozzle"},
            {"name", "nozzle"},
            {"inlet_diameter", millimetres(bore)},
            {"outlet_diameter", millimetres(pipe)},
            {"length", millimetres(0.8 * bore)}},
           {{"type", "pipe"},
            {"name", "pipe"},
            {"diameter", millimetres(pipe)},
            {"length", millimetres(108 * pipe)}}},
          {{{"nozzle.inlet", "nozzle.outlet"}, {"pipe.inlet", "pipe.outlet"}}},
          {{"nozzle.outlet_diameter+pipe.diameter", length_range(0.45 * bore, 0.85 * bore)},
           {"pipe.length", length_range(20 * pipe, 400 * pipe)}}};
}

Hardware venturi_pair(double bore) {
  const double kv = kv_of(bore, 20);
  const Json throats = length_range(0.4 * bore, 0.75 * bore);
  return {{venturi("first", bore), valve(bore, kv), venturi("second", bore)},
          {{{"first.inlet", "first.throat"}, {"second.inlet", "second.throat"}}},
          {{"valve.kv", {rounded(0.25 * kv), rounded(10 * kv)}},
           {"first.throat_diameter", throats},
           {"second.throat_diameter", throats}}};
}

Hardware cone_venturi(double bore) {
  return {{{{"type", "v_cone"}, {"name", "cone"}, {"diameter", millimetres(bore)}, {"beta", 0.55}},
           venturi("venturi", bore)},
          {{{"cone.inlet", "cone.throat"}, {"venturi.inlet", "venturi.throat"}}},
          {{"cone.beta", {0.45, 0.75}},
           {"venturi.throat_diameter", length_range(0.4 * bore, 0.75 * bore)}}};
}

struct Layout {
  std::string_view name;
  std::string_view title;
  Hardware (*make)(double bore);
};

constexpr std::array<Layout, 4> layouts{
    {{"dpde", "Mixer, valve and mixer", dpde},
     {"contraction_pipe", "Contraction and pipe", contraction_pipe},
     {"venturi_pair", "Two Venturis and a valve", venturi_pair},
     {"cone_venturi", "Cone and Venturi", cone_venturi}}};

Json stated(const std::string& text) {
  return std::isnan(parse_number(text)) ? Json(as_utf8(text)) : Json(parse_number(text));
}

Json fluid(const std::string& text) {
  return text.starts_with('{') ? parse_document(text, "the fluid").json : Json(as_utf8(text));
}

}  // namespace

std::vector<std::string> layout_names() { return names_of(layouts); }

Json starting_case(const Duty& duty) {
  const Layout& layout = require_named(layouts, duty.layout, "", "layout");
  if (duty.mass_flow.size() != 2 || duty.gas_fraction.size() != 2)
    throw InputError("",
                     "the mass flow and the gas fraction each need a lowest and a highest value");
  const auto middle = [](const std::vector<std::string>& ends, std::string_view name,
                         const std::string& flag) {
    const Key& key = *find_named(condition_keys(), name);
    return 0.5 * (parse_quantity(ends[0], key, flag) + parse_quantity(ends[1], key, flag));
  };
  const double pressure = parse_quantity(duty.pressure, condition_keys().front(), "--pressure");
  const Unit flow_unit =
      parse_unit(split_quantity(duty.mass_flow[1]).second, Dimension::mass_flow, "--mass-flow");
  const double flow = middle(duty.mass_flow, "mass_flow", "--mass-flow");
  if (flow == 0) throw InputError("--mass-flow", "must reach above 0");
  const auto case_at = [&](double bore) {
    const Hardware hardware = layout.make(bore);
    Json json{
        {"format", case_format},
        {"name", layout.title},
        {"fluids", {{"gas", fluid(duty.gas)}, {"liquid", fluid(duty.liquid)}}},
        {"model", "recommended"},
        {"inlet",
         {{"pressure", stated(duty.pressure)},
          {"temperature", stated(duty.temperature)},
          {"mass_flow", fmt::format("{:g} {}", rounded(flow_unit.from_si(flow)), flow_unit.symbol)},
          {"gas_fraction", rounded(middle(duty.gas_fraction, "gas_fraction", "--gas-fraction"))}}},
        {"train", hardware.train}};
    for (const auto& [from, to] : hardware.taps) {
      json["sensors"].push_back({{"name", fmt::format("dp{}", json["sensors"].size() + 1)},
                                 {"from", from},
                                 {"to", to},
                                 {"uncertainty", stated(duty.uncertainty)}});
    }
    json["envelope"] = {
        {"mass_flow", Json::array({stated(duty.mass_flow[0]), stated(duty.mass_flow[1])})},
        {"gas_fraction",
         Json::array({stated(duty.gas_fraction[0]), stated(duty.gas_fraction[1])})}};
    json["sizing"] = {
        {"vary", hardware.vary},
        {"limits",
         {{"pressure_loss",
           stated(duty.pressure_loss.empty() ? fmt::format("{:g} kPa", rounded(pressure / 4000))
                                             : duty.pressure_loss)}}},
        {"minimize", "gas_fraction_sd"}};
    return json;
  };
  // The narrowest bore that keeps within the loss and well short of choking.
  Interval bores{1e-4, 5};
  bool found = false;
  while (bores.high > 1.005 * bores.low) {
    const double bore = sqrt(bores.low * bores.high);
    const Case c = read_case({case_at(bore), "the duty"}).value;
    const Survey grid = survey(c, 3);
    const bool fits = grid.worst("critical_fraction") < 0.85 &&
                      grid.worst("pressure_loss") < 0.95 * c.sizing.limits.at("pressure_loss");
    (fits ? bores.high : bores.low) = bore;
    found = found || fits;
  }
  if (!found) throw NoAnswer("no bore up to 5 m passes this duty within its pressure loss");
  return case_at(bores.high);
}

}  // namespace dptrain
