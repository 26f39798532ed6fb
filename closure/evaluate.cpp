#include "closure/evaluate.hpp"

#include <fmt/format.h>

#include <optional>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"
#include "closure/fluids/named_gases.hpp"
#include "closure/fluids/saturation.hpp"
#include "closure/fluids/solution.hpp"
#include "closure/friction/friction.hpp"
#include "closure/meters/correlation.hpp"
#include "closure/meters/valve_characteristic.hpp"
#include "closure/slip/slip.hpp"

namespace dptrain {
namespace {

using Outputs = std::vector<Evaluation::Output>;

class Evaluator {
 public:
  Evaluator(const Model& model, Values inputs)
      : choice_(choose(model.kind, model.name)), inputs_(std::move(inputs)) {
    for (const auto& [name, value] : inputs_) {
      const Key* key = find_named(model.constants, name);
      if (key != nullptr) choice_.constants.at(constant_index(model, name, name)) = value;
      if (key == nullptr) key = &require_named(quantity_keys(), name, "", "input");
      if (const std::string objection = key->objection(value); !objection.empty())
        throw InputError(name, objection);
    }
    for (const std::string_view input : model.inputs) {
      if (model.kind != Kind::thermal && model.kind != Kind::method) need(input);
    }
  }

  Evaluation run() {
    Evaluation result{outputs(), {}};
    Values values;
    for (const Evaluation::Output& output : result.outputs)
      values.emplace(output.name, output.value);
    const Model& model = *choice_.model;
    for (const auto& found : {excursions(model, inputs_), flow_ ? impossibilities(choice_, *flow_)
                                                                : impossibilities(model, values)}) {
      for (const Excursion& excursion : found) result.warnings.push_back(excursion.message);
    }
    if (value_or(inputs_, "pressure") < value_or(values, "vapour_pressure"))
      result.warnings.emplace_back(
          "the liquid would boil here: pressure is below its vapour pressure");
    return result;
  }

 private:
  Outputs outputs() {
    switch (choice_.model->kind) {
      case Kind::slip:
        return slip();
      case Kind::friction:
        return friction();
      case Kind::correlation:
        return meter();
      case Kind::gas:
        return gas();
      case Kind::liquid:
        return liquid();
      case Kind::wall:
        return {{"darcy_friction", darcy_friction(choice_, need("reynolds"),
                                                  value_or(inputs_, "relative_roughness", 0))}};
      case Kind::characteristic:
        return {{"capacity_share", capacity_share(choice_, need("opening"))}};
      default:
        break;
    }
    const std::string name(choice_.model->name);
    if (name == "black_oil") return black_oil();
    if (name == "henry") return henry();
    if (name == "boiling") return boiling();
    throw InputError(name, "has no value by itself; it works on a whole case");
  }

  double need(std::string_view name) {
    if (!inputs_.contains(name))
      throw InputError(std::string(choice_.model->name), fmt::format("needs {}=VALUE", name));
    return value_or(inputs_, name);
  }

  double density_ratio() {
    if (inputs_.contains("gas_density") && inputs_.contains("liquid_density")) {
      const double ratio = need("gas_density") / need("liquid_density");
      if (abs(value_or(inputs_, "density_ratio", ratio) / ratio - 1) > 1e-9)
        throw InputError("density_ratio", "contradicts the two densities");
      return ratio;
    }
    return need("density_ratio");
  }

  double quality(double ratio) {
    const auto given = inputs_.count("quality") + inputs_.count("gas_fraction") +
                       inputs_.count("lockhart_martinelli");
    if (given != 1)
      throw InputError(std::string(choice_.model->name),
                       "needs exactly one of quality, gas_fraction and lockhart_martinelli");
    if (inputs_.contains("quality")) return need("quality");
    if (inputs_.contains("gas_fraction"))
      return quality_at_gas_fraction(need("gas_fraction"), ratio);
    return quality_at_lockhart_martinelli(need("lockhart_martinelli"), ratio);
  }

  Mixture<double> mixture() {
    const double ratio = density_ratio();
    const double liquid_density = value_or(inputs_, "liquid_density", 1);
    const Mixture<double> m{quality(ratio),
                            liquid_density,
                            value_or(inputs_, "liquid_viscosity"),
                            value_or(inputs_, "surface_tension"),
                            ratio * liquid_density,
                            value_or(inputs_, "gas_viscosity"),
                            value_or(inputs_, "pressure"),
                            value_or(inputs_, "mass_flux"),
                            value_or(inputs_, "diameter"),
                            sin(value_or(inputs_, "inclination", 0)),
                            value_or(inputs_, "roughness", 0),
                            &wall_};
    inputs_.merge(quantities_of(m));
    return m;
  }

  Outputs slip() {
    const Mixture<double> m = mixture();
    const double ratio = slip_ratio(choice_, m);
    return {{"slip_ratio", ratio},
            {"void_fraction", m.void_fraction(ratio)},
            {"gas_fraction", m.gas_fraction()},
            {"quality", m.quality}};
  }

  Outputs friction() {
    for (const char* name :
         {"mass_flux", "diameter", "liquid_density", "liquid_viscosity", "gas_viscosity"})
      need(name);
    return {
        {"pressure_gradient", friction_gradient(choice_, mixture()), Dimension::pressure_gradient}};
  }

  Outputs meter() {
    // A few correlations give their own measure from the composition alone.
    const std::string_view name = choice_.model->name;
    const bool by_wetness = name.ends_with("murdock") && inputs_.contains("lockhart_martinelli");
    const bool by_quality =
        (name == "smith_leang" || name == "saadawi") && inputs_.contains("quality");
    const bool alone = (by_wetness || by_quality) && !inputs_.contains("density_ratio") &&
                       !inputs_.contains("gas_density");
    const double ratio = alone ? 1 : density_ratio();
    const MeterFlow<double> flow{quality(ratio), ratio, value_or(inputs_, "gas_froude"),
                                 value_or(inputs_, "beta"),
                                 value_or(inputs_, "apparent_mass_flow")};
    const MeterResponse<double> response = meter_response(choice_, flow);
    if (alone)
      return response.expands ? Outputs{{"over_reading", response.over_reading(flow)}}
                              : Outputs{{"k_l", response.k_l}};
    flow_ = flow;
    inputs_.merge(quantities_of(flow));
    Outputs result{{"k_l", response.k_l}, {"quality", flow.quality}};
    if (flow.quality > 0) {
      result.insert(result.begin(), {"over_reading", response.over_reading(flow)});
      result.push_back({"lockhart_martinelli", flow.lockhart_martinelli()});
    }
    if (response.has_discharge) result.push_back({"discharge_coefficient", response.discharge});
    if (response.extra_loss > 0) result.push_back({"extra_loss_ratio", response.extra_loss});
    return result;
  }

  [[nodiscard]] Values own_inputs() const {
    Values own;
    for (const std::string_view name : choice_.model->inputs)
      own.emplace(name, value_or(inputs_, name));
    return own;
  }

  Outputs gas() {
    const Gas gas = make_gas(choice_.model->name, own_inputs());
    const double pressure = need("pressure");
    const double temperature = need("temperature");
    if (pressure > gas.saturation_pressure(temperature))
      throw InputError("pressure", "the gas would be liquid here");
    const double constant = gas.gas_constant(pressure, temperature);
    const double density = Isotherm<double>(gas, constant, temperature).density(pressure);
    return {{"density", density, Dimension::density},
            {"viscosity", gas.viscosity_at(temperature, density), Dimension::viscosity},
            {"compressibility", pressure / (density * constant * temperature)},
            {"molar_mass", gas.molar_mass, Dimension::molar_mass},
            {"heat_capacity_ratio", gas.heat_capacity_ratio}};
  }

  Outputs liquid() {
    const LiquidProperties p =
        make_liquid(choice_.model->name, own_inputs())
            .at(value_or(inputs_, "pressure", atmosphere), need("temperature"));
    return {{"density", p.density, Dimension::density},
            {"viscosity", p.viscosity, Dimension::viscosity},
            {"surface_tension", p.surface_tension, Dimension::surface_tension},
            {"heat_capacity", p.heat_capacity, Dimension::heat_capacity},
            {"vapour_pressure", p.vapour_pressure, Dimension::pressure}};
  }

  Outputs black_oil() {
    const double pressure = need("pressure");
    const double temperature = need("temperature");
    const double gravity = need("specific_gravity");
    const Liquid oil = make_liquid("oil", {{"api_gravity", need("api_gravity")}});
    const auto [live, source] = live_oil(oil, gravity * air_molar_mass, pressure, temperature);
    const double tank = (1 - source.amount) * stock_tank_volume(oil, pressure, temperature);
    return {
        {"gas_oil_ratio", solution_gas_oil_ratio(oil.api_gravity, gravity, pressure, temperature)},
        {"formation_volume_factor", 1 / (live.density * tank)},
        {"dissolved_gas", source.amount},
        {"density", live.density, Dimension::density},
        {"viscosity", live.viscosity, Dimension::viscosity},
        {"surface_tension", live.surface_tension, Dimension::surface_tension}};
  }

  /// Each gas's share of the mass of water that it saturates.
  Outputs henry() {
    const Liquid water = make_liquid("water", {{"bubble_point", need("pressure")}});
    Outputs shares;
    for (const char* gas : {"air", "nitrogen", "carbon_dioxide"}) {
      shares.push_back({gas, live_water(water, Solute(gas, {}), make_gas(gas, {}).molar_mass,
                                        need("pressure"), need("temperature"))
                                 .source.amount});
    }
    return shares;
  }

  /// Saturated water.
  Outputs boiling() {
    const Saturation& water = *Saturation::water();
    const double temperature = need("temperature");
    const LiquidProperties p = water.liquid(0, temperature);
    return {{"vapour_pressure", p.vapour_pressure, Dimension::pressure},
            {"density", p.density, Dimension::density},
            {"vapour_density", water.vapour_density(temperature), Dimension::density},
            {"latent_heat", water.latent_heat(temperature), Dimension::specific_energy},
            {"heat_capacity", p.heat_capacity, Dimension::heat_capacity},
            {"viscosity", p.viscosity, Dimension::viscosity}};
  }

  Choice choice_;
  Choice wall_ = choose(Kind::wall, "churchill");
  Values inputs_;
  std::optional<MeterFlow<double>> flow_;  // What a correlation was evaluated at, if all is known.
};

}  // namespace

Evaluation evaluate_model(const Model& model, Values inputs) {
  return Evaluator(model, std::move(inputs)).run();
}

}  // namespace dptrain
