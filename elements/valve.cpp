#include "closure/meters/jets.hpp"
#include "closure/meters/valve_characteristic.hpp"
#include "elements/types.hpp"

namespace dptrain {
namespace {

double valve_loss_coefficient(const ElementSpec& spec) {
  const std::string_view key = spec.one_of({"kv", "cv", "loss_coefficient"});
  double loss = spec[key];
  if (key != "loss_coefficient")
    loss = loss_coefficient_for_kv(spec[key] * (key == "cv" ? kv_per_cv : 1),
                                   circle_area(spec["diameter"]));
  if (spec.choices.contains(Kind::characteristic)) {
    loss /= square(capacity_share(spec.choices.at(Kind::characteristic), spec["opening"]));
  } else if (spec["opening"] != 1) {
    spec.refuse("opening", R"(needs a characteristic, such as "linear" or "equal_percentage")");
  }
  if (!(loss < 1e16)) spec.refuse(key, "shuts the valve; is its unit right?");
  return loss;
}

/// Either of F_L and x_T gives the other. Lacking both, F_L is that of an abrupt enlargement.
ValveRating valve_rating(const ElementSpec& spec, double loss) {
  double kept = restriction_loss_ratio(area_ratio_for_loss(loss));
  if (spec.has("xt")) kept = at_most(spec["xt"] / xt_per_kept_drop, 1.0);
  if (spec.has("recovery_factor")) kept = square(spec["recovery_factor"]);
  return {loss, sqrt(kept), spec.has("xt") ? spec["xt"] : xt_per_kept_drop * kept};
}

void build_valve(const ElementSpec& spec, Element& element) {
  const double diameter = element.inlet_diameter;
  const double loss = valve_loss_coefficient(spec);
  double area_ratio = area_ratio_for_loss(loss);
  if ((spec.has("xt") || element.closures.widening_jets) && area_ratio < 1)
    element.rating = valve_rating(spec, loss);
  element.superheats = element.rating || spec.has("recovery_factor");
  if (spec.has("recovery_factor") && !element.rating) {
    const double kept = square(spec["recovery_factor"]);
    area_ratio = 1 / sqrt(1 + loss / kept);
    element.segments.emplace_back(Contraction{diameter, area_ratio});
    element.segments.emplace_back(Duct{.inlet_diameter = diameter * sqrt(area_ratio),
                                       .outlet_diameter = diameter,
                                       .efficiency = 1 - kept});
  } else {
    add_restriction(element, diameter, area_ratio);
  }
  add_correlation(spec, element,
                  {.correlation = {}, .beta = sqrt(area_ratio), .loss_coefficient = loss});
}

}  // namespace

ElementType valve_type() {
  return {
      .name = "valve",
      .summary =
          "A restriction of a given capacity: one of `kv`, `cv` and `loss_coefficient`. An "
          "`opening` below 1 needs a `characteristic`.",
      .keys = {bore_key,
               {"kv", optional, "Flow coefficient, always in m³/h", Dimension::flow_coefficient,
                positive},
               {"cv", optional, "US flow coefficient; Kv = 0.865 Cv", Dimension::none, positive},
               {"loss_coefficient", optional, "K, in velocity heads of the pipe", Dimension::none,
                non_negative},
               {"recovery_factor",
                optional,
                "F_L; in liquid the vena contracta drop is Δp/F_L²",
                Dimension::none,
                {0.05, 1}},
               {"opening", 1, "Share of the full travel", Dimension::none, {1e-6, 1}},
               {"xt",
                optional,
                "x_T, the Δp/p at which air chokes; 0.84 F_L² if absent. Giving it selects IEC "
                "60534 under any model",
                Dimension::none,
                {0.01, 1.5}}},
      .build = build_valve,
      .meter = Meter::orifice,
      .extras = {Extra::characteristic},
      .traits = {Trait::opaque, Trait::adjustable}};
}

ElementType fitting_type() {
  ElementType type = valve_type();
  type.name = "fitting";
  type.summary = "A bend, tee or strainer; the same model as `valve`.";
  type.traits = {Trait::opaque};
  return type;
}

}  // namespace dptrain
