#include "elements/types.hpp"

namespace dptrain {
namespace {

void build_v_cone(const ElementSpec& spec, Element& element) {
  const double pipe = element.inlet_diameter;
  const double cone = spec.one_of({"beta", "cone_diameter"}) == "beta"
                          ? pipe * sqrt(1 - square(spec["beta"]))
                          : spec["cone_diameter"];
  if (cone >= pipe) spec.refuse("cone_diameter", "must be below the diameter");
  element.beta = sqrt(1 - square(cone / pipe));
  const double discharge = spec["discharge_coefficient"];
  const double loss_ratio = at_most(cone_loss_ratio(element.beta), 1.0);
  Duct front{.inlet_diameter = pipe,
             .outlet_diameter = pipe,
             .length = cone_length(cone, 0, spec["front_angle"]),
             .outlet_core = cone,
             .flow_scale = 1 / discharge};
  Duct back = front;
  std::swap(back.inlet_core, back.outlet_core);
  back.length = cone_length(cone, 0, spec["back_angle"]);
  back.efficiency = 1 - loss_ratio;
  element.segments = {front, ThroatTap{}, back};
  add_meter_correlation(spec, element, discharge, loss_ratio);
  if (spec.has("discharge_coefficient")) return;
  element.standard = "ISO 5167-5's discharge coefficient";
  element.validity = {
      {"diameter", {0.05, 0.5}}, {"beta", {0.45, 0.75}}, {"reynolds", {8e4, 1.2e7}}};
}

}  // namespace

ElementType v_cone_type() {
  return {
      .name = "v_cone",
      .summary =
          "A cone meter, with the tap `throat` at the widest part of the cone. Give `beta` or "
          "`cone_diameter`.",
      .keys = {bore_key,
               {"beta", optional, "√(1 − cone diameter²/diameter²)", Dimension::none, {0.05, 0.99}},
               diameter_key("cone_diameter", "At the cone's widest", optional),
               discharge_key(0.82, "C; the default is for an uncalibrated cone"),
               cone_angle_key("front_angle", 45, "Included angle"),
               cone_angle_key("back_angle", 135, "Included angle")},
      .build = build_v_cone,
      .meter = Meter::cone,
      .traits = {Trait::standard_meter, Trait::centre_body}};
}

}  // namespace dptrain
