#include "solver/run/fluid_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "closure/fluids/named_gases.hpp"
#include "closure/fluids/saturation.hpp"
#include "elements/closures.hpp"

namespace dptrain {
namespace {

// Here, at room temperature, Z is 1.006 for hydrogen, 0.98 for methane and 0.95 for carbon dioxide.
constexpr double highest_ideal_pressure = 1e6;
/// A vapour pressure matters from this share of the pressure at a tap: a jet may be far below that.
constexpr double notable_vapour_share = 0.5;

constexpr std::string_view to_allow_for_it = R"(set the model's "phase_change" to "equilibrium")";

void check_gas(const Case& c, const Gas& gas, Values quantities, WarningList& list) {
  const double pressure = quantities.at("pressure");
  const double temperature = quantities.at("temperature");
  if (gas.table) {
    list.add(
        excursions("the gas's table",
                   {{"temperature", gas.table->temperatures}, {"pressure", gas.table->pressures}},
                   quantities));
  } else if (!c.gas.name.empty()) {
    quantities.insert(c.gas.values.begin(), c.gas.values.end());
    for (Excursion& excursion :
         c.gas.name == mixture_name
             ? mixture_excursions(c.gas.values, gas.critical, pressure, temperature)
             : excursions(*choose(Kind::gas, c.gas.name).model, quantities)) {
      if (gas.cubic) excursion.message += "; a property table would serve there";
      list.add(excursion);
    }
  }
  if (c.gas.values.contains("molar_mass") && !c.gas.values.contains("compressibility") &&
      pressure > highest_ideal_pressure) {
    list.add(
        {"ideal gas",
         fmt::format("Z = 1 was assumed for the gas, which at {:.4g} Pa may be far from ideal; "
                     "name it, or give a table, its compressibility, or its density in place of "
                     "the molar mass",
                     pressure)});
  }
  if (pressure > gas.saturation_pressure(temperature)) {
    list.add({"condensation",
              fmt::format("the gas would condense at {:.4g} Pa and {:.4g} K, which is not modelled",
                          pressure, temperature)});
  }
}

void check_liquid(const Case& c, const Rig& rig, Values quantities, WarningList& list) {
  if (c.liquid.name.empty() || c.liquid.liquid_table) return;
  quantities.insert(c.liquid.values.begin(), c.liquid.values.end());
  // Hot water that may boil has the range of that model.
  if (rig.liquid.saturation && quantities.at("temperature") > zero_celsius)
    quantities.erase("temperature");
  list.add(excursions(*choose(Kind::liquid, c.liquid.name).model, quantities));
}

double lowest_pressure_of(const March& march) {
  double drop = 0;
  for (const Sample& tap : march.taps) drop = std::max(drop, tap.station.drop);
  return march.stream.pressure - drop;
}

void warn_of_dissolved_gas(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  // As the pressure falls by a share, the gas that comes out must add this much of it to the
  // liquid's volume, which air in water does not; and this much to the swelling of the free gas.
  constexpr double notable_volume = 0.1;
  constexpr double notable_swelling = 0.02;
  const Stream<double>& s = march.stream;
  if (!(lowest_pressure_of(march) < rig.liquid.bubble_point)) return;
  const bool is_oil = rig.liquid.is_oil();
  const auto warn = [&](const std::string& finding) {
    list.add(
        {"live liquid",
         fmt::format(
             R"({}, which this case and its deviations leave out; {}, or if it holds no gas set its "solubility_factor" to 0)",
             finding, to_allow_for_it)});
  };
  if (c.gas.is_absent()) {
    if (std::isfinite(rig.liquid.bubble_point) && rig.liquid.solubility_factor > 0)
      warn("the liquid falls below its bubble_point, and needs a gas in fluids to give up");
    return;
  }
  if (is_oil ? !may_be_hydrocarbon(c.gas.name, c.gas.values) : !rig.liquid.is_water()) return;
  const double molar_mass = molar_gas_constant / s.gas_constant;
  const GasSource<double> source =
      (is_oil ? live_oil(rig.liquid, molar_mass, s.pressure, s.temperature)
              : live_water(rig.liquid, Solute(c.gas.name, c.gas.values), molar_mass, s.pressure,
                           s.temperature))
          .source;
  const double release = source.amount * source.exponent;
  if ((!is_oil && release * s.liquid_density < notable_volume * s.gas_density) ||
      !(release * (1 - s.quality) > notable_swelling * s.quality))
    return;
  warn(fmt::format(
      "the {}: it would hold {:.2g} % of its mass as gas, and give that up as the pressure falls",
      is_oil ? "oil may be live" : "water may be saturated with the gas", 100 * source.amount));
}

void warn_of_boiling(const Rig& rig, const March& march, WarningList& list) {
  constexpr double hot_cavitation = 0.1;  // of the inlet's pressure; under it little boils
  const Stream<double>& s = march.stream;
  const double vapour_pressure = rig.liquid.at(s.pressure, s.temperature).vapour_pressure;
  if (!(vapour_pressure > (march.status == Status::cavitation
                               ? hot_cavitation * s.pressure
                               : notable_vapour_share * lowest_pressure_of(march))))
    return;
  list.add(
      {"near boiling",
       fmt::format("the liquid is near boiling, and any vapour is left out; to allow for it, {}{}",
                   rig.liquid.can_boil() ? "" : "give its latent_heat and vapour_density, and ",
                   to_allow_for_it)});
}

/// Where `equilibrium` leaves water without the gas that it would hold.
void warn_of_undissolved_gas(const Case& c, const Rig& rig, const Stream<double>& s,
                             WarningList& list) {
  if (!rig.liquid.is_water() || c.gas.is_absent() || rig.liquid.solubility_factor == 0) return;
  const bool is_deaerated =
      std::isinf(rig.liquid.bubble_point) && s.temperature > deaerating_temperatures.low;
  if (s.release.dissolves && is_deaerated) {
    list.add(Excursion{
        "deaerated",
        "water this hot is taken to have lost its gas; if it holds any, give its bubble_point"});
  } else if (!is_deaerated && !Solute(c.gas.name, c.gas.values).is_known()) {
    list.add(Excursion{"insoluble",
                       "this gas's solubility is not known, so the water holds none; a name or a "
                       "composition would give it"});
  }
}

void check_solution(const Case& c, const Rig& rig, const Stream<double>& s, WarningList& list) {
  if (rig.liquid.solubility_factor == 0) return;
  const double dissolved = tank_yield(rig, s).gas;
  if (!(dissolved > 0)) return;
  Values quantities = c.liquid.values;
  quantities.insert({{"pressure", std::min(s.pressure, rig.liquid.bubble_point)},
                     {"temperature", s.temperature},
                     {"specific_gravity", molar_gas_constant / (s.gas_constant * air_molar_mass)},
                     {"dissolved_gas", dissolved}});
  list.add(excursions(
      *choose(Kind::phase_change, rig.liquid.is_oil() ? "black_oil" : "henry").model, quantities));
}

void check_boiling(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  constexpr double rounded_superheat = 1.002;
  constexpr double deepest_omega = 0.75;  // of the onset; water's volume is then up to 6 % short
  constexpr double deepest_flash =
      0.2;  // by a table; behind a loss, the quality is then 10 % short
  constexpr double least_degree = 0.1;
  constexpr double near_saturation = 0.75;  // of the inlet's pressure
  constexpr double on_kink = 1e-6;
  constexpr double near_critical = 0.6;  // of the critical pressure
  const Stream<double>& s = march.stream;
  const double vapour_pressure = rig.liquid.at(s.pressure, s.temperature).vapour_pressure;
  const auto note = [&](const char* subject, const std::string& message) {
    list.add(Excursion{subject, message});
  };
  if (s.is_superheated()) return;
  if (vapour_pressure > rounded_superheat * s.pressure)
    note("superheated", fmt::format("the liquid's vapour pressure, {:.6g} Pa, is a little above "
                                    "the inlet's pressure; it is taken as just saturated",
                                    vapour_pressure));
  const bool by_omega = rig.liquid.boils_by_omega();
  const double lowest_pressure = lowest_pressure_of(march);
  const double reach = lowest_pressure / s.release.boiling.onset;
  const Values state{{"temperature", s.temperature}};
  if (!by_omega && rig.liquid.is_water())
    list.add(excursions(*choose(Kind::phase_change, "boiling").model, state));
  if (reach < 1 && rig.phase_change.degree() < least_degree) {
    note("unboiled",
         "at so low a degree of equilibrium the liquid stays superheated, and its vapour pressure "
         "does not limit the flow");
  } else if (reach < (by_omega ? deepest_omega : deepest_flash)) {
    note("deep flash",
         fmt::format("the pressure falls to {:.2g} of that at which the liquid starts to boil; so "
                     "far down its quality may be over 10 % too low{}",
                     reach, by_omega ? ", and a table would do better" : ""));
  }
  if (c.liquid.liquid_table && lowest_pressure < rig.liquid.saturation->pressure(0))
    note("below table", "the liquid boils down to a pressure that is below its table");
  if (s.release.boiling.onset > near_critical * rig.liquid.critical_pressure)
    note("near critical",
         "the liquid boils near its critical point, where it is too compressible for this model; "
         "its density may be 10 % low, and its critical flow 3 % high");
  if (!(vapour_pressure > notable_vapour_share * s.pressure)) return;
  if (std::ranges::any_of(rig.elements, [](const Element& e) {
        return e.closures.recommended_slip && e.marches_slip();
      }))
    note(
        "slipping vapour",
        "any vapour slips as the case's gas does, and a critical flow may be up to twice that "
        R"(without slip; only that has been checked, with the gas left out or "slip": "homogeneous")");
  const auto boiling = std::ranges::find_if(march.taps, [&](const Sample& tap) {
    return s.pressure - tap.station.drop < (1 + on_kink) * s.release.boiling.onset &&
           tap.station.drop > 0;
  });
  if (boiling != march.taps.end() && vapour_pressure > near_saturation * s.pressure &&
      !c.train[boiling->element].type->is(Trait::long_run))
    note("lagging", rig.elements[boiling->element].name +
                        ": a nearly saturated liquid has little time to boil in it; measured "
                        "nozzles pass up to 1.8 times the flow at equilibrium");
  if (s.quality > 0 && reach > 1)
    note("humid gas",
         "the liquid is near boiling, and the vapour that the gas would take up before it boils is "
         "left out");
}

/// Whether the gas has a ratio of heat capacities that is no more than a guess.
bool guesses_ratio(const Case& c, const Stream<double>& s) {
  constexpr Interval like_air{250, 330};  // gas constants, from oxygen's to nitrogen's
  return c.gas.name.empty() && !c.gas.values.contains("heat_capacity_ratio") &&
         !like_air.contains(s.gas_constant);
}

}  // namespace

void check_fluids(const Case& c, const Rig& rig, const Stream<double>& stream,
                  const Mixture<double>& m, double temperature, WarningList& list) {
  const Values state{{"pressure", m.pressure}, {"temperature", temperature}};
  if (stream.quality < 1) check_liquid(c, rig, state, list);
  if (stream.quality > 0 || (stream.release.dissolves && m.quality > 0))
    check_gas(c, rig.gas, state, list);
}

void check_phase_change(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  const Stream<double>& s = march.stream;
  if (s.quality == 1 || !(s.pressure > 0)) return;
  if (c.liquid.liquid_table) {
    // It does not know how the liquid is compressed.
    list.add(excursions("the liquid's table",
                        {{"temperature", c.liquid.liquid_table->temperatures()},
                         {"pressure", {0, rig.liquid.critical_pressure}}},
                        {{"temperature", s.temperature}, {"pressure", s.pressure}}));
  }
  if (s.release.is_on()) warn_of_undissolved_gas(c, rig, s, list);
  if (s.release.dissolves) {
    check_solution(c, rig, s, list);
  } else {
    warn_of_dissolved_gas(c, rig, march, list);
  }
  if (s.release.boils) {
    check_boiling(c, rig, march, list);
  } else {
    warn_of_boiling(rig, march, list);
  }
}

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
    const Thermal thermal = thermal_of(element.closures);
    const double pressure = s.pressure - march.taps[i].station.drop;
    const double ratio = pressure / (s.pressure - march.taps[i - 1].station.drop);
    const double temperature = march.taps[i].station.temperature;
    const double cooling = abs(temperature / s.temperature - 1);
    if (thermal == Thermal::assumed_isothermal && cooling > notable_pipe_cooling) {
      list.add({"chilled pipe",
                fmt::format("{}: the whole pipe is held at the {:.4g} K that enters it; a real one "
                            "tends to its surroundings' temperature",
                            element.name, temperature)});
    }
    const bool expands = element.rating || thermal == Thermal::assumed_adiabatic;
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

}  // namespace dptrain
