// Abrupt changes of bore.

#include "elements/types.hpp"

namespace dptrain {
namespace {

Keys step_keys() {
  return {diameter_key("inlet_diameter", "Bore at the inlet"),
          diameter_key("outlet_diameter", "Bore at the outlet")};
}

/// Sets the bores, and returns the outlet's area over the inlet's.
double step_area_ratio(const ElementSpec& spec, Element& element) {
  element.inlet_diameter = spec["inlet_diameter"];
  element.outlet_diameter = spec["outlet_diameter"];
  return square(element.outlet_diameter / element.inlet_diameter);
}

void build_expansion(const ElementSpec& spec, Element& element) {
  if (step_area_ratio(spec, element) < 1)
    spec.refuse("outlet_diameter", "is below the inlet diameter; use a contraction");
  element.segments.emplace_back(Enlargement{element.outlet_diameter});
}

void build_contraction(const ElementSpec& spec, Element& element) {
  const double ratio = step_area_ratio(spec, element);
  if (ratio > 1) spec.refuse("outlet_diameter", "is above the inlet diameter; use an expansion");
  const double jet = spec.has("contraction_coefficient") ? spec["contraction_coefficient"]
                                                         : sudden_contraction_coefficient(ratio);
  element.segments.emplace_back(Contraction{element.inlet_diameter, ratio * jet});
  if (element.closures.widening_jets) element.edge = {element.outlet_diameter};
  element.segments.emplace_back(Enlargement{element.outlet_diameter});
}

}  // namespace

ElementType expansion_type() {
  return {.name = "expansion",
          .summary = "An abrupt enlargement.",
          .keys = step_keys(),
          .build = build_expansion,
          .traits = {Trait::step_out}};
}

ElementType contraction_type() {
  Keys keys = step_keys();
  keys.push_back({"contraction_coefficient",
                  optional,
                  "The vena contracta's share of the outlet area; by default Chisholm's 1/(1 + "
                  "0.639 √(1 − A₂/A₁))",
                  Dimension::none,
                  {0.1, 1}});
  return {.name = "contraction",
          .summary = "An abrupt contraction, whose vena contracta opens into the smaller bore.",
          .keys = keys,
          .build = build_contraction,
          .traits = {Trait::sharp_edged}};
}

}  // namespace dptrain
