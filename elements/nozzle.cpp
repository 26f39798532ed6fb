#include "elements/types.hpp"

namespace dptrain {
namespace {

std::vector<ProfilePoint> nozzle_profile(const ElementSpec& spec) {
  if (spec.profile.empty())
    return {{0, spec["inlet_diameter"]}, {spec["length"], spec["outlet_diameter"]}};
  for (const char* key : {"inlet_diameter", "outlet_diameter", "length"}) {
    if (spec.has(key)) spec.refuse(key, "is set by the profile; give one or the other");
  }
  if (spec.profile.size() < 2) spec.refuse("profile", "needs two points or more");
  return spec.profile;
}

void build_nozzle(const ElementSpec& spec, Element& element) {
  const std::vector<ProfilePoint> profile = nozzle_profile(spec);
  element.inlet_diameter = profile.front().diameter;
  element.outlet_diameter = profile.back().diameter;
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const double length = profile[i].position - profile[i - 1].position;
    if (length <= 0) spec.refuse("profile", "positions must increase");
    element.segments.emplace_back(
        Duct{.inlet_diameter = profile[i - 1].diameter,
             .outlet_diameter = profile[i].diameter,
             .length = length,
             .darcy_friction = spec.has("darcy_friction") ? spec["darcy_friction"] : not_a_number,
             .flow_scale = 1 / spec["velocity_coefficient"]});
  }
}

}  // namespace

ElementType nozzle_type() {
  return {.name = "nozzle",
          .summary =
              "A straight cone, narrowing or widening; or several, from a `profile` of `[position, "
              "diameter]` pairs.",
          .keys = {diameter_key("inlet_diameter", "Bore at the inlet", optional),
                   diameter_key("outlet_diameter", "Bore at the outlet", optional),
                   {"length", optional, "Along the axis", Dimension::length, {1e-9, lengths.high}},
                   {"velocity_coefficient",
                    1,
                    "Davis and Wang's φ; its drop is the ideal one for a flow of ṁ/φ",
                    Dimension::none,
                    {0.1, 1.5}},
                   roughness_key,
                   inclination_key,
                   friction_key},
          .build = build_nozzle,
          .extras = {Extra::profile},
          .traits = {Trait::contoured}};
}

}  // namespace dptrain
