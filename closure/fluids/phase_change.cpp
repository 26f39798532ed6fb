#include "closure/fluids/phase_change.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "closure/constants.hpp"
#include "closure/fluids/named_gases.hpp"
#include "closure/fluids/saturation.hpp"

namespace dptrain {
namespace {

/// What the named model, or else `equilibrium`, would need of these fluids.
std::string needs_of(std::string_view model, const Liquid& liquid) {
  if (model == "black_oil" || (model == "equilibrium" && liquid.is_oil()))
    return "an oil with its api_gravity, and the hydrocarbon gas that is dissolved in it";
  if (model == "henry")
    return "water, and a gas whose solubility is known, such as air, nitrogen or carbon_dioxide";
  return "a liquid that can boil: water, a table, or one with its vapour_pressure, latent_heat, "
         "vapour_density and heat_capacity";
}

}  // namespace

PhaseChange::PhaseChange(const Choice& choice, std::string_view gas_name, const Values* gas,
                         const Liquid& liquid) {
  const std::string_view name = choice.model->name;
  if (name == "frozen") return;
  const auto [degree] = leading<1>(choice.constants);
  degree_ = degree;
  const auto takes = [&](std::string_view model) { return name == model || name == "equilibrium"; };
  in_oil_ =
      takes("black_oil") && liquid.is_oil() && gas != nullptr && may_be_hydrocarbon(gas_name, *gas);
  if (takes("henry") && liquid.is_water() && gas != nullptr) solute_ = Solute(gas_name, *gas);
  boils_ = takes("boiling") && liquid.can_boil();
  if (!is_on())
    throw InputError("model.phase_change",
                     fmt::format("{} needs {}", name, needs_of(name, liquid)));
}

Releasing PhaseChange::at(const Liquid& liquid, double molar_mass, double pressure,
                          double temperature) const {
  const LiveLiquid live = [&] {
    if (in_oil_) return live_oil(liquid, molar_mass, pressure, temperature);
    if (dissolves()) return live_water(liquid, solute_, molar_mass, pressure, temperature);
    return LiveLiquid{liquid.at(pressure, temperature)};
  }();
  Releasing found{live.properties,
                  {dissolves(), boils_, live.source},
                  std::fmax(live.properties.vapour_pressure, 0),
                  live.source.amount};
  found.release.solution.amount *= degree_;
  if (boils_) add_boiling(liquid, pressure, temperature, found);
  return found;
}

void PhaseChange::add_boiling(const Liquid& liquid, double pressure, double temperature,
                              Releasing& found) const {
  // The power law is followed no further than leaves this much of the liquid's mass and volume.
  constexpr double least_left = 0.02;
  const LiquidProperties& properties = found.liquid;
  if (!(properties.vapour_pressure <= most_inlet_superheat * pressure)) return;
  if (liquid.boils_by_omega() && !(liquid.vapour_density < properties.density))
    throw InputError("fluids.liquid.vapour_density", "must be less than the liquid's density");
  auto [source, vapour] =
      liquid.boils_by_omega()
          ? omega_boiling(properties, temperature, liquid.latent_heat, liquid.vapour_density)
          : liquid.saturation->boiling(pressure, temperature);
  if (std::isfinite(liquid.given.vapour_pressure)) source.onset = liquid.given.vapour_pressure;
  source.reference = source.onset = at_most(source.onset, pressure);
  source.amount *= degree_;
  const double most =
      (1 - least_left - found.dissolved) / at_least(source.volume * properties.density, 1.0);
  found.lowest_pressure = source.amount > most
                              ? source.onset * power(1 - most / source.amount, 1 / source.exponent)
                              : 0;
  found.release.boiling = source;
  found.release.vapour = vapour;
}

double PhaseChange::temperature(const Liquid& liquid, const Release<double>& release,
                                double pressure, double unboiled) const {
  const GasSource<double>& boiling = release.boiling;
  if (!(pressure < boiling.onset)) return unboiled;
  // Clausius and Clapeyron's law, with a vapour that is an ideal gas.
  const double saturated =
      liquid.boils_by_omega()
          ? unboiled / (1 + boiling.onset * release.vapour.swelling / liquid.latent_heat *
                                log(boiling.onset / pressure))
          : liquid.saturation->temperature(pressure);
  return blend(degree_, unboiled, saturated);
}

void limit_solution(GasSource<double>& solution, double quality) {
  const double held = (1 - quality) * solution.amount;
  if (!(held > 0)) {
    solution.onset = 0;
    return;
  }
  const double saturated_at = solution.reference - solution.offset;
  if (!(solution.onset > saturated_at)) return;
  const double room = solution.reference * expm1(log1p(quality / held) / solution.exponent);
  solution.onset = at_most(solution.onset, saturated_at + room);
}

void describe_phase_changes(std::vector<Model>& catalogue) {
  const Keys degree{{"degree", 1, "The share of the change at equilibrium that takes place",
                     Dimension::none, fraction}};
  const auto add = [&](Model model) {
    if (model.name != "frozen") model.constants = degree;
    model.kind = Kind::phase_change;
    catalogue.push_back(std::move(model));
  };
  add({.name = "frozen",
       .equation = "The quality is the inlet's throughout, and the liquid holds no gas",
       .source = "Davis and Wang, section 2"});
  add({.name = "equilibrium",
       .equation = "x = x₁ + (1 − x₁) degree φ(p), where φ is the share of the liquid that has "
                   "become gas, by each of black_oil, henry and boiling that suits the fluids",
       .source = "A choice among the models of this catalogue",
       .notes = "[Fluids](fluids.md) says how to use it, and how far to trust it."});
  add({.name = "black_oil",
       .equation =
           "Rs = γ_g [(p/18.2 + 1.4) 10^(0.0125 API − 0.00091 T)]^(1/0.83), in scf/bbl, psi "
           "and °F, up to the bubble point. Each scf swells the oil by 4.67·10⁻⁴ bbl",
       .source =
           "Standing (1947); Vasquez and Beggs (1980); for the live oil's viscosity and "
           "surface tension, Beggs and Robinson (1975) and Abdul-Majeed and Abu Al-Soof (2000)",
       .inputs = {"api_gravity", "specific_gravity"},
       .validity = {{"pressure", {9e5, 483e5}},
                    {"temperature", {310.9, 398.7}},
                    {"api_gravity", {16.5, 63.8}},
                    {"specific_gravity", {0.59, 0.95}}},
       .notes = "The range is that of Standing's crudes, and its pressure is the one at which the "
                "oil is saturated. The gas that leaves the oil is the case's. Water holds none."});
  add({.name = "henry",
       .equation = "The gas's mole fraction in water is (p − p_v)/k_H(T) at the bubble point, and "
                   "falls in proportion to the pressure",
       .source = "Fernández-Prini, Alvarez and Harvey (2003), which is IAPWS's guideline",
       .validity = {{"pressure", {0, 50e5}}, {"dissolved_gas", {0, 0.02}}},
       .notes =
           "For air, nitrogen, oxygen, argon, carbon dioxide, hydrogen, helium, methane, "
           "ethane and hydrogen sulfide, alone or in a mixture. Natural gas counts as methane. "
           "Unless it has a bubble_point, water loses its gas between 80 and 100 °C."});
  add({.name = "boiling",
       .equation =
           "φ and the vapour's volume are power laws in p, through three points of the "
           "isentrope. From properties at one temperature, φ = c T v_fg (p_v − p)/h_fg², and "
           "v_fg goes as 1/p",
       .source = "Wagner and Pruss (1993) for water; Leung's omega method (1986)",
       .validity = {{"temperature", {zero_celsius, zero_celsius + 300}}},
       .notes = "The range is water's; a table has its own."});
}

}  // namespace dptrain
