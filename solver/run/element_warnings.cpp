#include "solver/run/element_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "closure/meters/correlation.hpp"
#include "solver/flow/jet.hpp"
#include "solver/flow/recovery.hpp"

namespace dptrain {
namespace {

/// The checks of one element, whose inlet the march has reached with the mixture `m`.
struct ElementChecks {
  const Case& c;
  const Rig& rig;
  const March& march;
  const ElementPlan& taps;
  const Mixture<double>& m;
  WarningList& list;
  const Stream<double>& stream = march.stream;
  const Sample& inlet = march.taps[taps.inlet_tap];
  const Element& element = rig.elements[inlet.element];
  const ElementType& type = *c.train[inlet.element].type;

  [[nodiscard]] double pressure_at(std::size_t tap) const {
    return stream.pressure - march.taps[tap].station.drop;
  }

  void note(const char* subject, std::string_view message) const {
    list.add({element.name + subject, fmt::format("{}: {}", element.name, message)});
  }

  /// Each meter has ranges of its own, so one meter's warning does not stand for another's.
  void note(std::vector<Excursion> warnings) const {
    for (Excursion& warning : warnings) warning.subject += " in " + element.name;
    list.add(warnings, element.name);
  }

  /// `ratio` is that of the pressures at its low-pressure tap and its inlet.
  void check_expansion(const char* owner, double ratio) const {
    note(excursions(owner, {{"pressure_ratio", {1 - standard_drop, infinity}}},
                    {{"pressure_ratio", ratio}}));
  }

  /// The range of the standard's discharge coefficient, wherever that coefficient is in use.
  void check_discharge() const {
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
    note(excursions(element.standard, element.validity, quantities));
  }

  void check_correlation() const {
    if (m.mass_flux == 0 || !element.correlated) return;
    const auto used = std::ranges::find(march.meters, inlet.element,
                                        [](const auto& meter) { return meter.first; });
    if (used == march.meters.end()) return;
    const MeterFlow<double>& flow = used->second;
    Values own = quantities_of(flow);
    own.merge(quantities_of(m));
    const Choice& correlation = element.correlated->correlation;
    const Model& model = *correlation.model;
    note(excursions(model, own));
    // A mixer's correlation that has no answer was evaluated nowhere, and the status says so.
    if (!std::isnan(flow.density_ratio)) note(impossibilities(correlation, flow));
    if (element.has_throat() && m.quality > 0 && taps.low_tap < march.taps.size()) {
      const char* const owner = meter_response(correlation, flow).expands
                                    ? "ISO 5167's expansibility"
                                    : "a correlation that takes no expansibility";
      check_expansion(owner, pressure_at(taps.low_tap) / m.pressure);
    }
    if (pressure_at(std::min(taps.low_tap, march.taps.size() - 1)) < stream.release.boiling.onset)
      note(" boils", "the liquid boils inside it, which its correlation knows nothing of");
    if (model.meter != type.meter)
      note(" meter", fmt::format("the {} correlation was made for another kind of meter ({})",
                                 model.name, name_of(model.meter)));
    if (model.name == "iso_11583" && c.liquid.name == "water" && correlation.constants[0] == 1) {
      list.add(
          {"iso water",
           element.name + ": iso_11583 has h = 1, for hydrocarbons; set h to 1.35 for cold water"});
    }
  }

  /// Where the model of a jet is outside what is known.
  void check_jet() const {
    // A valve's Y is then about 2 % from the one that the real exponent would give.
    constexpr double most_neglected_swelling = 0.04;
    constexpr double near_boiling = 0.5;  // of the pressure ahead of a jet
    if (!stream.is_gassy()) return;
    if (element.correlated && c.train[inlet.element].has("xt"))
      note(" xt", "its correlation sets the drop, so xt serves only to find choking");
    if (element.correlated) return;
    const bool chokes = (march.status == Status::choked && march.stop.element == inlet.element) ||
                        std::ranges::any_of(march.choke_losses, [&](const auto& loss) {
                          return loss.first == inlet.element;
                        });
    const bool is_plate = type.is_standard(Meter::orifice);
    const double pressure = pressure_at(taps.inlet_tap);
    if (!element.edge && !element.rating && (is_plate || type.is(Trait::opaque)) &&
        stream.release.boiling.onset > near_boiling * pressure)
      note(" jet",
           "a fixed jet in which the liquid boils may pass only half of the true flow; "
           R"(set the model's "jet" to "widening")");
    // A case that names no model hears of this in its second opinion.
    if (chokes && c.names_model && !element.edge && is_plate)
      note(" jet",
           "a fixed jet passes up to 30 % too little when it chokes; "
           R"(set the model's "jet" to "widening")");
    if (taps.low_tap == march.taps.size()) return;
    const double ratio = pressure_at(taps.low_tap) / pressure;
    if (std::ranges::count(march.sonic_plates, inlet.element) > 0) {
      note(" jet",
           "the jet is sonic, so the flow hardly answers to the pressure behind it, and that "
           "pressure is only an estimate");
    } else if (element.expansibility == Meter::orifice || element.expansibility == Meter::cone) {
      check_expansion("ISO 5167's expansibility", ratio);
    }
    if (!element.rating) return;
    const double ideal = rig.gas.heat_capacity_ratio;
    const double real =
        passage_at(rig, stream, inlet).isotherm().isentropic_exponent(pressure, ideal);
    const double swelling =
        m.gas_fraction() * std::min(1 - ratio, element.rating->xt) * abs(1 / ideal - 1 / real);
    if (swelling > most_neglected_swelling * element.rating->xt)
      note(" exponent",
           fmt::format("IEC 60534 takes the ideal gas's γ of {:.3g}, but this gas expands with an "
                       "exponent of {:.3g}; the flow may be several per cent out",
                       ideal, real));
  }

  /// Where the developing slip is known to do badly.
  void check_developing() const {
    if (element.closures.drag.model == nullptr || element.correlated || stream.mass_flow == 0 ||
        !stream.is_gassy() || stream.quality == 1)
      return;
    if (type.is(Trait::opaque) || type.is(Trait::crimped)) {
      list.add({"developing in " + std::string(type.name),
                fmt::format("{}: the developing slip was not made for a {}; on the one measured "
                            "valve it is three times as far out as simpson. Use recommended, or "
                            "give this element a slip of its own",
                            element.name, type.name)});
    }
    // A sensor reads the permanent loss unless it ends at the throat, or starts past the outlet.
    const auto spans_recovery = [&](const Probe& probe) {
      return (probe.from >= taps.outlet_tap) != (probe.to.value_or(0) >= taps.outlet_tap);
    };
    if (type.is_standard(Meter::venturi) && std::ranges::any_of(rig.probes, spans_recovery) &&
        wet_gas_share(meter_flow_of(m)) > 0 &&
        !(element.closures.has_wet_loss && element.sine == 0))
      note(" wet loss",
           "a sensor reads its permanent loss, which the developing slip puts far too low in wet "
           "gas; for a level Venturi, recommended and the iso_11583 correlation take it from "
           "ISO/TR 11583");
  }
};

}  // namespace

void check_element(const Case& c, const Rig& rig, const March& march, const ElementPlan& taps,
                   const Mixture<double>& m, WarningList& list) {
  const ElementChecks checks{c, rig, march, taps, m, list};
  checks.check_discharge();
  checks.check_correlation();
  checks.check_jet();
  checks.check_developing();
}

}  // namespace dptrain
