#include "solver/run/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "closure/friction/friction.hpp"
#include "closure/meters/correlation.hpp"
#include "closure/patterns/pattern.hpp"
#include "closure/slip/slip.hpp"
#include "solver/flow/recovery.hpp"
#include "solver/run/fluid_warnings.hpp"

namespace dptrain {
namespace {

// ISO 5167 gives its expansibilities down to this ratio of the throat's pressure to the inlet's.
constexpr double least_iso_pressure_ratio = 0.75;

void check_closures(const Element& element, const Mixture<double>& m, WarningList& list) {
  if (m.mass_flux < sqrt(tiny)) return;
  const bool has_friction = element.uses_friction_closure();
  const Values quantities = quantities_of(m);
  const Closures& closures = element.closures;
  const auto check_result = [&](const Choice& closure, const char* name, double value) {
    list.add(impossibilities(*closure.model, {{name, value}}), element.name);
  };
  if (has_friction) {
    list.add(excursions(*closures.wall.model, quantities), element.name);
    check_result(closures.wall, "darcy_friction",
                 darcy_friction(closures.wall, quantities.at("reynolds"),
                                quantities.at("relative_roughness")));
    check_result(closures.friction, "pressure_gradient", friction_gradient(closures.friction, m));
  }
  if (m.quality == 0 || m.quality == 1) return;
  const Pattern pattern = flow_pattern(m);
  const auto check = [&](const Model& model) {
    list.add(excursions(model, quantities), element.name);
    if (!model.mixed_flow || !is_separated(pattern)) return;
    list.add(
        {"pattern", fmt::format("{}: the flow pattern is {}, but the {} {} assumes mixed flow",
                                element.name, name_of(pattern), model.name, name_of(model.kind))});
  };
  check_result(closures.slip, "slip_ratio", slip_ratio(closures.slip, m));
  if (!element.correlated) check(*closures.slip.model);
  if (has_friction) check(*closures.friction.model);
}

/// Each meter has ranges of its own, so one meter's warning does not stand for another's.
void add_for_meter(const Element& element, std::vector<Excursion> warnings, WarningList& list) {
  for (Excursion& warning : warnings) warning.subject += " in " + element.name;
  list.add(warnings, element.name);
}

/// The range of the standard's discharge coefficient, wherever that coefficient is in use.
void check_discharge(const Element& element, const Mixture<double>& m, WarningList& list) {
  if (m.mass_flux == 0 || element.validity.empty()) return;
  Values quantities = quantities_of(m);
  quantities["beta"] = element.beta;
  quantities["bore"] = element.beta * element.inlet_diameter;
  if (element.correlated) {
    const MeterResponse<double> response =
        meter_response(element.correlated->correlation,
                       MeterFlow<double>{m.quality, m.gas_density / m.liquid_density,
                                         m.gas_froude(), element.beta});
    // A plate's coefficient sets its permanent loss even if the correlation brings another.
    const bool is_plate = std::holds_alternative<OrificePlate>(element.correlated->law);
    if (response.has_discharge && !is_plate) return;
    if (response.gas_reynolds && is_plate)
      quantities["reynolds"] = m.mass_flux * m.quality * m.diameter / m.gas_viscosity;
  }
  add_for_meter(element, excursions(element.standard, element.validity, quantities), list);
}

void check_correlation(const Case& c, const Element& element, const Mixture<double>& m,
                       const March& march, std::size_t tap, WarningList& list) {
  if (m.mass_flux == 0 || !element.correlated) return;
  const auto used = std::ranges::find(march.meters, march.taps[tap].element,
                                      [](const auto& meter) { return meter.first; });
  if (used == march.meters.end()) return;
  const MeterFlow<double>& flow = used->second;
  Values own = quantities_of(flow);
  own.merge(quantities_of(m));
  const Choice& correlation = element.correlated->correlation;
  const Model& model = *correlation.model;
  add_for_meter(element, excursions(model, own), list);
  // A mixer's correlation that has no answer was evaluated nowhere, and the status says so.
  if (!std::isnan(flow.density_ratio))
    add_for_meter(element, impossibilities(correlation, flow), list);
  if (element.has_throat() && m.quality > 0 && tap + 1 < march.taps.size()) {
    const double ratio = (march.stream.pressure - march.taps[tap + 1].station.drop) / m.pressure;
    const char* const owner = meter_response(correlation, flow).expands
                                  ? "ISO 5167's expansibility"
                                  : "a correlation that takes no expansibility";
    add_for_meter(element,
                  excursions(owner, {{"pressure_ratio", {least_iso_pressure_ratio, infinity}}},
                             {{"pressure_ratio", ratio}}),
                  list);
  }
  const double lowest =
      march.stream.pressure - march.taps[std::min(tap + 1, march.taps.size() - 1)].station.drop;
  if (lowest < march.stream.release.boiling.onset)
    list.add(
        {element.name + " boils",
         element.name + ": the liquid boils inside it, which its correlation knows nothing of"});
  if (model.meter != c.train[march.taps[tap].element].type->meter) {
    list.add({element.name + " meter",
              fmt::format("{}: the {} correlation was made for another kind of meter ({})",
                          element.name, model.name, name_of(model.meter))});
  }
  if (model.name == "iso_11583" && c.liquid.name == "water" && correlation.constants[0] == 1) {
    list.add(
        {"iso water",
         element.name + ": iso_11583 has h = 1, for hydrocarbons; set h to 1.35 for cold water"});
  }
}

/// Where the model of a jet is outside what is known. `tap` is the element's inlet.
void check_jet(const Case& c, const Rig& rig, const March& march, std::size_t tap,
               WarningList& list) {
  // A valve's Y is then about 2 % from the one that the real exponent would give.
  constexpr double most_neglected_swelling = 0.04;
  constexpr double near_boiling = 0.5;  // of the pressure ahead of a jet
  const Sample& inlet = march.taps[tap];
  const Element& element = rig.elements[inlet.element];
  const auto note = [&](const char* subject, const std::string& message) {
    list.add({element.name + subject, fmt::format("{}: {}", element.name, message)});
  };
  if (!march.stream.is_gassy()) return;
  if (element.correlated && c.train[inlet.element].has("xt"))
    note(" xt", "its correlation sets the drop, so xt serves only to find choking");
  if (element.correlated) return;
  const bool chokes = (march.status == Status::choked && march.stop.element == inlet.element) ||
                      std::ranges::any_of(march.choke_losses, [&](const auto& loss) {
                        return loss.first == inlet.element;
                      });
  const std::string_view type = c.train[inlet.element].type->name;
  const double onset = march.stream.release.boiling.onset;
  if (!element.edge && !element.rating &&
      (type == "orifice" || type == "valve" || type == "fitting") &&
      onset > near_boiling * (march.stream.pressure - inlet.station.drop))
    note(
        " jet",
        R"(a fixed jet in which the liquid boils may pass only half of the true flow; set the model's "jet" to "widening")");
  // A case that names no model hears of this in its second opinion.
  if (chokes && c.names_model && !element.edge && type == "orifice")
    note(" jet",
         R"(a fixed jet passes up to 30 % too little when it chokes; set the model's "jet" )"
         R"(to "widening")");
  if (tap + 1 == march.taps.size()) return;
  const Passage<double> passage = passage_at(rig, march.stream, inlet);
  const double pressure = passage.pressure(inlet.station);
  const double ratio = passage.pressure(march.taps[tap + 1].station) / pressure;
  if (std::ranges::count(march.sonic_plates, inlet.element) > 0) {
    note(" jet",
         "the jet is sonic, so the flow hardly answers to the pressure behind it, and that "
         "pressure is only an estimate");
  } else if (element.expansibility == Meter::orifice || element.expansibility == Meter::cone) {
    add_for_meter(element,
                  excursions("ISO 5167's expansibility",
                             {{"pressure_ratio", {least_iso_pressure_ratio, infinity}}},
                             {{"pressure_ratio", ratio}}),
                  list);
  }
  if (!element.rating) return;
  const double ideal = rig.gas.heat_capacity_ratio;
  const double real = passage.isotherm().isentropic_exponent(pressure, ideal);
  const double swelling = passage.mixture(inlet.station).gas_fraction() *
                          std::min(1 - ratio, element.rating->xt) * abs(1 / ideal - 1 / real);
  if (swelling > most_neglected_swelling * element.rating->xt)
    note(" exponent",
         fmt::format("IEC 60534 takes the ideal gas's γ of {:.3g}, but this gas expands with an "
                     "exponent of {:.3g}; the flow may be several per cent out",
                     ideal, real));
}

/// Where the developing slip is known to do badly. `tap` is the element's inlet.
void check_developing(const Case& c, const Rig& rig, const March& march, std::size_t tap,
                      WarningList& list) {
  const std::size_t index = march.taps[tap].element;
  const Element& element = rig.elements[index];
  const Closures& closures = element.closures;
  const Stream<double>& s = march.stream;
  if (closures.drag.model == nullptr || element.correlated || s.mass_flow == 0 || !s.is_gassy() ||
      s.quality == 1)
    return;
  const std::string_view type = c.train[index].type->name;
  if (type == "valve" || type == "fitting" || type == "static_mixer") {
    list.add(
        {"developing in " + std::string(type),
         fmt::format(
             "{}: the developing slip was not made for a {}; on the one measured valve it is three "
             "times as far out as simpson. Use recommended, or give this element a slip of its own",
             element.name, type)});
  }
  // A sensor reads the permanent loss unless it ends at the throat, or starts past the outlet.
  const auto spans_recovery = [&](const Probe& probe) {
    return (probe.from >= tap + 2) != (probe.to.value_or(0) >= tap + 2);
  };
  const Mixture<double> m = passage_at(rig, s, march.taps[tap]).mixture(march.taps[tap].station);
  if (type == "venturi" && std::ranges::any_of(rig.probes, spans_recovery) &&
      wet_gas_share(meter_flow_of(m)) > 0 && !(closures.has_wet_loss && element.sine == 0)) {
    list.add(
        {element.name + " wet loss",
         fmt::format("{}: a sensor reads its permanent loss, which the developing slip puts far "
                     "too low in wet gas; for a level Venturi, recommended and the iso_11583 "
                     "correlation take it from ISO/TR 11583",
                     element.name)});
  }
}

/// Whether the gas has a ratio of heat capacities that is no more than a guess.
bool guesses_ratio(const Case& c, const Stream<double>& s) {
  constexpr Interval like_air{250, 330};  // gas constants, from oxygen's to nitrogen's
  return c.gas.name.empty() && !c.gas.values.contains("heat_capacity_ratio") &&
         !like_air.contains(s.gas_constant);
}

/// What has been assumed of the fluids, at each tap of a march that passed, where it matters.
void check_assumptions(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  // Changes of absolute temperature, as shares: the first moves the gas's density as much, and the
  // second, about 3 K, is where the liquid's heat capacity starts to show.
  constexpr double notable_pipe_cooling = 0.03;
  constexpr double notable_liquid_cooling = 0.01;
  // With less gas the liquid holds the temperature, and with less expansion γ has little to act on.
  constexpr double gassy_quality = 0.1;
  constexpr double expanding_ratio = 0.9;
  // F_F hardly moves the choked flow of a liquid whose vapour pressure is a lower share than this.
  constexpr double near_boiling = 0.25;
  const Stream<double>& s = march.stream;
  const LiquidProperties liquid = rig.liquid.at(s.pressure, s.temperature);
  for (std::size_t i = 1; i < march.taps.size(); ++i) {
    const Element& element = rig.elements[march.taps[i].element];
    const Closures& closures = element.closures;
    const double pressure = s.pressure - march.taps[i].station.drop;
    const double ratio = pressure / (s.pressure - march.taps[i - 1].station.drop);
    const double temperature = march.taps[i].station.temperature;
    const double cooling = abs(temperature / s.temperature - 1);
    if (closures.recommended_thermal && !closures.adiabatic && cooling > notable_pipe_cooling) {
      list.add({"chilled pipe",
                fmt::format("{}: the whole pipe is held at the {:.4g} K that enters it; a real one "
                            "tends to its surroundings' temperature",
                            element.name, temperature)});
    }
    const bool expands = element.rating || (closures.recommended_thermal && closures.adiabatic);
    if (expands && s.quality > gassy_quality && ratio < expanding_ratio && guesses_ratio(c, s))
      list.add(Excursion{"ratio", "the gas has no heat_capacity_ratio, so air's 1.4 was assumed"});
    if (s.quality == 1) continue;
    if (pressure < liquid.vapour_pressure && !s.release.boils) {
      list.add({"flashing",
                fmt::format("the liquid flashes at {}, below its vapour pressure of {:.4g} Pa; the "
                            "vapour is not modelled, so the true velocity there is higher",
                            rig.taps[i].name, liquid.vapour_pressure)});
    }
    if (std::isnan(liquid.heat_capacity) && cooling > notable_liquid_cooling) {
      list.add({"heat capacity",
                fmt::format("the liquid has no heat_capacity, so {:g} J/(kg K) was assumed",
                            assumed_heat_capacity)});
    }
    if (element.superheats && liquid.vapour_pressure > near_boiling * s.pressure &&
        c.liquid.name != "water" && !c.liquid.values.contains("critical_pressure") &&
        rig.liquid.critical_pressure == water_critical_pressure)
      list.add(Excursion{
          "critical pressure",
          "the liquid has no critical_pressure, so water's was assumed for a valve's F_F"});
  }
}

void check_sensors(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  std::vector<double> drops = march.drops();
  for (std::size_t i = 0; i < c.sensors.size(); ++i) {
    const Sensor& sensor = c.sensors[i];
    const Probe& probe = rig.probes[i];
    const double reading = probe.reading(march.stream.pressure, drops);
    // Taps are numbered in the order of the flow. A sensor may face upstream to read a recovery.
    if (probe.to && *probe.to < probe.from && drops[*probe.to] < drops[probe.from]) {
      list.add({sensor.name + " swapped",
                fmt::format(R"({} has a negative differential, and its "from" tap, {}, )"
                            R"(is downstream of its "to" tap, {}; are they swapped?)",
                            sensor.name, sensor.from, sensor.to)});
    }
    if (abs(reading) > sensor.range() && !is_low_range(sensor, c.sensors)) {
      list.add(
          {sensor.name + " range", fmt::format("{} reads {:.4g} Pa, beyond its range of {:.4g} Pa",
                                               sensor.name, reading, sensor.range())});
    }
  }
}

}  // namespace

std::vector<Excursion> warnings_of(const Case& c, const Rig& rig, const March& march) {
  WarningList list;
  for (std::size_t i = 0; i < march.taps.size(); ++i) {
    const Sample& tap = march.taps[i];
    const Element& element = rig.elements[tap.element];
    const Mixture<double> m =
        Passage<double>(rig.gas, element, march.stream, tap.station.temperature)
            .mixture(tap.station);
    check_fluids(c, rig, march.stream, m, tap.station.temperature, list);
    check_closures(element, m, list);
    if (i > 0 && march.taps[i - 1].element == tap.element) continue;
    check_discharge(element, m, list);
    check_correlation(c, element, m, march, i, list);
    check_jet(c, rig, march, i, list);
    check_developing(c, rig, march, i, list);
  }
  check_phase_change(c, rig, march, list);
  if (march.passed()) {
    check_assumptions(c, rig, march, list);
    check_sensors(c, rig, march, list);
  }
  return list.items();
}

}  // namespace dptrain
