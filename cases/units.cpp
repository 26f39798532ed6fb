#include "cases/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "cases/text.hpp"
#include "closure/error.hpp"
#include "solver/flow/boundary.hpp"

namespace dptrain {
namespace {

using Units = std::vector<Unit>;

constexpr double inch = 0.0254;
constexpr double foot = 12 * inch;
constexpr double cubic_foot = foot * foot * foot;
constexpr double pound = 0.45359237;
constexpr double psi = pound * gravity / (inch * inch);
constexpr double gallon = 231 * inch * inch * inch;
constexpr double rankine = 5.0 / 9;
constexpr double day = 86400;
constexpr double normal = standard_temperature / zero_celsius;
constexpr double standard_cubic_foot = cubic_foot * standard_temperature / (519.67 * rankine);

Units ratios(const Units& above, const Units& below, Units more = {}) {
  Units units;
  for (const Unit& a : above) {
    for (const Unit& b : below) units.push_back({a.symbol + "/" + b.symbol, a.scale / b.scale});
  }
  std::ranges::move(more, std::back_inserter(units));
  return units;
}

Units pressures(double gauge_offset) {
  Units units{{"Pa", 1}, {"kPa", 1e3}, {"MPa", 1e6}, {"bar", 1e5}, {"mbar", 100}, {"psi", psi}};
  for (const Unit& unit : Units(units)) {
    units.push_back({unit.symbol + "a", unit.scale});
    units.push_back({unit.symbol + "g", unit.scale, gauge_offset});
  }
  units.insert(units.end(), {{"hPa", 100},
                             {"atm", atmosphere},
                             {"mmHg", 133.322387415},
                             {"mmH2O", gravity},
                             {"inH2O", 1000 * gravity * inch},
                             {"psid", psi}});
  return units;
}

struct Family {
  Dimension dimension;
  std::string_view name;
  Units units;
};

std::vector<Family> all_families() {
  using enum Dimension;
  const Units times{{"s", 1}, {"min", 60}, {"h", 3600}, {"hr", 3600}, {"d", day}, {"day", day}};
  const Units masses{{"kg", 1}, {"g", 1e-3}, {"t", 1000}, {"lb", pound}, {"lbm", pound}};
  const Units volumes{{"m3", 1},           {"L", 1e-3},     {"mL", 1e-6},        {"cm3", 1e-6},
                      {"ft3", cubic_foot}, {"gal", gallon}, {"bbl", 42 * gallon}};
  const Units amounts{{"Sm3", 1},
                      {"Nm3", normal},
                      {"SL", 1e-3},
                      {"NL", 1e-3 * normal},
                      {"scf", standard_cubic_foot}};
  return {
      {none, "a pure number", {{"1", 1}, {"-", 1}, {"%", 0.01}}},
      {length,
       "a length",
       {{"m", 1},
        {"mm", 1e-3},
        {"cm", 0.01},
        {"um", 1e-6},
        {"km", 1e3},
        {"in", inch},
        {"inch", inch},
        {"inches", inch},
        {"ft", foot}}},
      {area, "an area", {{"m2", 1}, {"cm2", 1e-4}, {"mm2", 1e-6}, {"in2", inch * inch}}},
      {angle, "an angle", {{"rad", 1}, {"deg", degree}, {"degree", degree}, {"degrees", degree}}},
      {time, "a time", {{"s", 1}, {"ms", 1e-3}, {"min", 60}, {"h", 3600}}},
      {velocity, "a velocity", {{"m/s", 1}, {"cm/s", 0.01}, {"ft/s", foot}}},
      {pressure, "a pressure", pressures(atmosphere)},
      {pressure_difference, "a pressure difference", pressures(0)},
      {pressure_gradient, "a pressure gradient",
       ratios({{"Pa", 1}, {"kPa", 1e3}, {"bar", 1e5}, {"psi", psi}}, {{"m", 1}, {"ft", foot}})},
      {temperature,
       "a temperature",
       {{"K", 1},
        {"degC", 1, zero_celsius},
        {"degF", rankine, 459.67 * rankine},
        {"degR", rankine},
        {"C", 1, zero_celsius},
        {"F", rankine, 459.67 * rankine}}},
      {temperature_difference,
       "a temperature difference",
       {{"K", 1}, {"degC", 1}, {"degF", rankine}}},
      {mass_flow, "a mass flow", ratios(masses, times)},
      {mass_flux, "a mass flux", {{"kg/m2/s", 1}, {"kg/m2s", 1}}},
      {volume_flow, "an actual volume flow",
       ratios(volumes, times,
              {{"gpm", gallon / 60}, {"lpm", 1e-3 / 60}, {"cfm", cubic_foot / 60}})},
      {standard_volume_flow, "a standard volume flow",
       ratios(amounts, times,
              {{"scfm", standard_cubic_foot / 60},
               {"scfh", standard_cubic_foot / 3600},
               {"MMscfd", 1e6 * standard_cubic_foot / day}})},
      {density,
       "a density",
       {{"kg/m3", 1},
        {"g/cm3", 1000},
        {"g/mL", 1000},
        {"kg/L", 1000},
        {"g/L", 1},
        {"lb/ft3", pound / cubic_foot}}},
      {viscosity,
       "a viscosity",
       {{"Pa s", 1}, {"mPa s", 1e-3}, {"uPa s", 1e-6}, {"cP", 1e-3}, {"P", 0.1}}},
      {surface_tension, "a surface tension", {{"N/m", 1}, {"mN/m", 1e-3}, {"dyn/cm", 1e-3}}},
      {heat_capacity,
       "a heat capacity",
       {{"J/kg/K", 1}, {"kJ/kg/K", 1e3}, {"J/kgK", 1}, {"kJ/kgK", 1e3}, {"Btu/lb/degF", 4186.8}}},
      {molar_mass,
       "a molar mass",
       {{"kg/mol", 1}, {"g/mol", 1e-3}, {"kg/kmol", 1e-3}, {"lb/lbmol", 1e-3}}},
      {flow_coefficient, "a Kv", {{"m3/h", 1}}},
  };
}

const std::vector<Family>& families() {
  static const std::vector<Family> all = all_families();
  return all;
}

const Family& family(Dimension dimension) {
  return *std::ranges::find(families(), dimension, &Family::dimension);
}

/// A symbol without the spaces, brackets and typography that do not change its meaning.
std::string plain(std::string_view symbol) {
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings{
      {"³", "3"}, {"²", "2"}, {"°", "deg"}, {"º", "deg"},   {"℃", "degC"},
      {"µ", "u"}, {"μ", "u"}, {"·", ""},    {"\u00A0", ""}, {" ", ""},
      {"^", ""},  {"*", ""},  {".", ""},    {"(", ""},      {")", ""}};
  std::string result;
  while (!symbol.empty()) {
    const auto found =
        std::ranges::find_if(spellings, [&](const auto& s) { return symbol.starts_with(s.first); });
    result += found == spellings.end() ? symbol.substr(0, 1) : found->second;
    symbol.remove_prefix(found == spellings.end() ? 1 : found->first.size());
  }
  return result;
}

}  // namespace

const std::vector<Unit>& units_of(Dimension dimension) { return family(dimension).units; }

std::string_view name_of(Dimension dimension) { return family(dimension).name; }

std::optional<Unit> find_unit(std::string_view symbol, Dimension dimension) {
  if (symbol.size() > 40) return std::nullopt;
  const std::string wanted = plain(symbol);
  if (trimmed(symbol).empty()) return units_of(dimension).front();
  for (const Unit& unit : units_of(dimension)) {
    // Letter case is free, except where it alone tells milli from mega.
    const std::string known = plain(unit.symbol);
    if (same_name(known, wanted) &&
        (!same_name(known.substr(0, 3), "mpa") || known[0] == wanted[0]))
      return unit;
  }
  return std::nullopt;
}

bool is_unit(std::string_view symbol) {
  return std::ranges::any_of(
      families(), [&](const Family& f) { return find_unit(symbol, f.dimension).has_value(); });
}

Unit parse_unit(std::string_view symbol, Dimension dimension, const std::string& place) {
  if (auto unit = find_unit(symbol, dimension)) return *unit;
  for (const Family& other : families()) {
    if (find_unit(symbol, other.dimension)) {
      throw InputError(
          place, fmt::format("{} measures {}, but this is {}; use a unit such as {}", quote(symbol),
                             other.name, name_of(dimension), base_unit(dimension)));
    }
  }
  std::vector<std::string> known;
  for (const Unit& unit : units_of(dimension)) known.push_back(unit.symbol);
  throw InputError(place, fmt::format("unknown unit {} for {}; {}", quote(symbol),
                                      name_of(dimension), suggestion(symbol, known)));
}

std::pair<double, std::string_view> split_quantity(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || !std::isfinite(number)) return {not_a_number, text};
  return {number, trimmed(text.substr(static_cast<std::size_t>(end - text.data())))};
}

double parse_number(std::string_view text) {
  const auto [number, rest] = split_quantity(text);
  return rest.empty() ? number : not_a_number;
}

double checked_value(double number, std::string_view symbol, const Key& key,
                     const std::string& place) {
  const double value = parse_unit(symbol, key.dimension, place).to_si(number);
  const std::string objection = key.objection(value);
  if (symbol.empty() && key.dimension == Dimension::angle && number != 0) {
    throw InputError(place, fmt::format(R"(an angle needs its unit, as in "{:g} deg")", number));
  }
  if (symbol.empty() && number > 0 && (!objection.empty() || !key.usual.contains(value))) {
    for (const Unit& unit : units_of(key.dimension)) {
      const bool rare = unit.symbol == "kPa" || unit.symbol == "MPa";
      if (rare && number < 100) continue;
      if (!key.usual.contains(unit.to_si(number)) || !key.allowed.contains(unit.to_si(number)))
        continue;
      const std::string meaning = objection.empty() ? fmt::format("a bare {0:g} means {0:g} {1}",
                                                                  number, base_unit(key.dimension))
                                                    : objection;
      throw InputError(place, fmt::format(R"({}; is the unit missing? Write it, as in "{:g} {}")",
                                          meaning, number, unit.symbol));
    }
  }
  if (!objection.empty()) throw InputError(place, objection);
  return value;
}

double parse_quantity(std::string_view text, const Key& key, const std::string& place) {
  const auto [number, symbol] = split_quantity(text);
  if (std::isnan(number)) throw InputError(place, fmt::format("{} is not a number", quote(text)));
  if (symbol.starts_with(','))
    throw InputError(place,
                     fmt::format("write {} with a decimal point and no commas", quote(text)));
  return checked_value(number, symbol, key, place);
}

}  // namespace dptrain
