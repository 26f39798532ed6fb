#include "closure/fluids/gas.hpp"

#include "base/error.hpp"

namespace dptrain {
namespace {

constexpr double room_temperature = 293.15;
constexpr double air_molar_mass = 0.0289647;

struct NamedGas {
  std::string_view name;
  double molar_mass;
  double heat_capacity_ratio;
  CriticalPoint critical;
  double viscosity;
  double sutherland;
};

constexpr std::array<NamedGas, 4> pure_gases{{
    {"air", air_molar_mass, 1.4, {132.53, 3.786e6, 0.0335, -0.19}, 1.82e-5, 120},
    {"nitrogen", 0.0280134, 1.4, {126.19, 3.3958e6, 0.0372, -0.1927}, 1.757e-5, 115},
    {"methane", 0.0160425, 1.305, {190.56, 4.5992e6, 0.0114, -0.1595}, 1.10e-5, 165},
    {"carbon_dioxide", 0.0440098, 1.29, {304.13, 7.3773e6, 0.2239, -0.0817}, 1.467e-5, 245},
}};

NamedGas natural_gas(double specific_gravity) {
  constexpr double rankine = 1.8;
  constexpr double psi = 6894.757;
  const double g = specific_gravity;
  const double grams = 1000 * air_molar_mass * g;
  const double t = room_temperature * rankine;
  const double heavier = g - 0.554;  // than methane
  return {"natural_gas",
          air_molar_mass * g,
          1.305 - 0.25 * heavier,
          {(169.2 + g * (349.5 - 74 * g)) / rankine, (756.8 - g * (131 + 3.6 * g)) * psi,
           0.0114 + 0.18 * heavier, -0.1595},
          1e-7 * (9.4 + 0.02 * grams) * t * sqrt(t) / (209 + 19 * grams + t),
          (209 + 19 * grams) / rankine};
}

/// Declares the range in which the gas is as close to CoolProp as docs/theory.md says. The cubic
/// equation is at its worst in cold, dense gas, so the highest pressure falls with the temperature.
void declare_range(Model& gas) {
  const auto box = [&](Interval temperatures, double bars) {
    gas.validity = {{"temperature", temperatures}, {"pressure", {0, 1e5 * bars}}};
  };
  const auto up_to = [](double bars, std::vector<Validity> where) {
    return Proviso{{"pressure", {0, 1e5 * bars}}, std::move(where)};
  };
  const auto colder = [](double kelvin) { return Validity{"temperature", {-infinity, kelvin}}; };
  const auto heavier = [](double than) { return Validity{"specific_gravity", {than, infinity}}; };
  if (gas.name == "air" || gas.name == "nitrogen") {
    box({150, 500}, 300);
    gas.provisos = {up_to(100, {colder(230)}), up_to(20, {colder(200)})};
  } else if (gas.name == "methane") {
    box({200, 500}, 300);
    gas.provisos = {up_to(130, {colder(270)}), up_to(90, {colder(250)}), up_to(40, {colder(230)})};
  } else if (gas.name == "carbon_dioxide") {
    box({220, 500}, 150);
    gas.provisos = {up_to(90, {colder(400)}), up_to(60, {colder(340)})};
  } else {
    box({250, 420}, 300);
    gas.validity.push_back({"specific_gravity", {0.55, 0.8}});
    gas.provisos = {up_to(150, {heavier(0.6)}),
                    up_to(100, {heavier(0.6), colder(320)}),
                    up_to(85, {colder(290)}),
                    up_to(70, {heavier(0.65)}),
                    up_to(55, {heavier(0.6), colder(290)}),
                    up_to(40, {heavier(0.65), colder(290)}),
                    up_to(40, {heavier(0.7)}),
                    up_to(20, {heavier(0.7), colder(290)})};
  }
}

}  // namespace

double Gas::gas_constant(double pressure, double temperature) const {
  if (std::isnan(molar_mass)) return pressure / (inlet_density * compressibility * temperature);
  return molar_gas_constant / molar_mass;
}

double Gas::viscosity_at(double temperature, double density) const {
  if (sutherland == 0) return viscosity;
  // Jossi, Stiel and Thodos's excess over the dilute gas, with the critical Z from Pitzer's rule.
  const double critical_density =
      critical.pressure * molar_mass /
      ((0.291 - 0.08 * critical.acentric_factor) * molar_gas_constant * critical.temperature);
  const double r = density / critical_density;
  const double scale =
      1e-7 * sqrt(1000 * molar_mass) *
      power(power(critical.pressure / atmosphere, 4) / critical.temperature, 1.0 / 6);
  const double fit = 1.023 + r * (0.23364 + r * (0.58533 + r * (-0.40758 + r * 0.093324)));
  return viscosity * viscosity_ratio(temperature, room_temperature) +
         scale * (square(square(fit)) - square(square(1.023)));
}

double Gas::saturation_pressure(double temperature) const {
  if (temperature >= critical.temperature) return infinity;
  return critical.pressure *
         exp(5.373 * (1 + critical.acentric_factor) * (1 - critical.temperature / temperature));
}

void describe_gases(std::vector<Model>& catalogue) {
  Model entry{.name = {},
              .equation =
                  "Z by Peng–Robinson with a volume shift; viscosity by Sutherland, plus the "
                  "Jossi–Stiel–Thodos excess; constant heat capacity ratio",
              .source = "Peng and Robinson (1976); Jossi, Stiel and Thodos (1962)",
              .kind = Kind::gas};
  for (const NamedGas& gas : pure_gases) {
    entry.name = gas.name;
    declare_range(entry);
    catalogue.push_back(entry);
  }
  entry.name = "natural_gas";
  entry.inputs = {"specific_gravity"};
  entry.source =
      "Sutton (1985) for the pseudo-critical point; Lee, Gonzalez and Eakin (1966) for the dilute "
      "viscosity";
  entry.notes =
      "Sweet, dry gas. The acentric factor and heat capacity ratio are straight lines from "
      "methane's towards ethane's. Condensation is not detected.";
  declare_range(entry);
  catalogue.push_back(entry);
}

const Keys& gas_keys() {
  static const Keys keys{
      {"molar_mass", optional, "Molar mass", Dimension::molar_mass, {1e-3, 1}, {1e-3, 0.5}},
      {"density",
       optional,
       "Density at the inlet, in place of the molar mass",
       Dimension::density,
       {1e-6, 2000}},
      {"viscosity", optional, "Dynamic viscosity", Dimension::viscosity, {1e-7, 1}, {1e-6, 1e-3}},
      {"heat_capacity_ratio",
       optional,
       "Ratio of the heat capacities; 1.4 unless the gas is named",
       Dimension::none,
       {1, 2}},
      {"compressibility",
       optional,
       "A constant Z; 1 unless the gas is named",
       Dimension::none,
       {0.1, 3}},
      {"specific_gravity", optional, "Of natural gas, against air", Dimension::none, {0.55, 1.2}},
  };
  return keys;
}

Gas make_gas(std::string_view name, const Values& given) {
  const std::string place = "fluids.gas";
  const bool natural = name == "natural_gas";
  if (natural != given.contains("specific_gravity")) {
    throw InputError(
        place,
        R"(natural gas, and no other, needs a specific gravity, as in {"name": "natural_gas", "specific_gravity": 0.65})");
  }
  Gas gas;
  if (!name.empty()) {
    const NamedGas named = natural ? natural_gas(given.at("specific_gravity"))
                                   : require_named(pure_gases, name, place, "gas");
    if (given.contains("molar_mass") || given.contains("density")) {
      throw InputError(
          place, "a named gas has its own molar mass and density; drop the name to give yours");
    }
    gas = {.molar_mass = named.molar_mass,
           .heat_capacity_ratio = named.heat_capacity_ratio,
           .cubic = !given.contains("compressibility"),
           .critical = named.critical,
           .viscosity = named.viscosity,
           .sutherland = named.sutherland};
  } else if (given.contains("molar_mass") == given.contains("density")) {
    throw InputError(place, "give a name, or one of molar_mass and density");
  } else if (!given.contains("viscosity")) {
    throw InputError(place, "viscosity is missing");
  }
  gas.molar_mass = value_or(given, "molar_mass", gas.molar_mass);
  gas.inlet_density = value_or(given, "density");
  gas.heat_capacity_ratio = value_or(given, "heat_capacity_ratio", gas.heat_capacity_ratio);
  gas.ratio_is_stated = given.contains("heat_capacity_ratio");
  gas.compressibility = value_or(given, "compressibility", 1);
  if (given.contains("viscosity")) {
    gas.viscosity = given.at("viscosity");
    gas.sutherland = 0;
  }
  return gas;
}

}  // namespace dptrain
