// The pages for a run, an inversion, a calibration and an evaluated model.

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
  const bool cools = std::ranges::any_of(result.taps, [&](const FlowState& tap) {
    return tap.temperature != result.taps.front().temperature;
  });
  if (cools) table.rows[0].insert(table.rows[0].begin() + 2, d.heading("temperature", temperature));
  for (const FlowState& tap : result.taps) {
    table.rows.push_back({tap.name, d.number(tap.pressure, pressure, 6),
                          fmt::format("{:.4f}", tap.gas_fraction),
                          fmt::format("{:.4f}", tap.void_fraction),
                          fmt::format("{:.2f}", d.unit(velocity)(tap.velocity)),
                          fmt::format("{:.3f}", tap.mach), in_words(name_of(tap.pattern))});
    if (cools)
      table.rows.back().insert(table.rows.back().begin() + 2,
                               d.number(tap.temperature, temperature, 5));
  }
  return table;
}

constexpr std::string_view share_suffix = "_relative";

bool is_share(const FitError& error) {
  return error.dimension == none && error.name.ends_with(share_suffix);
}

std::string error_name(const FitError& error) {
  return error.name.substr(0, error.name.size() - (is_share(error) ? share_suffix.size() : 0));
}

std::string error_text(const FitError& error, double value, const Display& display,
                       int digits = 4) {
  return display.number(is_share(error) ? 100 * value : value, error.dimension, digits);
}

/// The ranking of the closures, and what the case carries away.
Page automatic_page(const Calibration& calibration, const Display& display) {
  constexpr std::size_t most_listed = 16;
  // The phases' own flows follow from the mass flow and the gas fraction.
  const auto is_listed = [](const FitError& e) { return !e.name.ends_with("_mass_flow_relative"); };
  TextTable ranking{{{"closures", "misfit"}}};
  for (const FitError& e : calibration.errors) {
    if (is_listed(e))
      ranking.rows[0].push_back(is_share(e) ? error_name(e) + " [%]"
                                            : display.heading(e.name, e.dimension));
  }
  ranking.rows[0].emplace_back();
  for (const ClosureScore& score : calibration.closures) {
    if (ranking.rows.size() > most_listed && !score.is_chosen) continue;
    std::vector<std::string> row{score.name, display.number(score.misfit, none, 3)};
    for (std::size_t k = 0; k < score.held_out.size(); ++k) {
      if (is_listed(calibration.errors[k]))
        row.push_back(error_text(calibration.errors[k], score.held_out[k], display, 3));
    }
    row.resize(ranking.rows[0].size());
    if (score.choked > 0) row.back() = fmt::format("{} choked", score.choked);
    if (score.is_chosen) row.back().insert(0, score.choked > 0 ? "chosen; " : "chosen");
    ranking.rows.push_back(row);
  }
  const Case& c = calibration.fitted;
  const Display d = display.for_flow(c.calibration.range.front().range.low);
  TextTable carried{{{"", ""}}};
  for (const auto& [name, range] : c.calibration.range) {
    const Dimension dimension = Parameter(c, name).key().dimension;
    carried.rows.push_back(
        {name, (range.width() > 0 ? d.number(range.low, dimension) + " to " : "") +
                   d.show(range.high, dimension)});
  }
  for (const auto& [name, share] : c.calibration.scatter)
    carried.rows.push_back({"scatter of " + name, percent(share, 2)});
  return {
      Title{fmt::format("Held-out errors of the {} models tried", calibration.closures.size())},
      ranking,
      Paragraph{"The misfit is in the sensors' standard deviations. The choice also weighs fitted "
                "constants, hardware far from the case's, and runs that would choke."},
      Title{"Calibrated range"}, carried};
}

}  // namespace

Page page_of(const Case& c, const RunResult& result, const Display& display) {
  const double flow = result.inlet[Condition::mass_flow];
  const Display d = display.for_flow(flow);
  Page page{Title{c.name.empty() ? "Operating point" : c.name},
            Paragraph{fmt::format(
                "{} at {} and {}; gas fraction {:.4g}, quality {:.4g}", d.show(flow, mass_flow, 6),
                d.show(result.inlet[Condition::pressure], pressure, 6),
                d.show(result.inlet[Condition::temperature], temperature, 5),
                result.inlet[Condition::gas_fraction], result.inlet[Condition::quality])},
            tap_table(result, d)};
  TextTable summary{{{"", ""}, {"status", std::string(name_of(result.status))}}};
  for (std::size_t i = 0; i < result.sensors.size(); ++i)
    summary.rows.push_back(
        {result.sensors[i].name, d.show(result.sensors[i].value, c.sensors[i].dimension(), 6)});
  if (result.answered)
    summary.rows.push_back(
        {"permanent loss", d.show(result.pressure_loss, pressure_difference, 6)});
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
    for (const double share : error.shares) row.push_back(fmt::format("{:.0f} %", 100 * share));
  }
  if (table.rows.size() == 1) return {};
  return {Title{"Uncertainty, and each cause's share of its variance"}, table};
}

Page page_of(const Calibration& calibration, const Display& display) {
  TextTable values{{{"parameter", "initial", "fitted", "standard error", "unit"}}};
  for (const FittedValue& v : calibration.values) {
    values.rows.push_back({v.name, display.number(v.initial, v.dimension, 6),
                           display.number(v.value, v.dimension, 6),
                           display.number(v.standard_error, difference_of(v.dimension), 2),
                           display.unit(v.dimension).symbol});
  }
  TextTable errors{{{"rms error", "before", "fitted", "held out", "unit"}}};
  for (const FitError& e : calibration.errors) {
    errors.rows.push_back({error_name(e), error_text(e, e.before, display),
                           error_text(e, e.fitted, display), error_text(e, e.held_out, display),
                           is_share(e) ? "%" : display.unit(e.dimension).symbol});
  }
  Page page{Title{fmt::format("Fit to {} rows", calibration.rows)}, values, errors};
  if (!calibration.closures.empty()) append(page, automatic_page(calibration, display));
  return page;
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
