#include "elements/types.hpp"

namespace dptrain {
namespace {

void build_pipe(const ElementSpec& spec, Element& element) {
  if (spec.has("elevation")) {
    if (spec.has("inclination")) spec.refuse("elevation", "replaces inclination; give only one");
    const double sine = spec["elevation"] / spec["length"];
    // The two may be equal in different units.
    if (abs(sine) > 1 + 1e-9) spec.refuse("elevation", "is more than the pipe's length");
    element.sine = between(sine, -1, 1);
  }
  element.segments.emplace_back(
      Duct{.inlet_diameter = spec["diameter"],
           .outlet_diameter = spec["diameter"],
           .length = spec["length"],
           .darcy_friction = spec.has("darcy_friction") ? spec["darcy_friction"] : not_a_number});
}

}  // namespace

ElementType pipe_type() {
  return {.name = "pipe",
          .summary = "A straight pipe.",
          .keys = {bore_key,
                   {"length", required, "Along the pipe", Dimension::length, {1e-9, lengths.high}},
                   roughness_key,
                   inclination_key,
                   {"elevation",
                    optional,
                    "The outlet's height above the inlet, in place of the inclination",
                    Dimension::length,
                    {-lengths.high, lengths.high}},
                   friction_key},
          .build = build_pipe,
          .traits = {Trait::long_run}};
}

}  // namespace dptrain
