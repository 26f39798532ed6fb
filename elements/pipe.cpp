#include "elements/types.hpp"

namespace dptrain {
namespace {

void build_pipe(const ElementSpec& spec, Element& element) {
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
                   friction_key},
          .build = build_pipe};
}

}  // namespace dptrain
