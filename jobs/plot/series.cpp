// Draws a table of results against time, however long it is.

#include "jobs/plot/series.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantile.hpp"
#include "jobs/log.hpp"
#include "jobs/plot/points.hpp"
#include "jobs/written_units.hpp"
#include "output/figures/series.hpp"
#include "solver/log/trace.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// Each result that is `asked` for, or by default the phases' own, with its deviations and its
/// reference. The keys point into `names`.
Keys series_keys(const std::vector<std::string>& asked, std::deque<std::string>& names) {
  using enum Dimension;
  const Frame results{{"mass_flow", mass_flow},
                      {"gas_mass_flow", mass_flow},
                      {"liquid_mass_flow", mass_flow},
                      {"liquid_volume_flow", volume_flow},
                      {"gas_volume_flow", volume_flow},
                      {"gas_standard_volume_flow", standard_volume_flow},
                      {"gas_fraction", none},
                      {"void_fraction", none},
                      {"quality", none},
                      {"stock_tank_oil_flow", volume_flow},
                      {"total_gas_standard_volume_flow", standard_volume_flow},
                      {"density", density},
                      {"inlet.pressure", pressure},
                      {"chi_square", none}};
  for (const std::string& name : asked) {
    if (std::ranges::count(results, name, &Column::name) == 0)
      throw InputError("--quantity", fmt::format("{} is no result; {}", quote(name),
                                                 suggestion(name, names_of(results))));
  }
  Keys keys;
  for (const Column& result : results) {
    const bool is_usual = result.name.starts_with("gas_") || result.name.starts_with("liquid_");
    if (asked.empty() ? !is_usual : std::ranges::count(asked, result.name) == 0) continue;
    for (const char* prefix : {"", "true_"})
      keys.push_back(
          {.name = names.emplace_back(prefix + result.name), .dimension = result.dimension});
    add_deviation_keys({.name = result.name, .dimension = result.dimension}, keys, names);
  }
  return keys;
}

}  // namespace

Figure series_of_table(const std::string& path, const TableOptions& options,
                       const std::string& quantity, Display display,
                       std::vector<std::string>& warnings) {
  std::vector<std::string> quantities;
  if (!quantity.empty()) quantities = split(quantity, ',');
  std::deque<std::string> names;
  const Keys wanted = series_keys(quantities, names);
  Readings readings({}, path, options, wanted);
  if (const std::string problem = readings.read_times(); !problem.empty())
    throw InputError(readings.table().source(), problem);
  Trace trace;
  TimedRows rows(readings, not_a_number, false);
  while (std::optional<TimedBlock> block = rows.next()) {
    std::erase_if(block->numbers,
                  [&](const Column& column) { return find_named(wanted, column.name) == nullptr; });
    if (Column* statuses = find_named(block->cells, "status")) {
      // A text that is no status would become a column of its own.
      std::ranges::replace_if(
          statuses->texts,
          [](const std::string& text) { return std::ranges::count(row_status_names, text) == 0; },
          "ok");
      block->numbers.push_back(std::move(*statuses));
    }
    trace.add(block->numbers, block->places, block->seconds);
  }
  const Frame means = trace.means();
  const TableAccount account = account_of(readings, rows.rows_read(), rows.summary());
  const auto flows = [&](const char* name) {
    const Column* column = find_named(means, name);
    return column != nullptr &&
           std::ranges::any_of(column->numbers, [](double x) { return x > 0; });
  };
  const bool by_mass = display.chosen.contains(Dimension::mass_flow);
  if (quantity.empty())
    quantities = usual_quantities(
        flows("liquid_mass_flow"), flows("gas_mass_flow"), [&](Dimension dimension) {
          return flows(dimension == Dimension::volume_flow ? "liquid_volume_flow"
                                                           : "gas_standard_volume_flow") &&
                 (!by_mass || display.chosen.contains(dimension));
        });
  if (quantities.empty())
    throw InputError(account.source,
                     "has no flow above zero in liquid_mass_flow or gas_mass_flow; give the "
                     "results of invert, or name a column with --quantity");
  for (const auto& column : account.columns) {
    const Key* key = find_named(wanted, column.name);
    if (key != nullptr && std::ranges::count(quantities, column.name) > 0)
      adopt_unit(display, column.unit, key->dimension);
  }
  if (const Column* liquid = find_named(means, "liquid_mass_flow"))
    display = display.for_flow(quantile(liquid->numbers, 1));
  std::ranges::move(readings.table().notes(), std::back_inserter(warnings));
  std::ranges::copy(readings.warnings(), std::back_inserter(warnings));
  if (const std::size_t lost = account.time.untimed + account.time.misplaced; lost > 0)
    warnings.push_back(fmt::format("{}: {} rows have no time that can be used, and are not drawn",
                                   account.source, lost));
  return series_figure(
      means,
      {quantities, account.time_name.empty() ? std::nullopt : std::optional(account.style),
       account.time.restarts > 0, trace.is_averaged()},
      display);
}

}  // namespace dptrain
