#include "solver/run/element_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "closure/meters/correlation.hpp"
#include "solver/flow/jet.hpp"
#include "solver/flow/recovery.hpp"

namespace dptrain {
namespace {

/// Each meter has ranges of its own, so one meter's warning does not stand for another's.
void add_for_meter(const Element& element, std::vector<Excursion> warnings, WarningList& list) {
  for (Excursion& warning : warnings) warning.subject += " in " + element.name;
  list.add(warnings, element.name);
}

/// `ratio` is that of the pressures at its low-pressure tap and its inlet.
void check_expansion(const Element& element, const char* owner, double ratio, WarningList& list) {
  add_for_meter(element,
                excursions(owner, {{"pressure_ratio", {1 - standard_drop, infinity}}},
                           {{"pressure_ratio", ratio}}),
                list);
}

/// The range of the standard's discharge coefficient, wherever that coefficient is in use.
void check_discharge(const Element& element, const Mixture<double>& m, WarningList& list) {
  if (m.mass_flux == 0 || element.validity.empty()) return;
  Values quantities = quantities_of(m);
  quantities["beta"] = element.beta;
  quantities["bore"] = element.beta * element.inlet_diameter;
  if (element.correlated) {
    const MeterResponse<double> response =
        meter_response(element.correlated->correlation, meter_flow_of(m, element.beta));
    // A plate's coefficient sets its permanent loss even if the correlation brings another.
    const bool is_plate = std::holds_alternative<OrificePlate>(element.correlated->law);
    if (response.has_discharge && !is_plate) return;
    if (response.gas_reynolds && is_plate)
      quantities["reynolds"] = m.mass_flux * m.quality * m.diameter / m.gas_viscosity;
  }
  add_for_meter(element, excursions(element.standard, element.validity, quantities), list);
}

void check_correlation(const Case& c, const Element& element, const Mixture<double>& m,
                       const March& march, const ElementPlan& taps, WarningList& list) {
  if (m.mass_flux == 0 || !element.correlated) return;
  const auto used = std::ranges::find(march.meters, march.taps[taps.inlet_tap].element,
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
  if (element.has_throat() && m.quality > 0 && taps.low_tap < march.taps.size()) {
    const double ratio =
        (march.stream.pressure - march.taps[taps.low_tap].station.drop) / m.pressure;
    const char* const owner = meter_response(correlation, flow).expands
                                  ? "ISO 5167's expansibility"
                                  : "a correlation that takes no expansibility";
    check_expansion(element, owner, ratio, list);
  }
  const double lowest = march.stream.pressure -
                        march.taps[std::min(taps.low_tap, march.taps.size() - 1)].station.drop;
  if (lowest < march.stream.release.boiling.onset)
    list.add(
        {element.name + " boils",
         element.name + ": the liquid boils inside it, which its correlation knows nothing of"});
  if (model.meter != c.train[march.taps[taps.inlet_tap].element].type->meter) {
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

/// Where the model of a jet is outside what is known.
void check_jet(const Case& c, const Rig& rig, const March& march, const ElementPlan& taps,
               WarningList& list) {
  // A valve's Y is then about 2 % from the one that the real exponent would give.
  constexpr double most_neglected_swelling = 0.04;
  constexpr double near_boiling = 0.5;  // of the pressure ahead of a jet
  const Sample& inlet = march.taps[taps.inlet_tap];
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
  const ElementType& type = *c.train[inlet.element].type;
  const bool is_plate = type.is_standard(Meter::orifice);
  const double onset = march.stream.release.boiling.onset;
  if (!element.edge && !element.rating && (is_plate || type.is(Trait::opaque)) &&
      onset > near_boiling * (march.stream.pressure - inlet.station.drop))
    note(
        " jet",
        R"(a fixed jet in which the liquid boils may pass only half of the true flow; set the model's "jet" to "widening")");
  // A case that names no model hears of this in its second opinion.
  if (chokes && c.names_model && !element.edge && is_plate)
    note(" jet",
         R"(a fixed jet passes up to 30 % too little when it chokes; set the model's "jet" )"
         R"(to "widening")");
  if (taps.low_tap == march.taps.size()) return;
  const Passage<double> passage = passage_at(rig, march.stream, inlet);
  const double pressure = passage.pressure(inlet.station);
  const double ratio = passage.pressure(march.taps[taps.low_tap].station) / pressure;
  if (std::ranges::count(march.sonic_plates, inlet.element) > 0) {
    note(" jet",
         "the jet is sonic, so the flow hardly answers to the pressure behind it, and that "
         "pressure is only an estimate");
  } else if (element.expansibility == Meter::orifice || element.expansibility == Meter::cone) {
    check_expansion(element, "ISO 5167's expansibility", ratio, list);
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

/// Where the developing slip is known to do badly.
void check_developing(const Case& c, const Rig& rig, const March& march, const ElementPlan& taps,
                      WarningList& list) {
  const std::size_t index = march.taps[taps.inlet_tap].element;
  const Element& element = rig.elements[index];
  const Closures& closures = element.closures;
  const Stream<double>& s = march.stream;
  if (closures.drag.model == nullptr || element.correlated || s.mass_flow == 0 || !s.is_gassy() ||
      s.quality == 1)
    return;
  const ElementType& type = *c.train[index].type;
  if (type.is(Trait::opaque) || type.is(Trait::crimped)) {
    list.add(
        {"developing in " + std::string(type.name),
         fmt::format(
             "{}: the developing slip was not made for a {}; on the one measured valve it is three "
             "times as far out as simpson. Use recommended, or give this element a slip of its own",
             element.name, type.name)});
  }
  // A sensor reads the permanent loss unless it ends at the throat, or starts past the outlet.
  const auto spans_recovery = [&](const Probe& probe) {
    return (probe.from >= taps.outlet_tap) != (probe.to.value_or(0) >= taps.outlet_tap);
  };
  const Mixture<double> m =
      passage_at(rig, s, march.taps[taps.inlet_tap]).mixture(march.taps[taps.inlet_tap].station);
  if (type.is_standard(Meter::venturi) && std::ranges::any_of(rig.probes, spans_recovery) &&
      wet_gas_share(meter_flow_of(m)) > 0 && !(closures.has_wet_loss && element.sine == 0)) {
    list.add(
        {element.name + " wet loss",
         fmt::format("{}: a sensor reads its permanent loss, which the developing slip puts far "
                     "too low in wet gas; for a level Venturi, recommended and the iso_11583 "
                     "correlation take it from ISO/TR 11583",
                     element.name)});
  }
}

}  // namespace

void check_element(const Case& c, const Rig& rig, const March& march, const ElementPlan& taps,
                   const Mixture<double>& m, WarningList& list) {
  const Element& element = rig.elements[march.taps[taps.inlet_tap].element];
  check_discharge(element, m, list);
  check_correlation(c, element, m, march, taps, list);
  check_jet(c, rig, march, taps, list);
  check_developing(c, rig, march, taps, list);
}

}  // namespace dptrain
