#include "elements/types.hpp"

namespace dptrain {
namespace {

void build_venturi(const ElementSpec& spec, Element& element) {
  const double pipe = element.inlet_diameter;
  const double throat = spec["throat_diameter"];
  if (throat >= pipe) spec.refuse("throat_diameter", "must be below the diameter");
  element.beta = throat / pipe;
  const double discharge = spec["discharge_coefficient"];
  const double loss_ratio = spec.has("pressure_loss_ratio") ? spec["pressure_loss_ratio"]
                                                            : venturi_loss_ratio(element.beta);
  const auto duct = [&](double from, double to, double length, double efficiency) {
    return Duct{.inlet_diameter = from,
                .outlet_diameter = to,
                .length = length,
                .efficiency = efficiency,
                .flow_scale = 1 / discharge};
  };
  const Duct half_throat =
      duct(throat, throat, 0.5 * (spec.has("throat_length") ? spec["throat_length"] : throat), 1);
  element.segments = {
      duct(pipe, throat, cone_length(pipe, throat, spec["convergent_angle"]), 1), half_throat,
      ThroatTap{}, half_throat,
      duct(throat, pipe, cone_length(pipe, throat, spec["divergent_angle"]), 1 - loss_ratio)};
  add_meter_correlation(spec, element, discharge, loss_ratio);
  if (spec.has("discharge_coefficient")) return;
  element.standard = "ISO 5167-4's discharge coefficient";
  element.validity = {{"diameter", {0.05, 0.25}}, {"beta", {0.4, 0.75}}, {"reynolds", {2e5, 1e6}}};
}

}  // namespace

ElementType venturi_type() {
  return {.name = "venturi",
          .summary = "A classical Venturi tube, with the tap `throat` halfway along its throat.",
          .keys = {bore_key,
                   diameter_key("throat_diameter", "Bore of the throat"),
                   discharge_key(0.995, "C; the default is for a machined convergent"),
                   cone_angle_key("convergent_angle", 21, "Included angle"),
                   {"throat_length", optional, "By default one throat diameter", Dimension::length,
                    lengths},
                   cone_angle_key("divergent_angle", 7.5, "Included angle"),
                   {"pressure_loss_ratio", optional,
                    "Permanent loss over differential in liquid; by default 0.0896 + 0.48 β⁹",
                    Dimension::none, fraction},
                   inclination_key},
          .build = build_venturi,
          .meter = Meter::venturi,
          .traits = {Trait::standard_meter}};
}

}  // namespace dptrain
