#include "closure/fluids/liquid.hpp"

#include "base/error.hpp"

namespace dptrain {
namespace {

constexpr std::array properties{
    &LiquidProperties::density, &LiquidProperties::viscosity, &LiquidProperties::surface_tension,
    &LiquidProperties::heat_capacity, &LiquidProperties::vapour_pressure};

// Far outside their ranges the fits have poles, so they see a temperature held within these limits.
constexpr Interval fit_temperatures{250, 520};

LiquidProperties water(double pressure, double temperature) {
  constexpr double critical_temperature = 647.096;
  constexpr double compressibility = 4.5e-10;  // per Pa
  const double c = temperature - zero_celsius;
  const double kell =
      (999.83952 +
       c * (16.945176 +
            c * (-7.9870401e-3 + c * (-46.170461e-6 + c * (105.56302e-9 - c * 280.54253e-12))))) /
      (1 + 16.879850e-3 * c);
  const double t = 1 - temperature / critical_temperature;
  const double root = sqrt(t);
  const double t3 = t * t * t;
  const double wagner =
      t * (-7.85951783 + 1.84408259 * root) +
      t3 * (-11.7866497 + 22.6807411 * root - 15.9618719 * t + 1.80122502 * t3 * t * root);
  return {.density = kell * (1 + compressibility * (pressure - atmosphere)),
          .viscosity = 2.939e-5 * exp(507.88 / (temperature - 149.3)),
          .surface_tension = 0.2358 * power(t, 1.256) * (1 - 0.625 * t),
          .heat_capacity = 4186,
          .vapour_pressure = water_critical_pressure * exp(wagner / (1 - t))};
}

LiquidProperties dead_oil(double api_gravity, double temperature) {
  const double specific_gravity = 141.5 / (131.5 + api_gravity);
  const double standard_density = 999.016 * specific_gravity;
  const double celsius = temperature - zero_celsius;
  const double fahrenheit = std::max(1.8 * celsius + 32, 32.0);
  const double expansion = 613.9723 / square(standard_density) * (celsius - 15.556);
  const double exponent = power(10, 3.0324 - 0.02023 * api_gravity) * power(fahrenheit, -1.163);
  return {
      .density = standard_density * exp(-expansion * (1 + 0.8 * expansion)),
      .viscosity = 1e-3 * (power(10, exponent) - 1),
      .surface_tension = 1e-3 * (1.17013 - 1.694e-3 * fahrenheit) * (38.085 - 0.259 * api_gravity),
      .heat_capacity = (1685 + 3.39 * celsius) / sqrt(specific_gravity),
      .vapour_pressure = 0};
}

}  // namespace

LiquidProperties Liquid::at(double pressure, double temperature) const {
  if (!named) return given;
  temperature = between(temperature, fit_temperatures.low, fit_temperatures.high);
  LiquidProperties result = water(pressure, temperature);
  if (water_cut < 1) {
    const LiquidProperties oil = dead_oil(api_gravity, temperature);
    const double density = blend(water_cut, oil.density, result.density);
    result = {.density = density,
              .viscosity = blend(water_cut, oil.viscosity, result.viscosity),
              .surface_tension = blend(water_cut, oil.surface_tension, result.surface_tension),
              .heat_capacity = blend(water_cut * result.density / density, oil.heat_capacity,
                                     result.heat_capacity),
              .vapour_pressure = water_cut > 0 ? result.vapour_pressure : 0};
  }
  for (const auto property : properties) {
    if (!std::isnan(given.*property)) result.*property = given.*property;
  }
  return result;
}

void describe_liquids(std::vector<Model>& catalogue) {
  const Validity warm{"temperature", {294, 419}};
  catalogue.push_back(
      {.name = "water",
       .equation = "Density by Kell, with a compressibility of 4.5·10⁻¹⁰/Pa; viscosity by Vogel's "
                   "equation; surface tension and vapour pressure by IAPWS",
       .source = "Kell (1975); Wagner and Pruss (1993)",
       .validity = {{"temperature", {zero_celsius, zero_celsius + 150}}, {"pressure", {0, 3e7}}},
       .notes = "Nagabathula's linear viscosity goes negative at 64 °C and is not used.",
       .kind = Kind::liquid});
  catalogue.push_back(
      {.name = "oil",
       .equation = "Density from API gravity with the expansion of crude oil; dead-oil viscosity "
                   "and surface tension",
       .source = "Beggs and Robinson (1975); Abdul-Majeed and Abu Al-Soof (2000); Cragoe (1929)",
       .inputs = {"api_gravity"},
       .validity = {warm, {"api_gravity", {16, 58}}},
       .notes = "No gas is dissolved. The viscosity of a given crude can be several times the "
                "estimate, so give it if it is known.",
       .kind = Kind::liquid});
  catalogue.push_back(
      {.name = "oil_water",
       .equation = "The properties of oil and water, weighted by volume (heat capacity by mass)",
       .source = "Ideal mixing",
       .inputs = {"api_gravity", "water_cut"},
       .validity = {warm, {"api_gravity", {16, 58}}},
       .notes = "An emulsion near inversion is far more viscous than this.",
       .kind = Kind::liquid});
}

const Keys& liquid_keys() {
  static const Keys keys{
      {"density", optional, "Density", Dimension::density, {1, 25000}, {100, 25000}},
      {"viscosity", optional, "Dynamic viscosity", Dimension::viscosity, {1e-7, 1e4}},
      {"surface_tension",
       optional,
       "Against the gas",
       Dimension::surface_tension,
       {1e-6, 3},
       {1e-6, 1}},
      {"heat_capacity",
       optional,
       "Specific heat capacity",
       Dimension::heat_capacity,
       {1, 1e15},
       {100, 1e15}},
      {"vapour_pressure", optional, "The liquid cavitates here; 0 unless it is named",
       Dimension::pressure, non_negative},
      {"api_gravity", optional, "Of oil", Dimension::none, {5, 100}},
      {"water_cut", optional, "Water's share of the liquid's volume", Dimension::none, fraction},
      {"critical_pressure",
       optional,
       "The thermodynamic one, for a valve's F_F; water's if absent",
       Dimension::pressure,
       {1e4, 1e10}},
  };
  return keys;
}

Liquid make_liquid(std::string_view name, const Values& given) {
  const std::string place = "fluids.liquid";
  if (name.starts_with("oil") != given.contains("api_gravity") ||
      (name == "oil_water") != given.contains("water_cut")) {
    throw InputError(
        place,
        R"(oil takes api_gravity, and oil_water takes that and water_cut, as in {"name": "oil", "api_gravity": 35})");
  }
  Liquid liquid{.named = !name.empty(),
                .water_cut = value_or(given, "water_cut", name == "oil" ? 0 : 1),
                .api_gravity = value_or(given, "api_gravity"),
                .given = {},
                .critical_pressure = value_or(given, "critical_pressure", water_critical_pressure)};
  for (std::size_t i = 0; i < properties.size(); ++i)
    liquid.given.*properties[i] = value_or(given, liquid_keys()[i].name);
  if (liquid.given.vapour_pressure > value_or(given, "critical_pressure"))
    throw InputError(place, "vapour_pressure is above critical_pressure");
  if (!liquid.named && !(given.contains("density") && given.contains("viscosity"))) {
    throw InputError(place, "give a name, or both density and viscosity");
  }
  return liquid;
}

}  // namespace dptrain
