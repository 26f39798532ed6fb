#include "elements/types.hpp"

namespace dptrain {
namespace {

void build_orifice(const ElementSpec& spec, Element& element) {
  const double pipe = element.inlet_diameter;
  element.beta = spec["bore"] / pipe;
  if (element.beta > 0.95) spec.refuse("bore", "must be at most 0.95 of the diameter");
  const bool calibrated = spec.has("discharge_coefficient");
  const double discharge = calibrated ? spec["discharge_coefficient"] : not_a_number;
  const Throat jet = calibrated ? Throat(orifice_contraction(element.beta, discharge))
                                : OrificePlate{pipe, element.beta, spec.tapping};
  element.segments = {Contraction{pipe, jet}, ThroatTap{}, Enlargement{pipe}};
  if (element.closures.widening_jets) element.edge = {spec["bore"]};
  add_meter_correlation(spec, element, discharge, not_a_number, jet);
  if (calibrated) return;
  double slowest = element.beta > 0.56 ? 16000 * square(element.beta) : 0;
  if (spec.tapping == Tapping::flange) slowest = 170e3 * square(element.beta) * pipe;
  element.standard = "ISO 5167-2's discharge coefficient";
  element.validity = {{"diameter", {0.05, 1}},
                      {"bore", {0.0125, infinity}},
                      {"beta", {0.1, 0.75}},
                      {"reynolds", {at_least(slowest, 5000), infinity}}};
}

}  // namespace

ElementType orifice_type() {
  return {.name = "orifice",
          .summary =
              "A sharp-edged plate, with the tap `throat` behind it. `tapping` is `corner` (the "
              "default), `flange` or `radius`.",
          .keys = {bore_key, diameter_key("bore", "Of the hole"),
                   discharge_key(optional, "C; by default the Reader-Harris/Gallagher value")},
          .build = build_orifice,
          .meter = Meter::orifice,
          .extras = {Extra::tapping},
          .traits = {Trait::standard_meter, Trait::sharp_edged}};
}

}  // namespace dptrain
