#include "closure/catalogue.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "base/error.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"
#include "closure/fluids/phase_change.hpp"
#include "closure/friction/friction.hpp"
#include "closure/meters/correlation.hpp"
#include "closure/meters/jets.hpp"
#include "closure/meters/paper_methods.hpp"
#include "closure/meters/valve_characteristic.hpp"
#include "closure/slip/slip.hpp"

namespace dptrain {
namespace {

std::vector<Model> all_models() {
  std::vector<Model> models;
  SlipModels::describe(Kind::slip, models);
  CorrelationModels::describe(Kind::correlation, models);
  FrictionModels::describe(Kind::friction, models);
  WallModels::describe(Kind::wall, models);
  models.push_back({.name = "isothermal",
                    .equation = "T is the inlet's throughout",
                    .source = "Davis and Wang, section 2",
                    .kind = Kind::thermal});
  models.push_back(
      {.name = "adiabatic",
       .equation =
           "Both phases share one T, and enthalpy plus kinetic plus potential energy is conserved",
       .source = "The steady-flow energy equation",
       .inputs = {"heat_capacity"},
       .kind = Kind::thermal});
  describe_expansion_models(models);
  describe_phase_changes(models);
  CharacteristicModels::describe(Kind::characteristic, models);
  describe_methods(models);
  describe_gases(models);
  describe_liquids(models);
  return models;
}

constexpr int value_digits = 4;
constexpr int limit_digits = 5;  // for 273.15 K

std::string with_unit(std::string_view quantity, double value, int digits = limit_digits) {
  const Dimension dimension = require_named(quantity_keys(), quantity, "", "quantity").dimension;
  if (dimension == Dimension::none) return fmt::format("{:.{}g}", value, digits);
  if (dimension == Dimension::angle) return fmt::format("{:.{}g}°", value / degree, digits);
  return fmt::format("{:.{}g} {}", value, digits, base_unit(dimension));
}

/// `range` is the limit in words. The value is given to as many digits as tell it from the limit.
std::optional<Excursion> excursion_from(std::string_view owner, const Validity& limit,
                                        const Values& quantities, const auto& range) {
  const double value = value_or(quantities, limit.quantity);
  const double rounding = 1e-9 * abs(value);
  const bool below = value + rounding < limit.range.low;
  if (!below && !(value - rounding > limit.range.high)) return {};
  const auto shown = [&](double x, int digits) { return with_unit(limit.quantity, x, digits); };
  int digits = value_digits;
  while (shown(value, digits) == shown(below ? limit.range.low : limit.range.high, digits))
    ++digits;
  return Excursion{fmt::format("{} {}", owner, limit.quantity),
                   fmt::format("{} is {}, outside the range of {} ({})", limit.quantity,
                               shown(value, digits), owner, range())};
}

bool applies(const Proviso& proviso, const Values& quantities) {
  return std::ranges::all_of(proviso.where, [&](const Validity& condition) {
    const double value = value_or(quantities, condition.quantity);
    return value > condition.range.low && value < condition.range.high;
  });
}

std::string title_of(const Model& model) {
  return fmt::format("the {} {}", model.name, name_of(model.kind));
}

// A second phase cannot lower a meter's differential, but honest fits fall short of the
// single-phase value by up to 9 %.
constexpr double least_over_reading = 0.9;
// Slip lowers the over-reading from that of homogeneous flow, so twice that is a fit's pole.
constexpr double most_over_homogeneous = 2;

/// What a result can be, whatever the inputs.
Interval possible_range(std::string_view result) {
  if (result == "over_reading") return {least_over_reading, infinity};
  if (result == "quality" || result.ends_with("_fraction") || result == "capacity_share")
    return fraction;
  for (const std::string_view may_vanish :
       {"lockhart_martinelli", "extra_loss_ratio", "pressure_gradient", "vapour_pressure"}) {
    if (result == may_vanish) return {0, infinity};
  }
  return {std::numeric_limits<double>::min(), infinity};
}

void check_possible(const Model& model, std::string_view result, double value, Interval possible,
                    std::vector<Excursion>& found) {
  if (std::isfinite(value) && possible.contains(value)) return;
  found.push_back({fmt::format("{} impossible {}", title_of(model), result),
                   fmt::format("{} gives {} = {:.4g}, which is not physically possible here; it is "
                               "outside its range",
                               title_of(model), result, value)});
}

}  // namespace

bool Model::takes(std::string_view input) const {
  return std::ranges::find(inputs, input) != inputs.end();
}

const std::vector<Model>& catalogue() {
  static const std::vector<Model> models = all_models();
  return models;
}

std::string_view name_of(Kind kind) {
  constexpr std::array<std::string_view, 11> names{
      "slip",   "friction", "wall",   "thermal", "correlation", "characteristic",
      "method", "gas",      "liquid", "jet",     "phase_change"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(Meter meter) {
  constexpr std::array<std::string_view, 5> names{"", "orifice", "venturi", "cone", "mixer"};
  return names.at(static_cast<std::size_t>(meter));
}

std::vector<std::string> model_names(Kind kind, Meter meter) {
  std::vector<std::string> names;
  for (const Model& model : catalogue()) {
    if (model.kind == kind && (meter == Meter::none || model.meter == meter))
      names.emplace_back(model.name);
  }
  return names;
}

Choice choose(Kind kind, std::string_view name, const std::string& place, Meter meter) {
  // A correlation made for other hardware may be borrowed, except to or from a mixer.
  const auto fits = [&](const Model& model) {
    return model.kind == kind &&
           (meter == Meter::none || (model.meter == Meter::mixer) == (meter == Meter::mixer));
  };
  for (const std::string& wanted :
       {fmt::format("{}_{}", name, name_of(meter)), std::string(name)}) {
    for (const Model& model : catalogue()) {
      if (!fits(model) || !same_name(model.name, wanted)) continue;
      Choice choice{&model};
      std::ranges::transform(model.constants, choice.constants.begin(), &Key::fallback);
      return choice;
    }
  }
  throw InputError(place, fmt::format("unknown {} {}; {}", name_of(kind), quote(name),
                                      suggestion(name, model_names(kind, meter))));
}

const Model& find_model(std::string_view name) {
  for (const Model& model : catalogue()) {
    if (same_name(fmt::format("{}.{}", name_of(model.kind), model.name), name)) return model;
  }
  return require_named(catalogue(), name, "", "model");
}

std::size_t constant_index(const Model& model, std::string_view name, const std::string& place) {
  const Key& key =
      require_named(model.constants, name, place, fmt::format("{} constant", model.name));
  return static_cast<std::size_t>(&key - model.constants.data());
}

const Keys& quantity_keys() {
  using D = Dimension;
  static const Keys keys{
      {"quality", optional, "x, the gas share of the mass flow", D::none, fraction},
      {"gas_fraction", optional, "The gas share of the volume flow", D::none, fraction},
      {"lockhart_martinelli", optional, "X = (ṁ_l/ṁ_g)/√R", D::none, non_negative},
      {"density_ratio", optional, "ρ_g/ρ_l, which is 1/R", D::none, {1e-9, 1}},
      {"gas_froude", optional, "Fr = j_g √(ρ_g/(g D Δρ)), in the pipe", D::none, non_negative},
      {"throat_froude", optional, "Fr/β^2.5"},
      {"beta",
       optional,
       "β, the square root of the throat's share of the area",
       D::none,
       {0.01, 0.99}},
      {"apparent_mass_flow", optional, "The liquid flow that would give the same differential",
       D::mass_flow, non_negative},
      {"mass_flux", optional, "G", D::mass_flux, non_negative},
      {"diameter", optional, "D", D::length, positive},
      {"inclination",
       optional,
       "θ, upward positive; 0 if not given",
       D::angle,
       {-90 * degree, 90 * degree}},
      {"roughness", optional, "e; 0 if not given", D::length, non_negative},
      {"relative_roughness", optional, "e/D; 0 if not given", D::none, {0, 0.5}},
      {"reynolds", optional, "G D/μ, with McAdams's viscosity", D::none, positive},
      {"liquid_reynolds", optional, "G D/μ_l"},
      {"viscosity_ratio", optional, "μ_l/μ_g"},
      {"wave_growth", optional, "Gas velocity over Taitel and Dukler's limit for stratified flow"},
      {"pressure", optional, "p, absolute", D::pressure, positive},
      {"pressure_ratio", optional, "Low tap's pressure over the high tap's"},
      {"temperature", optional, "T", D::temperature, {1, 2000}},
      {"gas_density", optional, "ρ_g", D::density, positive},
      {"liquid_density", optional, "ρ_l", D::density, positive},
      {"gas_viscosity", optional, "μ_g", D::viscosity, positive},
      {"liquid_viscosity", optional, "μ_l", D::viscosity, positive},
      {"surface_tension", optional, "σ", D::surface_tension, positive},
      {"opening", optional, "h, a valve's travel", D::none, {1e-6, 1}},
      {"specific_gravity", optional, "Of natural gas", D::none, {0.55, 1.2}},
      {"api_gravity", optional, "Of oil", D::none, {5, 100}},
      {"water_cut", optional, "Water's share of the liquid", D::none, fraction},
      {"bore", optional, "d, of an orifice's hole", D::length, positive},
      {"dissolved_gas", optional, "Its share of the liquid's mass"},
      {"reduced_pressure", optional, "Of a mixed gas, over its pseudo-critical one"},
      {"reduced_temperature", optional, "Likewise"},
      {"condensable_share", optional,
       "Of a mixed gas: its ethane and heavier, CO₂ and H₂S, by moles"},
      {"unlike_share", optional, "Its helium, oxygen and argon, and its hydrogen beyond a quarter"},
  };
  return keys;
}

Values quantities_of(const MeterFlow<double>& flow) {
  return {{"quality", flow.quality},
          {"gas_fraction", flow.gas_fraction()},
          {"lockhart_martinelli", flow.lockhart_martinelli()},
          {"density_ratio", flow.density_ratio},
          {"gas_froude", flow.gas_froude},
          {"beta", flow.beta},
          {"throat_froude", flow.gas_froude / power(flow.beta, 2.5)},
          {"apparent_mass_flow", flow.apparent_mass_flow}};
}

Values quantities_of(const Mixture<double>& m) {
  Values values = quantities_of(meter_flow_of(m));
  values.insert({{"pressure", m.pressure},
                 {"diameter", m.diameter},
                 {"inclination", std::asin(m.sine)},
                 {"relative_roughness", m.roughness / m.diameter},
                 {"reynolds", m.mass_flux * m.diameter / m.homogeneous_viscosity()},
                 {"liquid_reynolds", m.mass_flux * m.diameter / m.liquid_viscosity},
                 {"viscosity_ratio", m.liquid_viscosity / m.gas_viscosity},
                 {"wave_growth", wave_growth(m, balanced_layers(m, 1))}});
  return values;
}

std::string describe_range(const Validity& validity) {
  const auto& [quantity, range] = validity;
  if (range.low == range.high) return "only " + with_unit(quantity, range.low);
  if (std::isinf(range.high)) return "at least " + with_unit(quantity, range.low);
  return fmt::format("{} to {}", with_unit(quantity, range.low), with_unit(quantity, range.high));
}

std::string describe_proviso(const Proviso& proviso) {
  std::vector<std::string> conditions;
  for (const auto& [quantity, range] : proviso.where) {
    if (std::isfinite(range.low))
      conditions.push_back(fmt::format("{} is above {}", quantity, with_unit(quantity, range.low)));
    if (std::isfinite(range.high))
      conditions.push_back(
          fmt::format("{} is below {}", quantity, with_unit(quantity, range.high)));
  }
  return fmt::format("{} where {}", describe_range(proviso.limit), fmt::join(conditions, " and "));
}

std::vector<Excursion> excursions(std::string_view owner, const std::vector<Validity>& validity,
                                  const Values& quantities) {
  std::vector<Excursion> found;
  for (const Validity& limit : validity) {
    if (auto broken =
            excursion_from(owner, limit, quantities, [&] { return describe_range(limit); }))
      found.push_back(std::move(*broken));
  }
  return found;
}

std::vector<Excursion> excursions(const Model& model, const Values& quantities) {
  const std::string owner = title_of(model);
  std::vector<Excursion> found = excursions(owner, model.validity, quantities);
  for (const Proviso& proviso : model.provisos) {
    if (!applies(proviso, quantities)) continue;
    auto broken =
        excursion_from(owner, proviso.limit, quantities, [&] { return describe_proviso(proviso); });
    if (!broken) continue;
    const std::string& subject = broken->subject;
    std::erase_if(found, [&](const Excursion& looser) { return looser.subject == subject; });
    found.push_back(std::move(*broken));
  }
  return found;
}

std::vector<Excursion> impossibilities(const Model& model, const Values& results) {
  std::vector<Excursion> found;
  for (const auto& [name, value] : results)
    check_possible(model, name, value, possible_range(name), found);
  return found;
}

std::vector<Excursion> impossibilities(const Choice& correlation, const MeterFlow<double>& flow) {
  const Model& model = *correlation.model;
  const MeterResponse<double> response = meter_response(correlation, flow);
  Values others{{"extra_loss_ratio", response.extra_loss}};
  if (response.has_discharge) others.emplace("discharge_coefficient", response.discharge);
  std::vector<Excursion> found = impossibilities(model, others);

  // 1/K_L is the root of the differential, in units of that of the same mass flow of liquid.
  const double ratio = flow.liquid_to_gas_density();
  const double gas_alone = flow.quality * sqrt(ratio);
  const Interval root{least_over_reading * std::max(gas_alone, 1 - flow.quality),
                      most_over_homogeneous * sqrt(1 + flow.quality * (ratio - 1))};
  if (response.expands && flow.quality > 0) {
    check_possible(model, "over_reading", response.over_reading(flow),
                   {root.low / gas_alone, root.high / gas_alone}, found);
  } else {
    check_possible(model, "k_l", response.k_l, {1 / root.high, 1 / root.low}, found);
  }
  return found;
}

}  // namespace dptrain
