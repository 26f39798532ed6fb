#include "elements/closures.hpp"

#include <span>

#include "closure/catalogue.hpp"

namespace dptrain {

RecommendedSlips recommended_slips(const ElementType& type) {
  // The first row that fits. With slip, the momentum balance of an enlargement can recover more
  // than a reversible one, so hardware that is mostly enlargements has none.
  constexpr std::array<std::pair<Trait, RecommendedSlips>, 6> table{
      {{Trait::long_run, {"recommended", "recommended"}},
       {Trait::contoured, {"developing", "homogeneous"}},
       {Trait::centre_body, {"developing", "chisholm_quarter"}},
       {Trait::standard_meter, {"developing", "simpson"}},
       {Trait::crimped, {"homogeneous", "homogeneous"}},
       {Trait::step_out, {"homogeneous", "homogeneous"}}}};
  for (const auto& [trait, slips] : table) {
    if (type.is(trait)) return slips;
  }
  return {"simpson", "simpson"};
}

Closures closures_of(const ElementSpec& spec, const Choices& model) {
  const auto stated = [&](Kind kind) -> const Choice& {
    return (spec.choices.contains(kind) ? spec.choices : model).at(kind);
  };
  const auto is = [&](Kind kind, std::string_view name) {
    return (spec.choices.contains(kind) || model.contains(kind)) &&
           stated(kind).model->name == name;
  };
  const ElementType& type = *spec.type;
  const bool is_long = type.is(Trait::long_run);
  const bool is_recommended = is(Kind::slip, "recommended");
  const bool jets_widen = is(Kind::jet, "widening");
  Choice slip = stated(Kind::slip);
  if (is_recommended) {
    const auto [marched, algebraic] = recommended_slips(type);
    slip = choose(Kind::slip, spec.choices.contains(Kind::correlation) ? algebraic : marched);
  }
  const bool develops = slip.model->name == "developing";
  const Choice drag = develops && !is_long ? slip : Choice();
  // A jet that widens is not marched, and `recommended` blends the slip of a plate with Simpson's.
  if (develops && type.is(Trait::sharp_edged) && (jets_widen || is_recommended))
    slip = choose(Kind::slip, "simpson");
  return {
      .slip = slip,
      .friction = is(Kind::friction, "recommended") && !is_long
                      ? choose(Kind::friction, "homogeneous")
                      : stated(Kind::friction),
      .wall = stated(Kind::wall),
      .adiabatic = is(Kind::thermal, "adiabatic") || (is(Kind::thermal, "recommended") && !is_long),
      .slip_follows_bore = slip.model->takes("mass_flux"),
      .recommended_slip = is_recommended,
      .recommended_thermal = is(Kind::thermal, "recommended"),
      .widening_jets = jets_widen,
      .takes_wall_heat = is_long && is(Kind::thermal, "recommended"),
      .drag = drag,
      .takes_over_slip = develops && type.is(Trait::contoured),
      .bounds_head = develops,
      .has_wet_loss = develops && is_recommended && type.is_standard(Meter::venturi)};
}

/// Vapour that forms in a restriction has no time to slip, as measured flashing nozzles bear out.
Choices for_vapour_alone(const ElementType& type, Choices model) {
  Choice& slip = model.at(Kind::slip);
  if (slip.model->name == "recommended" && !type.is(Trait::long_run))
    slip = choose(Kind::slip, "homogeneous");
  return model;
}

/// Turbulent flow needs about 1/(4 St) diameters to take heat from its wall.
void insulate_short_pipes(std::vector<Element>& elements) {
  constexpr double most_diameters = 100;
  const auto is_pipe = [](const Element& element) { return element.closures.takes_wall_heat; };
  for (auto first = elements.begin(); first != elements.end();) {
    const auto last = std::find_if_not(first, elements.end(), is_pipe);
    double diameters = 0;
    for (const Element& pipe : std::span(first, last))
      diameters += pipe.length / pipe.inlet_diameter;
    for (Element& pipe : std::span(first, last))
      pipe.closures.adiabatic = diameters < most_diameters * (1 + 1e-9);
    first = std::find_if(last, elements.end(), is_pipe);
  }
}

Thermal thermal_of(const Closures& closures) {
  using enum Thermal;
  if (closures.recommended_thermal)
    return closures.adiabatic ? assumed_adiabatic : assumed_isothermal;
  return closures.adiabatic ? adiabatic : isothermal;
}

}  // namespace dptrain
