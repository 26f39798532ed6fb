// The pages for a run, an inversion and an evaluated model.

#include "output/pages/results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {
namespace {

using enum Dimension;

TextTable tap_table(const RunResult& result, const Display& d) {
  TextTable table{{{"tap", d.heading("pressure", pressure), "gas fraction", "void",
                    d.heading("velocity", velocity), "Mach", "pattern"}}};
  for (const FlowState& tap : result.taps) {
    table.rows.push_back({tap.name, d.number(tap.pressure, pressure, 6),
                          fmt::format("{:.4f}", tap.gas_fraction),
                          fmt::format("{:.4f}", tap.void_fraction),
                          fmt::format("{:.2f}", d.unit(velocity)(tap.velocity)),
                          fmt::format("{:.3f}", tap.mach), in_words(name_of(tap.pattern))});
  }
  const auto add_if_it_changes = [&](const char* name, Dimension dimension,
                                     double FlowState::*member, int digits) {
    if (std::ranges::adjacent_find(result.taps, std::not_equal_to(), member) == result.taps.end())
      return;
    table.rows[0].insert(table.rows[0].begin() + 2, d.heading(name, dimension));
    for (std::size_t i = 0; i < result.taps.size(); ++i)
      table.rows[i + 1].insert(table.rows[i + 1].begin() + 2,
                               d.number(result.taps[i].*member, dimension, digits));
  };
  add_if_it_changes("quality", none, &FlowState::quality, 4);
  add_if_it_changes("temperature", temperature, &FlowState::temperature, 5);
  return table;
}

}  // namespace

Page page_of(const Case& c, const RunResult& result, const Display& display) {
  // A search that finds no flow at all ends at a token one.
  const double flow =
      result.inlet[Condition::mass_flow] > tiny ? result.inlet[Condition::mass_flow] : 0;
  const Display d = display.for_flow(flow);
  Page page{Title{c.name.empty() ? "Operating point" : c.name},
            Paragraph{fmt::format(
                "{} at {} and {}; gas fraction {:.4g}, quality {:.4g}", d.show(flow, mass_flow, 6),
                d.show(result.inlet[Condition::pressure], pressure, 6),
                d.show(result.inlet[Condition::temperature], temperature, 5),
                result.inlet[Condition::gas_fraction], result.inlet[Condition::quality])},
            tap_table(result, d)};
  TextTable summary{{{"", ""}, {"status", std::string(name_of(result.status))}}};
  const auto add = [&](const std::string& name, double value, Dimension dimension) {
    summary.rows.push_back({name, d.show(value, dimension, 6)});
  };
  for (std::size_t i = 0; i < result.sensors.size(); ++i)
    add(result.sensors[i].name, result.sensors[i].value, c.sensors[i].dimension());
  if (result.answered) add("permanent loss", result.pressure_loss, pressure_difference);
  if (!std::isnan(result.stock_tank_oil_flow))
    add("stock-tank oil", result.stock_tank_oil_flow, volume_flow);
  if (!std::isnan(result.total_gas_standard_volume_flow))
    add("total gas", result.total_gas_standard_volume_flow, standard_volume_flow);
  if (const auto& limit = result.limit) {
    const bool chokes = limit->reason == Status::choked;
    summary.rows.push_back({chokes ? "critical flow" : "largest flow",
                            fmt::format("{}, {} in {}", d.show(limit->mass_flow, mass_flow, 6),
                                        in_words(name_of(limit->reason)), result.limit_element)});
    summary.rows.push_back({chokes ? "choking margin" : "margin",
                            fmt::format("{:.1f} %", 100 * (1 - flow / limit->mass_flow))});
  }
  for (const auto& [element, loss] : result.choke_losses)
    summary.rows.push_back(
        {"lost at the choke",
         fmt::format("{} in {}", d.show(loss, pressure_difference, 6), element)});
  if (const auto& shock = result.shock)
    summary.rows.push_back({"shock", fmt::format("in {} at {}, from Mach {:.3f}", shock->name,
                                                 d.show(shock->position, length), shock->mach)});
  page.emplace_back(summary);
  return page;
}

std::string refusal_of(const RunResult& result, const Display& display) {
  const Display d = display.for_flow(result.inlet[Condition::mass_flow]);
  const std::string most =
      result.limit ? "; the most that passes is " + d.show(result.limit->mass_flow, mass_flow, 6)
                   : "";
  switch (result.status) {
    case Status::choked:
      return fmt::format("the flow chokes in {}{}", result.stop_element, most);
    case Status::cavitation:
      if (result.is_superheated)
        return fmt::format(
            "at {} the liquid would be boiling before it entered; it must enter at or below its "
            "boiling point, with any vapour given as the gas",
            d.show(result.inlet[Condition::pressure], pressure, 6));
      return fmt::format("the pressure in {} would fall to the liquid's vapour pressure{}",
                         result.stop_element, most);
    case Status::outside_correlation:
      return fmt::format("no differential satisfies the correlation of {}{}", result.stop_element,
                         most);
    case Status::reverse_flow:
      return result.only_gains ? "this train only gains pressure, so no flow through it gives so "
                                 "low an outlet pressure"
                               : "no forward flow gives so high an outlet pressure";
    default:
      return fmt::format("the integrator gave up in {}", result.stop_element);
  }
}

Page page_of_estimate(const Frame& results, const Display& display) {
  const Display d = display.for_flow(
      std::fmax(numbers_of(results, "mass_flow")[0], numbers_of(results, "mass_flow_nearest")[0]));
  TextTable table{{{"", "", ""}}};
  for (const Column& column : results) {
    if (column.is_text ? column.texts[0].empty()
                       : std::isnan(column.numbers[0]) || column.name.ends_with("_sd"))
      continue;
    std::string text =
        column.is_text ? column.texts[0] : d.show(column.numbers[0], column.dimension, 5);
    const auto sd = [&](const char* suffix) {
      const Column* found = find_named(results, column.name + suffix);
      return found != nullptr && !std::isnan(found->numbers[0])
                 ? "± " + d.number(found->numbers[0], found->dimension, 2)
                 : "";
    };
    if (!sd("_total_sd").empty()) text += " " + sd("_total_sd");
    table.rows.push_back({column.name, text, sd("_sd")});
  }
  const auto is_blank = [](const std::vector<std::string>& row) { return row.back().empty(); };
  if (!std::ranges::all_of(table.rows, is_blank))
    table.rows[0] = {"", "with the total deviation", "sensors and tolerances alone"};
  return {table};
}

Page page_of(const TypicalErrors& errors, bool of_many) {
  TextTable table{{{"", of_many ? "typical total sd" : "total sd"}}};
  for (const Cause cause : causes) table.rows[0].emplace_back(name_of(cause));
  for (std::size_t q = 0; q < main_outputs.size(); ++q) {
    const TypicalError error = errors.of(main_outputs.at(q));
    if (std::isnan(error.total_sd)) continue;
    std::vector<std::string>& row = table.rows.emplace_back();
    row = {in_words(main_output_names.at(q)), main_outputs.at(q) == output::gas_fraction
                                                  ? Display().number(error.total_sd, none, 2)
                                                  : percent(error.total_sd, 2)};
    if (error.total_sd >= 1) row.back() = "not measurable";
    for (const double share : error.shares) row.push_back(fmt::format("{:.0f} %", 100 * share));
  }
  if (table.rows.size() == 1) return {};
  return {Title{"Uncertainty, and each cause's share of its variance"}, table};
}

Page page_of(const Evaluation& evaluation) {
  const Display d;
  TextTable table{{{"", ""}}};
  for (const auto& output : evaluation.outputs)
    table.rows.push_back({output.name, d.show(output.value, output.dimension, 7)});
  return {table};
}

std::string count_list(std::span<const std::string_view> names,
                       std::span<const std::size_t> counts) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (counts[i] > 0) parts.push_back(fmt::format("{} {}", counts[i], names[i]));
  }
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace dptrain
