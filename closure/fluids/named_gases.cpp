#include "closure/fluids/named_gases.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "base/roots.hpp"

namespace dptrain {
namespace {

struct NamedGas {
  std::string_view name;
  double molar_mass;
  double heat_capacity_ratio;
  CriticalPoint critical;
  double viscosity;
  double sutherland;
  bool is_hydrocarbon = false;
  std::string key = fmt::format("{}{}", composition_prefix, name);
};

// Hydrogen and helium have Gunn, Chueh and Prausnitz's classical critical points, which suit the
// cubic far better than their true ones.
const std::vector<NamedGas>& pure_gases() {
  static const std::vector<NamedGas> gases{
      {"air", air_molar_mass, 1.4, {132.53, 3.786e6, 0.0335, -0.19}, 1.82e-5, 120},
      {"nitrogen", 0.0280134, 1.4, {126.19, 3.3958e6, 0.0372, -0.1927}, 1.757e-5, 115},
      {"methane", 0.0160425, 1.305, {190.56, 4.5992e6, 0.0114, -0.1595}, 1.10e-5, 165, true},
      {"carbon_dioxide", 0.0440098, 1.29, {304.13, 7.3773e6, 0.2239, -0.0817}, 1.467e-5, 245},
      {"hydrogen", 0.00201588, 1.406, {43.6, 2.05e6, 0, -0.215}, 8.796e-6, 83},
      {"helium", 0.0040026, 1.667, {10.47, 6.76e5, 0, -0.13}, 1.961e-5, 81},
      {"argon", 0.039948, 1.667, {150.69, 4.863e6, -0.0022, -0.145}, 2.229e-5, 156},
      {"oxygen", 0.0319988, 1.395, {154.6, 5.0464e6, 0.0222, -0.13}, 2.025e-5, 135},
      {"ethane", 0.030069, 1.191, {305.32, 4.8722e6, 0.099, -0.1134}, 9.185e-6, 240, true},
      {"propane", 0.0440956, 1.13, {369.89, 4.2512e6, 0.1521, -0.0863}, 8.022e-6, 294, true},
      // These are only parts of mixtures.
      {"butane", 0.0581222, 1.094, {425.13, 3.796e6, 0.2008, -0.0675}, 7.305e-6, 313, true},
      {"isobutane", 0.0581222, 1.096, {407.81, 3.629e6, 0.1835, -0.0844}, 7.398e-6, 279, true},
      {"pentane", 0.0721488, 1.075, {469.7, 3.3675e6, 0.251, -0.039}, 6.664e-6, 368, true},
      {"isopentane", 0.0721488, 1.076, {460.35, 3.3782e6, 0.2274, -0.0608}, 6.852e-6, 376, true},
      {"hexane", 0.0861754, 1.063, {507.82, 3.0441e6, 0.3003, -0.008}, 6.178e-6, 339, true},
      {"hydrogen_sulfide", 0.0340809, 1.323, {373.1, 8.9989e6, 0.1005, -0.1288}, 1.191e-5, 376},
  };
  return gases;
}

NamedGas natural_gas(double specific_gravity) {
  constexpr double rankine = 1.8;
  const double g = specific_gravity;
  const double grams = 1000 * air_molar_mass * g;
  const double t = room_temperature * rankine;
  const double heavier = g - 0.554;  // than methane
  return {"",
          air_molar_mass * g,
          1.305 - 0.25 * heavier,
          {(169.2 + g * (349.5 - 74 * g)) / rankine, (756.8 - g * (131 + 3.6 * g)) * pascals_in_psi,
           0.0114 + 0.18 * heavier, -0.1595},
          1e-7 * (9.4 + 0.02 * grams) * t * sqrt(t) / (209 + 19 * grams + t),
          (209 + 19 * grams) / rankine};
}

/// Van der Waals's rules, with no binary terms, make √a a straight line in √T, as it is in a pure
/// gas. So the mixture's cubic is exactly that of one gas with a critical point of its own. The
/// viscosity is Herning and Zipperer's mean.
NamedGas mixed_gas(const Values& given, const std::string& place) {
  constexpr double rounding = 0.02;
  double total = 0;
  for (const NamedGas& part : pure_gases()) total += value_or(given, part.key, 0);
  if (!(abs(total - 1) <= rounding))
    throw InputError(place + ".composition",
                     fmt::format("the mole fractions add up to {:.4g}, and not to 1", total));
  const auto sum = [&](auto f) {
    double found = 0;
    for (const NamedGas& part : pure_gases())
      found += value_or(given, part.key, 0) / total * f(part);
    return found;
  };
  // Up to constant factors: b, and the root of a at the critical point.
  const auto covolume = [](const NamedGas& g) {
    return g.critical.temperature / g.critical.pressure;
  };
  const auto root_a = [](const NamedGas& g) {
    return g.critical.temperature / sqrt(g.critical.pressure);
  };
  const auto kappa = [](const NamedGas& g) { return cubic_kappa(g.critical.acentric_factor); };
  const double b = sum(covolume);
  const double fall =
      sum([&](const NamedGas& g) { return root_a(g) * kappa(g) / sqrt(g.critical.temperature); });
  const double root_t =
      sum([&](const NamedGas& g) { return root_a(g) * (1 + kappa(g)); }) / (sqrt(b) + fall);
  const double omega =
      bracketed_root([&](double w) { return cubic_kappa(w) - fall / sqrt(b); }, {-0.5, 1});
  const auto weight = [](const NamedGas& g) { return sqrt(g.molar_mass); };
  const double viscosity = sum([&](const NamedGas& g) { return weight(g) * g.viscosity; });
  return {
      "",
      sum([](const NamedGas& g) { return g.molar_mass; }),
      1 + 1 / sum([](const NamedGas& g) { return 1 / (g.heat_capacity_ratio - 1); }),
      {square(root_t), square(root_t) / b, omega,
       sum([&](const NamedGas& g) { return covolume(g) * g.critical.volume_shift; }) / b},
      viscosity / sum(weight),
      sum([&](const NamedGas& g) { return weight(g) * g.viscosity * g.sutherland; }) / viscosity};
}

/// Where the density is within 2 % of CoolProp's. The cubic is at its worst in cold, dense gas, so
/// the highest pressure falls with the temperature.
struct CheckedRange {
  struct Step {
    double bars;
    double colder_than;
    double heavier_than = 0;
  };
  std::string_view name;
  Interval temperatures;
  double bars;
  std::vector<Step> steps = {};
};

const std::vector<CheckedRange>& checked_ranges() {
  static const std::vector<CheckedRange> ranges{
      {"air", {150, 500}, 300, {{100, 230}, {20, 200}}},
      {"nitrogen", {150, 500}, 300, {{100, 230}, {20, 200}}},
      {"methane", {200, 500}, 300, {{170, 320}, {140, 290}, {115, 270}, {40, 250}, {28, 230}}},
      {"carbon_dioxide", {220, 500}, 150, {{90, 400}, {60, 340}, {52, 320}}},
      {"hydrogen", {200, 500}, 1000},
      {"helium", {200, 500}, 1000},
      {"argon", {200, 500}, 300, {{135, 220}}},
      {"oxygen", {200, 500}, 300, {{55, 220}}},
      {"ethane", {220, 500}, 90, {{28, 360}}},
      {"propane", {240, 500}, 75, {{24, 430}}},
      {"natural_gas",
       {250, 420},
       300,
       {{150, infinity, 0.56},
        {110, 360, 0.56},
        {85, 320},
        {70, infinity, 0.6},
        {55, 320, 0.6},
        {49, infinity, 0.65},
        {37, 320, 0.65},
        {35, 290},
        {26, infinity, 0.7},
        {22, 290, 0.65},
        {19, 320, 0.7},
        {11, 290, 0.7}}}};
  return ranges;
}

}  // namespace

Keys composition_keys() {
  Keys keys;
  for (const NamedGas& gas : pure_gases())
    keys.push_back(
        {gas.key, optional, "Its mole fraction in a mixture", Dimension::none, fraction});
  return keys;
}

Gas named_gas(std::string_view name, const Values& given, const std::string& place) {
  const NamedGas named = [&] {
    if (name == "natural_gas") return natural_gas(given.at("specific_gravity"));
    return name == mixture_name ? mixed_gas(given, place)
                                : require_named(pure_gases(), name, place, "gas");
  }();
  return {.molar_mass = named.molar_mass,
          .heat_capacity_ratio = named.heat_capacity_ratio,
          .cubic = true,
          .critical = named.critical,
          .viscosity = named.viscosity,
          .sutherland = named.sutherland};
}

Values mole_fractions(std::string_view name, const Values& given) {
  static const Values air{{"nitrogen", 0.7812}, {"oxygen", 0.2096}, {"argon", 0.0092}};
  Values shares;
  for (const NamedGas& gas : pure_gases()) {
    const bool is_whole = gas.name == (name == "natural_gas" ? "methane" : name);
    const double share = is_whole ? 1 : value_or(given, gas.key, 0);
    if (share == 0) continue;
    for (const auto& [part, of_gas] : gas.name == "air" ? air : Values{{std::string(gas.name), 1}})
      shares[part] += share * of_gas;
  }
  return shares;
}

bool may_be_hydrocarbon(std::string_view name, const Values& given) {
  double others = 0;
  for (const auto& [part, share] : mole_fractions(name, given))
    others += find_named(pure_gases(), part)->is_hydrocarbon ? 0 : share;
  return others < 0.5;
}

std::vector<Excursion> mixture_excursions(const Values& given, const CriticalPoint& critical,
                                          double pressure, double temperature) {
  static const Model model = [] {
    const auto reduced = [](double most, double colder_than) {
      return Proviso{{"reduced_pressure", {0, most}},
                     {{"reduced_temperature", {-infinity, colder_than}}}};
    };
    const auto up_to = [](double bars, std::vector<Validity> where) {
      return Proviso{{"pressure", {0, 1e5 * bars}}, std::move(where)};
    };
    const Validity unlike{"unlike_share", {0.03, infinity}};
    return Model{.name = "mixed",
                 .equation = {},
                 .source = {},
                 .validity = {{"temperature", {250, 450}}, {"reduced_pressure", {0, 4.5}}},
                 .kind = Kind::gas,
                 .provisos = {reduced(2.8, 2), reduced(1.4, 1.7), reduced(0.7, 1.5),
                              reduced(0.4, 1.4), up_to(30, {unlike}),
                              up_to(10, {unlike, {"condensable_share", {0.01, infinity}}}),
                              up_to(3, {{"condensable_share", {0.3, infinity}}})}};
  }();
  constexpr double blended_hydrogen = 0.25;
  double condensable = 0;
  for (const NamedGas& gas : pure_gases())
    condensable += gas.critical.temperature > room_temperature ? value_or(given, gas.key, 0) : 0;
  Values shares = mole_fractions(mixture_name, given);
  const double unlike = shares["helium"] + shares["oxygen"] + shares["argon"] +
                        at_least(shares["hydrogen"] - blended_hydrogen, 0.0);
  return excursions(model, {{"pressure", pressure},
                            {"temperature", temperature},
                            {"reduced_pressure", pressure / critical.pressure},
                            {"reduced_temperature", temperature / critical.temperature},
                            {"condensable_share", condensable},
                            {"unlike_share", unlike}});
}

void describe_gases(std::vector<Model>& catalogue) {
  for (const auto& [name, temperatures, bars, steps] : checked_ranges()) {
    Model& gas = catalogue.emplace_back(Model{
        .name = name,
        .equation = "Z by Peng–Robinson with a volume shift; viscosity by Sutherland, plus the "
                    "Jossi–Stiel–Thodos excess; constant heat capacity ratio",
        .source = "Peng and Robinson (1976); Jossi, Stiel and Thodos (1962)",
        .validity = {{"temperature", temperatures}, {"pressure", {0, 1e5 * bars}}},
        .kind = Kind::gas});
    for (const auto& [most, colder_than, heavier_than] : steps) {
      Proviso& step = gas.provisos.emplace_back(Proviso{{"pressure", {0, 1e5 * most}}, {}});
      if (heavier_than > 0) step.where.push_back({"specific_gravity", {heavier_than, infinity}});
      if (colder_than < infinity) step.where.push_back({"temperature", {-infinity, colder_than}});
    }
    if (name == "hydrogen" || name == "helium")
      gas.notes =
          "The critical point is Gunn, Chueh and Prausnitz's classical one, and the volume "
          "shift was fitted to CoolProp.";
    if (name == "argon" || name == "oxygen") gas.notes = "The volume shift was fitted to CoolProp.";
    if (name != "natural_gas") continue;
    gas.inputs = {"specific_gravity"};
    gas.validity.push_back({"specific_gravity", {0.55, 0.8}});
    gas.source =
        "Sutton (1985) for the pseudo-critical point; Lee, Gonzalez and Eakin (1966) for the "
        "dilute viscosity";
    gas.notes =
        "Sweet, dry gas. The acentric factor and heat capacity ratio are straight lines from "
        "methane's towards ethane's. Condensation is not detected.";
  }
}

}  // namespace dptrain
