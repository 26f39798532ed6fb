#include "cases/property_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "cases/case_file.hpp"
#include "cases/text.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/saturation.hpp"

namespace dptrain {
namespace {

constexpr Interval table_lengths{4, 500};  // a cubic needs four points

/// The limits of a case's own key, with no question about a bare number.
Key column_key(const Keys& keys, std::string_view name) {
  Key key = *find_named(keys, name);
  key.usual = {};
  return key;
}

std::vector<Field> entries_of(const Field& field, std::size_t count) {
  std::vector<Field> items = field.items();
  if (count > 0 && items.size() != count)
    field.refuse(fmt::format("has {} entries, and needs {}", items.size(), count));
  if (!table_lengths.contains(static_cast<double>(items.size())))
    field.refuse(fmt::format("needs from {} to {} entries", table_lengths.low, table_lengths.high));
  return items;
}

/// A `count` of 0 allows any.
std::vector<double> read_column(const Field& field, const Key& key, std::size_t count = 0) {
  std::vector<double> values;
  for (const Field& item : entries_of(field, count)) values.push_back(item.quantity(key));
  return values;
}

std::vector<double> read_rising(const Field& field, const Key& key, std::size_t count = 0) {
  std::vector<double> values = read_column(field, key, count);
  // By more than a logarithm would lose.
  const auto is_level = [](double a, double b) { return !(b - a > 1e-12 * abs(a)); };
  if (std::ranges::adjacent_find(values, is_level) != values.end())
    field.refuse("must rise from each entry to the next");
  return values;
}

Surface::Rows read_grid(const Field& field, const Key& key, const Surface::Rows& like = {}) {
  Surface::Rows rows;
  for (const Field& row : entries_of(field, like.size())) {
    const Surface::Rows& model = like.empty() ? rows : like;
    rows.push_back(read_column(row, key, model.empty() ? 0 : model.front().size()));
  }
  return rows;
}

Interval read_span(const Field& field, const Key& key) {
  const Interval span = field.interval(key);
  if (!(span.width() > 0)) field.refuse("must have two different ends");
  return span;
}

void check_table(const Field& field, std::string_view phase, std::vector<std::string> keys) {
  if (!field.json().is_object()) field.refuse("must be the path of a table, or the table itself");
  if (field.has("format")) check_format(field["format"]);
  if (field.has("phase") && !same_name(field["phase"].text(), phase))
    field.refuse(fmt::format(R"(is not a {0}'s; write one with phase="{0}")", phase));
  keys.insert(keys.end(),
              {"format", "phase", "fluid", "source", "temperature", "pressure", "viscosity"});
  field.allow_only(keys);
}

constexpr Key table_temperature{"temperature", optional, {}, Dimension::temperature, {1, 2000}};
constexpr Key table_pressure{"pressure", optional, {}, Dimension::pressure, {1e-9, 1e10}};

}  // namespace

void embed_tables(Document& document) {
  for (const char* phase : {"gas", "liquid"}) {
    const Json::json_pointer table(fmt::format("/fluids/{}/table", phase));
    if (!document.json.contains(table) || !document.json[table].is_string()) continue;
    const std::string stated = document.json[table];
    const std::filesystem::path beside =
        std::filesystem::path(document.source).parent_path() / stated;
    std::error_code ignored;
    const std::string path =
        std::filesystem::is_regular_file(beside, ignored) ? beside.string() : stated;
    if (!std::filesystem::is_regular_file(path, ignored))
      throw InputError(fmt::format("{}: fluids.{}.table", document.source, phase),
                       fmt::format("there is no file {}", quote(stated)));
    document.json[table] = parse_document(open_input(path), path).json;
  }
}

std::shared_ptr<const GasTable> read_gas_table(const Field& field) {
  check_table(field, "gas",
              {"molar_mass", "heat_capacity_ratio", "compressibility", "enthalpy", "dew_line"});
  const double molar_mass = field["molar_mass"].quantity(*find_named(gas_keys(), "molar_mass"));
  const double ratio =
      field["heat_capacity_ratio"].quantity({.name = "heat_capacity_ratio", .allowed = {1.001, 2}});
  const Interval temperatures = read_span(field["temperature"], table_temperature);
  const Interval pressures =
      read_span(field["pressure"], {"pressure", optional, {}, Dimension::pressure, {0, 1e10}});
  const Surface::Rows z =
      read_grid(field["compressibility"], {.name = "compressibility", .allowed = {0.05, 20}});
  Surface::Rows departure = read_grid(
      field["enthalpy"], {.name = "enthalpy", .dimension = Dimension::specific_energy}, z);
  const double rise = molar_gas_constant / molar_mass * ratio / (ratio - 1) * temperatures.width() /
                      static_cast<double>(z.size() - 1);
  for (std::size_t i = 0; i < departure.size(); ++i) {
    for (double& enthalpy : departure[i]) enthalpy -= rise * static_cast<double>(i);
  }
  const auto surface = [&](const Surface::Rows& rows) {
    return Surface(temperatures, pressures, rows);
  };
  GasTable table{molar_mass, ratio, temperatures, pressures, surface(z), surface(departure)};
  if (field.has("viscosity"))
    table.viscosity =
        surface(read_grid(field["viscosity"], column_key(gas_keys(), "viscosity"), z));
  if (field.has("dew_line")) {
    const Field line = field["dew_line"];
    line.allow_only({"temperature", "pressure"});
    const std::vector<double> kelvins = read_rising(line["temperature"], table_temperature);
    std::vector<double> logarithms = read_rising(line["pressure"], table_pressure, kelvins.size());
    for (double& pressure : logarithms) pressure = log(pressure);
    table.ln_dew_pressure = Curve(kelvins, logarithms);
  }
  return std::make_shared<const GasTable>(std::move(table));
}

std::shared_ptr<const Saturation> read_liquid_table(const Field& field) {
  check_table(field, "liquid",
              {"critical_pressure", "liquid_density", "vapour_density", "liquid_entropy",
               "vapour_entropy", "surface_tension"});
  constexpr Key entropy{.name = "entropy", .dimension = Dimension::heat_capacity};
  SaturationColumns columns;
  columns.temperature = read_rising(field["temperature"], table_temperature);
  const std::size_t rows = columns.temperature.size();
  const auto column = [&](const char* name, std::string_view key) {
    return read_column(field[name], column_key(liquid_keys(), key), rows);
  };
  columns.pressure = read_rising(field["pressure"], table_pressure, rows);
  columns.liquid_density = column("liquid_density", "density");
  columns.vapour_density =
      read_rising(field["vapour_density"], column_key(liquid_keys(), "vapour_density"), rows);
  columns.liquid_entropy = read_rising(field["liquid_entropy"], entropy, rows);
  columns.vapour_entropy = read_column(field["vapour_entropy"], entropy, rows);
  if (field.has("viscosity")) columns.viscosity = column("viscosity", "viscosity");
  if (field.has("surface_tension"))
    columns.surface_tension = column("surface_tension", "surface_tension");
  if (field.has("critical_pressure"))
    columns.critical_pressure =
        field["critical_pressure"].quantity(*find_named(liquid_keys(), "critical_pressure"));
  for (std::size_t i = 0; i < rows; ++i) {
    if (!(columns.vapour_density[i] < columns.liquid_density[i] &&
          columns.vapour_entropy[i] > columns.liquid_entropy[i]))
      field.refuse(
          fmt::format("at {:g} K the vapour must be lighter than the liquid, and have more entropy",
                      columns.temperature[i]));
  }
  return std::make_shared<const Saturation>(columns);
}

}  // namespace dptrain
