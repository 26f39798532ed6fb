#include "elements/types.hpp"

namespace dptrain {
namespace {

void build_static_mixer(const ElementSpec& spec, Element& element) {
  const double diameter = element.inlet_diameter;
  if (spec["crimps"] != std::round(spec["crimps"])) spec.refuse("crimps", "must be a whole number");
  const int crimps = static_cast<int>(spec["crimps"]);
  Duct tube{.inlet_diameter = diameter, .outlet_diameter = diameter, .length = spec["pitch"]};
  Throat crimp;
  if (spec.one_of({"area_ratio", "calibration.slope"}) == "area_ratio") {
    if (spec.choices.contains(Kind::correlation))
      spec.refuse("correlation", "needs the mixer's calibration line in place of area_ratio");
    if (spec.has("calibration.intercept"))
      spec.refuse("calibration.intercept", "needs a slope in place of area_ratio");
    tube.darcy_friction = spec.has("darcy_friction") ? spec["darcy_friction"] : not_a_number;
    crimp = spec["area_ratio"];
  } else {
    if (value_or(spec.values, "darcy_friction", 0) > 0)
      spec.refuse("darcy_friction", "is already in the calibration line; remove it");
    crimp = CalibrationLine{spec["calibration.slope"],
                            value_or(spec.values, "calibration.intercept", 0), crimps};
    add_correlation(spec, element, {.correlation = {}, .meter = Meter::mixer, .law = crimp});
  }
  for (int i = 0; i < crimps; ++i) {
    element.segments.emplace_back(tube);
    element.segments.emplace_back(Contraction{diameter, crimp, 0.5 * tube.length});
    element.segments.emplace_back(Enlargement{diameter});
  }
}

}  // namespace

ElementType static_mixer_type() {
  return {
      .name = "static_mixer",
      .summary =
          "A crimped tube: a length of pipe and a restriction, repeated. Give `area_ratio`, or a "
          "liquid `calibration` ṁ = slope √(2 ρ Δp) + intercept, which includes the wall friction.",
      .keys = {bore_key,
               {"crimps", required, "How many", Dimension::none, {1, 200}},
               {"pitch",
                required,
                "From one crimp to the next",
                Dimension::length,
                {1e-9, lengths.high},
                {0, 2}},
               {"area_ratio",
                optional,
                "A crimp's share of the tube's area",
                Dimension::none,
                {1e-4, 1}},
               {"calibration.slope", optional, "Of the calibration line", Dimension::area,
                positive},
               {"calibration.intercept", optional, "Of the calibration line; 0 if absent",
                Dimension::mass_flow},
               roughness_key,
               friction_key},
      .build = build_static_mixer,
      .meter = Meter::mixer,
      .traits = {Trait::crimped}};
}

}  // namespace dptrain
