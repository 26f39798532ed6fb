#include "jobs/log_results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantile.hpp"
#include "jobs/design_basis.hpp"
#include "jobs/pictures.hpp"
#include "output/figures/series.hpp"
#include "output/pages/design_pages.hpp"

namespace dptrain {
namespace {

/// A total comes in the unit that its flow's is built on: barrels, for bbl/d or bpd.
Display with_amount_units(Display display) {
  using enum Dimension;
  for (const auto& [flow, amount] : {std::pair(mass_flow, mass),
                                     {volume_flow, volume},
                                     {standard_volume_flow, standard_volume}}) {
    if (!display.chosen.contains(flow) || display.chosen.contains(amount)) continue;
    const DisplayUnit rate = display.chosen.at(flow);
    std::optional<Unit> unit = find_unit(rate.symbol.substr(0, rate.symbol.find('/')), amount);
    for (const Unit& candidate : units_of(amount)) {
      for (const double seconds : {1.0, 60.0, 3600.0, seconds_in_day}) {
        if (!unit && same_size(candidate, {"", rate.scale * seconds})) unit = candidate;
      }
    }
    if (unit) display.chosen[amount] = {unit->symbol, unit->scale};
  }
  return display;
}

}  // namespace

Totaliser::Totaliser(const CaseFile& file, const Log& log, const Display& display, bool draws)
    : log_(&log), binding_(log.meter(), log.names(), false) {
  const Display written = display_for(file, display);
  display_ = with_amount_units(written);
  // A flow is drawn by volume if the user asks for that, or else if the case is written so.
  const Display& deciding = display.chosen.contains(Dimension::mass_flow) ||
                                    !written.chosen.contains(Dimension::volume_flow)
                                ? display
                                : written;
  if (draws)
    quantities_ =
        usual_quantities(!file.value.liquid.is_absent(), !file.value.gas.is_absent(),
                         [&](Dimension dimension) { return deciding.chosen.contains(dimension); });
}

Frame Totaliser::drawn_columns(const Frame& rows, const Frame& results,
                               const InletDensities& densities) const {
  const Frame volumes = volume_flows(results, densities);
  const std::array<std::vector<double>, 2> references = reference_flows(rows, densities);
  Frame drawn{results.front()};  // the status
  for (const std::string& name : quantities_) {
    const bool is_volume = find_named(volumes, name) != nullptr;
    for (const char* suffix : {"_total_sd", ""})
      drawn.push_back(require_named(is_volume ? volumes : results, name + suffix, "", "result"));
    const bool is_gas = name.starts_with("gas");
    Column reference{"true_" + name, drawn.back().dimension, references.at(is_gas ? 1 : 0)};
    if (reference.numbers.empty() || name == "gas_fraction") continue;
    if (is_volume)
      std::ranges::transform(reference.numbers, is_gas ? densities.standard_gas : densities.liquid,
                             reference.numbers.begin(), std::divides());
    drawn.push_back(std::move(reference));
  }
  return drawn;
}

std::function<void()> Totaliser::add(const InvertedBlock& block, const Frame& results,
                                     const InletDensities& densities) {
  Totals part;
  if (log_->has_times()) part.add(block.estimates, block.seconds, block.numbers, densities);
  return [this, part, rows = block.numbers, places = block.places, seconds = block.seconds,
          drawn = quantities_.empty() ? Frame{} : drawn_columns(block.numbers, results, densities),
          flows = Frame{*find_named(results, "mass_flow")}] {
    totals_ += part;
    sample_.add(rows);
    flows_.add(flows);
    if (!drawn.empty()) trace_.add(drawn, places, seconds);
  };
}

LogResults Totaliser::results_of(const InvertSummary& summary) const {
  return {&log_->meter(), log_->account(), summary, totals_, log_->drifts()};
}

void Totaliser::complete(Report& report, const InvertSummary& summary) {
  const LogResults results = results_of(summary);
  report.page.insert(report.page.begin(), Paragraph{account_text(results.account)});
  report.json["read"] = json_of(results.account);
  append(report.page, zeros_page(results, display_));
  if (!results.drifts.empty()) report.json["zeros"] = json_of_zeros(results);
  append(report.page, totals_page(results, display_));
  if (log_->has_times()) report.json["totals"] = json_of_totals(results);
  std::ranges::move(log_->warnings(true), std::back_inserter(report.warnings));
  std::ranges::move(warnings_of(results), std::back_inserter(report.warnings));
}

Page Totaliser::space_page(Engine engine, std::vector<std::string>& warnings) const {
  Case c = binding_.source();
  Observations observed = binding_.observe(sample());
  std::string held;
  for (std::size_t k = 0; k < observed.settings.size(); ++k) {
    const Parameter& setting = binding_.settings()[k];
    const double median = quantile(observed.settings[k].numbers, 0.5);
    if (setting.is_flow() || !setting.key().allowed.contains(median) ||
        find_named(sample(), setting.name()) == nullptr)
      continue;
    setting.set(c, median);
    held += fmt::format("{}{} {}", held.empty() ? "" : ", ", setting.name(),
                        display_.show(median, setting.key().dimension, 3));
  }
  SpaceOptions options{.measured = std::move(observed.readings)};
  for (std::size_t k = 0; k < c.sensors.size(); ++k) options.measured[k].name = c.sensors[k].name;
  options.measured.push_back(flows_.rows().front());
  std::vector<std::size_t> flowing;
  for (std::size_t i = 0; i < row_count(options.measured); ++i) {
    if (options.measured.back().numbers[i] != 0) flowing.push_back(i);
  }
  options.measured = select_rows(options.measured, flowing);
  Page page{Title{"Readings"}};
  const auto space = [&] { return space_figure(c, options, display_, engine); };
  add_picture(page,
              fmt::format("{} rows with flow, from all through the log, on the measurement space",
                          flowing.size()),
              space, warnings);
  if (page.size() == 1) return {};
  if (!held.empty())
    page.emplace_back(Paragraph{fmt::format(
        "The curves are for the log's medians: {}. A row with other values has other curves.",
        held)});
  return page;
}

std::string Totaliser::html(Report& report, const InvertSummary& summary, Engine engine) const {
  const LogResults results = results_of(summary);
  const std::string& name = log_->meter().name;
  Page page{Title{name.empty() ? "Flows" : "Flows through " + name, 1},
            Paragraph{account_text(results.account) + "."}, Title{"Totals"}};
  const Page totals = totals_page(results, display_);
  append(page,
         totals.empty()
             ? Page{Paragraph{"The table spans no time that is known, so there are no totals."}}
             : totals);
  append(page, totals_budget_page(results));
  if (!totals.empty())
    page.emplace_back(
        Paragraph{"Noise averages out of a total. The sensors' bias, the hardware's tolerances and "
                  "the model's error are taken to err in one direction throughout. Standard "
                  "volumes are at 15 °C and 1 atm, or at the conditions of their unit."});
  page.emplace_back(Title{"Flows"});
  const SeriesOptions options{
      quantities_, log_->has_times() ? std::optional(results.account.style) : std::nullopt,
      results.account.time.restarts > 0, trace_.is_averaged()};
  add_picture(
      page, "The band is that of one row of results, with every cause of error",
      [&] { return series_figure(trace_.means(), options, display_); }, report.warnings, true);
  page.emplace_back(Title{"Statuses"});
  append(page, statuses_page(results));
  if (!results.drifts.empty()) page.emplace_back(Title{"Zeros"});
  append(page, zeros_page(results, display_));
  append(page, space_page(engine, report.warnings));
  append(page, warnings_page(report.warnings));
  return to_html(page);
}

}  // namespace dptrain
