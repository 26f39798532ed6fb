#include "closure/fluids/liquid.hpp"

#include "base/error.hpp"
#include "closure/fluids/saturation.hpp"
#include "closure/fluids/water.hpp"

namespace dptrain {
namespace {

constexpr std::array properties{
    &LiquidProperties::density, &LiquidProperties::viscosity, &LiquidProperties::surface_tension,
    &LiquidProperties::heat_capacity, &LiquidProperties::vapour_pressure};

// Far outside their ranges the fits have poles, so they see a temperature held within these limits.
constexpr Interval fit_temperatures{250, 520};

// Between these, water that may boil goes over from the fits below to its saturation properties.
constexpr Interval turning_hot{zero_celsius + 140, zero_celsius + 150};

LiquidProperties fitted_water(double pressure, double temperature) {
  constexpr double compressibility = 4.5e-10;  // per Pa
  const double c = temperature - zero_celsius;
  const double kell =
      (999.83952 +
       c * (16.945176 +
            c * (-7.9870401e-3 + c * (-46.170461e-6 + c * (105.56302e-9 - c * 280.54253e-12))))) /
      (1 + 16.879850e-3 * c);
  return {.density = kell * (1 + compressibility * (pressure - atmosphere)),
          .viscosity = 2.939e-5 * exp(507.88 / (temperature - 149.3)),
          .surface_tension = water::surface_tension(temperature),
          .heat_capacity = 4186,
          .vapour_pressure = water::vapour_pressure(temperature)};
}

LiquidProperties dead_oil(double api_gravity, double temperature) {
  const double specific_gravity = 141.5 / (131.5 + api_gravity);
  const double standard_density = tank_density(api_gravity);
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

LiquidProperties fitted(const Liquid& liquid, double pressure, double temperature) {
  temperature = between(temperature, fit_temperatures.low, fit_temperatures.high);
  const LiquidProperties water = fitted_water(pressure, temperature);
  const double cut = liquid.water_cut;
  if (!(cut < 1)) return water;
  const LiquidProperties oil = dead_oil(liquid.api_gravity, temperature);
  const double density = blend(cut, oil.density, water.density);
  return {
      .density = density,
      .viscosity = blend(cut, oil.viscosity, water.viscosity),
      .surface_tension = blend(cut, oil.surface_tension, water.surface_tension),
      .heat_capacity = blend(cut * water.density / density, oil.heat_capacity, water.heat_capacity),
      .vapour_pressure = cut > 0 ? water.vapour_pressure : 0};
}

constexpr const char* liquid_place = "fluids.liquid";

/// A liquid with what every kind of it may be given.
Liquid with_given(const Values& given) {
  Liquid liquid{.api_gravity = value_or(given, "api_gravity"),
                .given = {},
                .critical_pressure = value_or(given, "critical_pressure", water_critical_pressure),
                .bubble_point = value_or(given, "bubble_point", infinity),
                .solubility_factor = value_or(given, "solubility_factor", 1),
                .latent_heat = value_or(given, "latent_heat"),
                .vapour_density = value_or(given, "vapour_density")};
  for (std::size_t i = 0; i < properties.size(); ++i)
    liquid.given.*properties[i] = value_or(given, liquid_keys()[i].name);
  if (liquid.given.vapour_pressure > value_or(given, "critical_pressure"))
    throw InputError(liquid_place, "vapour_pressure is above critical_pressure");
  if (!given.contains("latent_heat") && !given.contains("vapour_density")) return liquid;
  for (const char* key : {"latent_heat", "vapour_density", "vapour_pressure", "heat_capacity"}) {
    if (!(value_or(given, key) > 0))
      throw InputError(liquid_place, std::string(key) +
                                         " is missing; a liquid that boils by its "
                                         "own properties needs latent_heat, vapour_density, "
                                         "vapour_pressure and heat_capacity");
  }
  return liquid;
}

void check_oil_keys(std::string_view name, const Values& given) {
  if (name.starts_with("oil") != given.contains("api_gravity") ||
      (name == "oil_water") != given.contains("water_cut")) {
    throw InputError(
        liquid_place,
        R"(oil takes api_gravity, and oil_water takes that and water_cut, as in {"name": "oil", "api_gravity": 35})");
  }
  if (!name.starts_with("oil") && name != "water" &&
      (given.contains("bubble_point") || given.contains("solubility_factor")))
    throw InputError(
        liquid_place,
        "bubble_point and solubility_factor are for water, or an oil with its api_gravity");
}

}  // namespace

double tank_density(double api_gravity) { return 999.016 * (141.5 / (131.5 + api_gravity)); }

LiquidProperties Liquid::at(double pressure, double temperature) const {
  if (!named && !saturation) return given;
  double tabulated = saturation ? 1 : 0;
  if (named) tabulated *= smooth_step(temperature, turning_hot.low, turning_hot.high);
  LiquidProperties result = tabulated < 1 ? fitted(*this, pressure, temperature)
                                          : saturation->liquid(pressure, temperature);
  if (tabulated > 0 && tabulated < 1) {
    const LiquidProperties hot = saturation->liquid(pressure, temperature);
    for (const auto property : properties)
      result.*property = blend(tabulated, result.*property, hot.*property);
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
      {"bubble_point",
       optional,
       "The pressure that saturates it with the gas that it holds; the inlet's if absent or higher",
       Dimension::pressure,
       {1, 1e9},
       {1000, 1e9}},
      {"solubility_factor",
       1,
       "Multiplies the gas that it holds; 0 is a dead oil",
       Dimension::none,
       {0, 3}},
      {"latent_heat",
       optional,
       "Of boiling, at the inlet's temperature",
       Dimension::specific_energy,
       {1, 1e8},
       {1e4, 1e8}},
      {"vapour_density",
       optional,
       "Of the saturated vapour there",
       Dimension::density,
       {1e-9, 2000}},
  };
  return keys;
}

Liquid make_liquid(std::string_view name, const Values& given) {
  check_oil_keys(name, given);
  Liquid liquid = with_given(given);
  liquid.named = !name.empty();
  liquid.water_cut = value_or(given, "water_cut", name == "oil" ? 0 : 1);
  if (!liquid.named && !(given.contains("density") && given.contains("viscosity")))
    throw InputError(liquid_place, "give a name, or both density and viscosity");
  return liquid;
}

Liquid tabulated_liquid(std::shared_ptr<const Saturation> table, const Values& given) {
  check_oil_keys({}, given);
  Liquid liquid = with_given(given);
  liquid.critical_pressure = value_or(given, "critical_pressure", table->critical_pressure());
  liquid.saturation = std::move(table);
  if (std::isnan(liquid.at(atmosphere, liquid.saturation->temperatures().low).viscosity))
    throw InputError(liquid_place, "viscosity is missing, here and from the table");
  return liquid;
}

}  // namespace dptrain
