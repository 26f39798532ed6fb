// The table of units, and the parsing of quantities against it.

#include "cases/units.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/error.hpp"
#include "base/times.hpp"
#include "cases/text.hpp"
#include "solver/case/boundary.hpp"
#include "solver/design/parts.hpp"

namespace dptrain {
namespace {

using Units = std::vector<Unit>;

constexpr std::size_t longest_symbol = 40;

constexpr double inch = metres_per_inch;
constexpr double foot = 12 * inch;
constexpr double cubic_foot = foot * foot * foot;
constexpr double pound = 0.45359237;
constexpr double psi = pound * gravity / (inch * inch);
constexpr double gallon = 231 * inch * inch * inch;
constexpr double barrel = 42 * gallon;
constexpr double rankine = 5.0 / 9;
constexpr double day = seconds_in_day;
constexpr double normal = standard_temperature / zero_celsius;
constexpr double standard_cubic_foot = cubic_foot * standard_temperature / (519.67 * rankine);

/// `units`, and then each of `symbols` as a name for one more.
Units with(Units units, std::initializer_list<const char*> symbols, double scale,
           double offset = 0) {
  for (const char* symbol : symbols) units.push_back({symbol, scale, offset});
  return units;
}

Units ratios(const Units& above, const Units& below, Units more = {}) {
  Units units;
  for (const Unit& a : above) {
    for (const Unit& b : below) units.push_back({a.symbol + "/" + b.symbol, a.scale / b.scale});
  }
  std::ranges::move(more, std::back_inserter(units));
  return units;
}

Units pressures(double gauge_offset) {
  constexpr double mercury = 133322.387415;  // a metre of each, by convention
  constexpr double water = 1000 * gravity;
  Units units{{"Pa", 1},
              {"kPa", 1e3},
              {"MPa", 1e6},
              {"bar", 1e5},
              {"mbar", 100},
              {"psi", psi},
              {"hPa", 100},
              {"atm", atmosphere},
              {"torr", atmosphere / 760},
              {"mmHg", 1e-3 * mercury},
              {"cmHg", 0.01 * mercury},
              {"inHg", inch * mercury},
              {"kgf/cm2", 1e4 * gravity},
              {"kg/cm2", 1e4 * gravity},
              {"N/m2", 1},
              {"kN/m2", 1e3},
              {"lbf/in2", psi}};
  const Units heights{{"mm", 1e-3}, {"cm", 0.01}, {"m", 1}, {"in", inch}, {"ft", foot}};
  for (const Unit& height : heights) {
    for (const char* column : {"H2O", "WC"})
      units.push_back({height.symbol + column, height.scale * water});
  }
  for (const Unit& unit : Units(units)) {
    units.push_back({unit.symbol + "a", unit.scale});
    units.push_back({unit.symbol + "g", unit.scale, gauge_offset});
    units.push_back({unit.symbol + " abs", unit.scale});
    units.push_back({unit.symbol + " gauge", unit.scale, gauge_offset});
  }
  for (const Unit& height : heights)
    units.push_back({height.symbol + "WG", height.scale * water, gauge_offset});
  return with(std::move(units), {"psid"}, psi);
}

Units durations() {
  Units units = with({}, {"s", "sec", "second", "seconds"}, 1);
  units = with(std::move(units), {"min", "mins", "minute", "minutes"}, 60);
  units = with(std::move(units), {"h", "hr", "hrs", "hour", "hours"}, 3600);
  return with(std::move(units), {"d", "day", "days"}, day);
}

Units volumes() {
  return {{"m3", 1},       {"L", 1e-3},     {"mL", 1e-6},    {"cm3", 1e-6},
          {"cc", 1e-6},    {"dm3", 1e-3},   {"kL", 1},       {"ft3", cubic_foot},
          {"gal", gallon}, {"bbl", barrel}, {"stb", barrel}, {"kbbl", 1e3 * barrel}};
}

Units volume_flows(const Units& times) {
  Units units = ratios(volumes(), times,
                       {{"gpm", gallon / 60},
                        {"gph", gallon / 3600},
                        {"gpd", gallon / day},
                        {"lps", 1e-3},
                        {"lpm", 1e-3 / 60},
                        {"lph", 1e-3 / 3600},
                        {"cfm", cubic_foot / 60},
                        {"acfm", cubic_foot / 60},
                        {"cfh", cubic_foot / 3600},
                        {"bpm", barrel / 60},
                        {"bph", barrel / 3600},
                        {"kbpd", 1e3 * barrel / day}});
  units = with(std::move(units), {"bpd", "b/d", "BOPD", "BWPD", "BLPD", "BFPD"}, barrel / day);
  // Megalitres a minute or a second would be a slip for millilitres.
  for (const Unit& time : times) {
    if (time.scale >= 3600) units.push_back({"ML/" + time.symbol, 1e3 / time.scale});
  }
  return units;
}

/// Before cubic feet, M is the oilfield's thousand and MM its million, in either case.
Units short_standard_volumes() {
  return {{"scf", standard_cubic_foot},
          {"kscf", 1e3 * standard_cubic_foot},
          {"Mscf", 1e3 * standard_cubic_foot},
          {"MMscf", 1e6 * standard_cubic_foot},
          {"Mcf", 1e3 * standard_cubic_foot},
          {"MMcf", 1e6 * standard_cubic_foot},
          {"scm", 1},
          {"MMscm", 1e6}};
}

Units standard_volumes() {
  Units amounts{{"Sm3", 1},    {"Nm3", normal},        {"SL", 1e-3},  {"NL", 1e-3 * normal},
                {"kSm3", 1e3}, {"kNm3", 1e3 * normal}, {"MMSm3", 1e6}};
  std::ranges::move(short_standard_volumes(), std::back_inserter(amounts));
  return amounts;
}

Units standard_volume_flows(const Units& times) {
  Units units = ratios(standard_volumes(), times,
                       {{"scfm", standard_cubic_foot / 60},
                        {"slpm", 1e-3 / 60},
                        {"slm", 1e-3 / 60},
                        {"slph", 1e-3 / 3600},
                        {"sccm", 1e-6 / 60},
                        {"nlpm", 1e-3 * normal / 60}});
  for (const Unit& amount : short_standard_volumes()) {
    units.push_back({amount.symbol + "h", amount.scale / 3600});
    units.push_back({amount.symbol + "d", amount.scale / day});
  }
  return units;
}

/// A symbol without the spaces, brackets and typography that do not change its meaning.
std::string plain(std::string_view symbol) {
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings{
      {"³", "3"}, {"²", "2"}, {"₂", "2"}, {"°", "deg"},   {"º", "deg"}, {"℃", "degC"},
      {"µ", "u"}, {"μ", "u"}, {"·", ""},  {"\u00A0", ""}, {" ", ""},    {"^", ""},
      {"*", ""},  {".", ""},  {"(", ""},  {")", ""}};
  std::string result;
  while (!symbol.empty()) {
    const auto found =
        std::ranges::find_if(spellings, [&](const auto& s) { return symbol.starts_with(s.first); });
    result += found == spellings.end() ? symbol.substr(0, 1) : found->second;
    symbol.remove_prefix(found == spellings.end() ? 1 : found->first.size());
  }
  return result;
}

struct Family {
  Dimension dimension;
  std::string_view name;
  Units units;
  std::string_view summary = {};            ///< In place of a list that is too long to show.
  std::vector<std::string> spellings = {};  ///< The `plain` symbol of each unit.
};

std::vector<Family> all_families() {
  using enum Dimension;
  const Units times = durations();
  const Units masses{{"kg", 1},     {"g", 1e-3},    {"t", 1000},    {"tonne", 1000},
                     {"lb", pound}, {"lbm", pound}, {"lbs", pound}, {"klb", 1e3 * pound}};
  constexpr std::string_view pressure_summary =
      "Pa, kPa, MPa, bar, mbar, psi, atm, torr, mmHg, inHg, mmH2O, cmH2O, inH2O or kgf/cm2, with g "
      "after it for gauge";
  std::vector<Family> all{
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
        {"ft", foot},
        {"feet", foot},
        {"micron", 1e-6}}},
      {area, "an area", {{"m2", 1}, {"cm2", 1e-4}, {"mm2", 1e-6}, {"in2", inch * inch}}},
      {angle, "an angle", {{"rad", 1}, {"deg", degree}, {"degree", degree}, {"degrees", degree}}},
      {time, "a time", with(with(times, {"ms", "msec"}, 1e-3), {"us", "usec"}, 1e-6),
       "ms, s, min, h or d"},
      {velocity, "a velocity", {{"m/s", 1}, {"cm/s", 0.01}, {"ft/s", foot}}},
      {pressure, "a pressure", pressures(atmosphere), pressure_summary},
      {pressure_difference, "a pressure difference", pressures(0), pressure_summary},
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
      {mass_flow, "a mass flow", ratios(masses, times), "kg, g, t or lb, over s, min, h or d"},
      {mass_flux, "a mass flux", {{"kg/m2/s", 1}, {"kg/m2s", 1}}},
      {volume_flow, "an actual volume flow", volume_flows(times),
       "m3, L, mL, ft3, gal or bbl, over s, min, h or d"},
      {standard_volume_flow, "a standard volume flow", standard_volume_flows(times),
       "Sm3, kSm3, Nm3, SL, NL, scf, Mscf or MMscf, over s, min, h or d"},
      {density,
       "a density",
       {{"kg/m3", 1},
        {"g/cm3", 1000},
        {"g/mL", 1000},
        {"kg/L", 1000},
        {"g/L", 1},
        {"lb/ft3", pound / cubic_foot},
        {"lbm/ft3", pound / cubic_foot},
        {"lb/gal", pound / gallon},
        {"g/cc", 1000}}},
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
      {mass, "a mass", masses},
      {volume, "an actual volume", volumes()},
      {standard_volume, "a standard volume", standard_volumes()},
      {specific_energy,
       "a specific energy",
       {{"J/kg", 1}, {"kJ/kg", 1e3}, {"MJ/kg", 1e6}, {"Btu/lb", 2326}}},
  };
  for (Family& family : all) {
    for (const Unit& unit : family.units) family.spellings.push_back(plain(unit.symbol));
  }
  return all;
}

const std::vector<Family>& families() {
  static const std::vector<Family> all = all_families();
  return all;
}

const Family& family(Dimension dimension) {
  return *std::ranges::find(families(), dimension, &Family::dimension);
}

/// Whether the letter at `at` of a known symbol is the prefix milli or mega.
bool is_milli_or_mega(std::string_view symbol, std::size_t at) {
  constexpr std::array<std::string_view, 4> prefixed{"Pa", "bar", "L", "N"};
  if ((symbol[at] != 'm' && symbol[at] != 'M') || (at > 0 && symbol[at - 1] != '/')) return false;
  const std::string_view rest = symbol.substr(at + 1);
  return rest == "s" || rest == "m" || rest == "m2" ||
         std::ranges::any_of(prefixed,
                             [&](std::string_view unit) { return rest.starts_with(unit); });
}

/// Letter case is free, except where it tells milli from mega. A symbol all in capitals, as loggers
/// write them, tells nothing.
bool may_mean(std::string_view typed, std::string_view known) {
  if (!same_name(typed, known)) return false;
  if (std::ranges::none_of(typed, [](char c) { return c >= 'a' && c <= 'z'; })) return true;
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (typed[i] != known[i] && is_milli_or_mega(known, i)) return false;
  }
  return true;
}

template <class Test>
Units units_spelled(const Family& family, Test test) {
  Units found;
  for (std::size_t i = 0; i < family.units.size(); ++i) {
    if (test(family.spellings[i])) found.push_back(family.units[i]);
  }
  return found;
}

/// The start of a symbol that the trade uses for two sizes.
struct AmbiguousUnit {
  Dimension dimension;
  std::string_view start;
  std::string_view question;
};

constexpr std::string_view which_sm3 = "a thousand or a million; write kSm3 or MMSm3, as in kSm3/d";
constexpr std::string_view which_bbl = "a thousand or a million barrels; write bbl/d or kbbl/d";
constexpr std::string_view which_ton = "a metric, short or long ton; write t or lb, as in t/h";
constexpr std::array<AmbiguousUnit, 10> ambiguous_units{
    {{Dimension::standard_volume_flow, "MSm3/", which_sm3},
     {Dimension::standard_volume_flow, "Mscm", which_sm3},
     {Dimension::standard_volume_flow, "Mm3/", which_sm3},
     {Dimension::standard_volume_flow, "MNm3/", "a thousand or a million; write Nm3 or kNm3"},
     {Dimension::volume_flow, "Mm3/", "mm³, or a thousand or a million m³; write m3 or mL"},
     {Dimension::volume_flow, "Mbbl/", which_bbl},
     {Dimension::volume_flow, "Mbpd", which_bbl},
     {Dimension::volume_flow, "Mbopd", which_bbl},
     {Dimension::mass_flow, "ton/", which_ton},
     {Dimension::mass_flow, "tons/", which_ton}}};

std::string ambiguity_within(const Family& family, std::string_view symbol) {
  const std::string typed = plain(symbol.substr(0, longest_symbol + 1));
  for (const auto& [dimension, start, question] : ambiguous_units) {
    if (dimension == family.dimension && same_name(typed.substr(0, start.size()), start))
      return fmt::format("{} is ambiguous: it may mean {}", quote(symbol), question);
  }
  if (!units_spelled(family, [&](const auto& known) { return same_name(typed, known); }).empty())
    return fmt::format(
        "the size of {} is in doubt, since m is milli and M is mega; write it in its proper letter "
        "case, or use {}",
        quote(symbol), base_unit(family.dimension));
  return {};
}

/// No unit is suggested for its like spelling, since one letter can be a factor of a thousand.
std::string unknown_unit(const Family& family, std::string_view symbol) {
  std::vector<std::string_view> known;
  known.reserve(family.units.size());
  for (const Unit& unit : family.units) known.emplace_back(unit.symbol);
  if (!family.summary.empty()) known = {family.summary};
  return fmt::format("unknown unit {} for {}; choose from {}", quote(symbol), family.name,
                     fmt::join(known, ", "));
}

}  // namespace

const std::vector<Unit>& units_of(Dimension dimension) { return family(dimension).units; }

std::string_view name_of(Dimension dimension) { return family(dimension).name; }

std::optional<Unit> find_unit(std::string_view symbol, Dimension dimension) {
  if (symbol.size() > longest_symbol) return std::nullopt;
  if (trimmed(symbol).empty()) return units_of(dimension).front();
  const std::string typed = plain(symbol);
  const Family& among = family(dimension);
  Units found = units_spelled(among, [&](const auto& known) { return typed == known; });
  if (found.empty())
    found = units_spelled(among, [&](const auto& known) { return may_mean(typed, known); });
  const auto differs = [&](const Unit& unit) { return !same_size(unit, found.front()); };
  if (found.empty() || std::ranges::any_of(found, differs)) return std::nullopt;
  return found.front();
}

bool same_size(const Unit& a, const Unit& b) {
  return abs(a.scale / b.scale - 1) < 1e-12 && a.offset == b.offset;
}

std::vector<Dimension> dimensions_of(std::string_view symbol) {
  std::vector<Dimension> dimensions;
  for (const Family& f : families()) {
    if (find_unit(symbol, f.dimension)) dimensions.push_back(f.dimension);
  }
  return dimensions;
}

std::string doubt_about(std::string_view symbol) {
  if (is_unit(symbol)) return {};
  for (const Family& f : families()) {
    if (std::string doubt = ambiguity_within(f, symbol); !doubt.empty()) return doubt;
  }
  return {};
}

bool is_unit(std::string_view symbol) { return !dimensions_of(symbol).empty(); }

Unit parse_unit(std::string_view symbol, Dimension dimension, const std::string& place) {
  if (auto unit = find_unit(symbol, dimension)) return *unit;
  if (const std::string doubt = ambiguity_within(family(dimension), symbol); !doubt.empty())
    throw InputError(place, doubt);
  if (const std::vector<Dimension> others = dimensions_of(symbol); !others.empty())
    throw InputError(
        place, fmt::format("{} measures {}, but this is {}; use a unit such as {}", quote(symbol),
                           name_of(others.front()), name_of(dimension), base_unit(dimension)));
  throw InputError(place, unknown_unit(family(dimension), symbol));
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
      const std::string whole = key.dimension == Dimension::none
                                    ? fmt::format("{:g} %", 100 * number)
                                    : fmt::format("{:g} {}", number, base_unit(key.dimension));
      const std::string meaning =
          objection.empty() ? fmt::format("a bare {:g} means {}", number, whole) : objection;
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
