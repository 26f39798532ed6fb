#include "output/figures/series.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/quantile.hpp"
#include "solver/log/totals.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// The axis holds this share of the band's points: a few vast ones would flatten the rest.
constexpr double share_of_band_shown = 0.9;
/// But it holds them all, if that makes it no more than this much longer.
constexpr double widest_band = 1.5;
/// For the same reason, this share of the values may run off it, if they are this many times the
/// rest.
constexpr double share_of_spikes = 0.01;
constexpr double spike_height = 4;
constexpr double axis_margin = 0.06;
constexpr double status_panel_height = 0.45;

/// In seconds: the span from which minutes, hours and days read better than the unit before.
constexpr std::array<std::tuple<const char*, double, double>, 3> time_units{
    {{"min", 60, 600}, {"h", 3600, 3 * 3600}, {"d", seconds_in_day, 5 * seconds_in_day}}};

/// Turns `times` into the axis's own values.
FigureAxis time_axis(std::vector<double>& times, const SeriesOptions& options, Display& display) {
  if (!options.style) return {"row"};
  const double first = times.front();
  if (options.style->kind == TimeStyle::Kind::seconds || options.has_runs) {
    if (options.style->kind != TimeStyle::Kind::seconds) {
      for (double& time : times) time -= first;
    }
    const bool is_chosen = display.chosen.contains(Dimension::time);
    for (const auto& [symbol, scale, least] : time_units) {
      if (!is_chosen && times.back() - times.front() >= least)
        display.chosen[Dimension::time] = {symbol, scale};
    }
    return {options.has_runs ? "time, with the runs end to end" : "time", Dimension::time};
  }
  const TimeStyle& style = *options.style;
  const double midnight = style.on_clock(first) - time_of_day(style.on_clock(first));
  for (double& time : times) time = style.on_clock(time) - midnight;
  std::string name =
      style.kind == TimeStyle::Kind::date ? "time, from " + date_text(midnight) : "time of day";
  if (!std::isnan(style.zone))
    name += style.zone == 0 ? " (UTC)" : " (UTC" + style.zone_text() + ")";
  return {.name = name, .clock = style.kind, .midnight = midnight};
}

/// One closed shape for each stretch that has a band.
Series band_of(const std::vector<double>& times, const std::vector<double>& lows,
               const std::vector<double>& highs, Interval limits) {
  Series band{.legend = "95 % interval", .stroke = Stroke::area, .layer = "band"};
  for (std::size_t first = 0, end = 0; first < times.size(); first = end + 1) {
    for (end = first; end < times.size() && !std::isnan(lows[end] + times[end]);) ++end;
    for (std::size_t i = first; i < end; ++i) band.add(times[i], std::max(lows[i], limits.low));
    for (std::size_t i = end; i-- > first;) band.add(times[i], std::min(highs[i], limits.high));
    if (end > first) band.add(not_a_number, not_a_number);
  }
  return band;
}

std::string title_of(const std::string& name) {
  for (const char* phase : {"liquid", "gas"}) {
    if (name.starts_with(phase) && name.ends_with("_flow"))
      return name == "gas_volume_flow" ? "actual gas" : phase;
  }
  if (name == "stock_tank_oil_flow") return "stock-tank oil";
  return name == "total_gas_standard_volume_flow" ? "total gas" : in_words(name);
}

Panel quantity_panel(const Frame& means, const std::vector<double>& times, const std::string& name,
                     const FigureAxis& axis, const char* legend) {
  const Column& column = require_named(means, name, "--quantity", "column of results");
  const std::vector<double> deviations = stated_deviations(means, name);
  const Column* reference = find_named(means, "true_" + name);
  const std::vector<double>& values = column.numbers;
  std::vector<double> lows = values;
  std::vector<double> highs = values;
  const bool is_share = name.ends_with("fraction") || name == "quality";
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double half = deviations.empty() ? not_a_number : interval_reach * deviations[i];
    lows[i] = std::isnan(half) ? half : std::max(values[i] - half, values[i] < 0 ? -infinity : 0);
    highs[i] = std::isnan(half) ? half : std::min(values[i] + half, is_share ? 1 : infinity);
  }
  const double usual_top = quantile(values, 1 - share_of_spikes);
  const bool has_spikes = usual_top > 0 && quantile(values, 1) > spike_height * usual_top;
  Interval range{std::fmin(quantile(values, 0), quantile(lows, 1 - share_of_band_shown)),
                 std::fmax(has_spikes ? spike_height / 2 * usual_top : quantile(values, 1),
                           quantile(highs, share_of_band_shown))};
  const Interval whole{quantile(lows, 0), quantile(highs, 1)};
  if (whole.width() < widest_band * range.width())
    range = {std::min(range.low, whole.low), std::max(range.high, whole.high)};
  if (reference != nullptr)
    range = {std::fmin(range.low, quantile(reference->numbers, 0)),
             std::fmax(range.high, quantile(reference->numbers, 1))};
  Panel panel{.x = axis, .y = {title_of(name), column.dimension}, .name = name};
  if (range.width() > 1e-9 * abs(range.high))
    panel.y.range = {range.low - axis_margin * range.width(),
                     range.high + axis_margin * range.width()};
  Series band =
      band_of(times, lows, highs, {range.low - range.width(), range.high + range.width()});
  if (!band.x.empty()) panel.series.push_back(std::move(band));
  panel.series.push_back({legend, "", Stroke::line, Ink::blue, times, values});
  // A point between two that have no answer would be no line at all.
  Series lone{.stroke = Stroke::points, .ink = Ink::blue};
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto is_drawn = [&](std::size_t k) {
      return k < values.size() && !std::isnan(values[k]) && times[k] != times[i];
    };
    if (!std::isnan(values[i]) && !is_drawn(i - 1) && !is_drawn(i + 1))
      lone.add(times[i], values[i]);
  }
  if (!lone.x.empty()) panel.series.push_back(std::move(lone));
  if (reference != nullptr)
    panel.series.push_back(
        {"reference", "", Stroke::line, Ink::black, times, reference->numbers, "reference", "", 2});
  return panel;
}

}  // namespace

std::vector<std::string> usual_quantities(bool has_liquid, bool has_gas,
                                          const std::function<bool(Dimension)>& by_volume) {
  std::vector<std::string> names;
  if (has_liquid)
    names.emplace_back(by_volume(Dimension::volume_flow) ? "liquid_volume_flow"
                                                         : "liquid_mass_flow");
  if (has_gas)
    names.emplace_back(by_volume(Dimension::standard_volume_flow) ? "gas_standard_volume_flow"
                                                                  : "gas_mass_flow");
  if (has_liquid && has_gas) names.emplace_back("gas_fraction");
  return names;
}

Figure series_figure(const Frame& means, const SeriesOptions& options, Display display) {
  if (row_count(means) == 0) throw InputError("", "no row has a time to be drawn at");
  std::vector<double> times = numbers_of(means, "time");
  FigureAxis axis = time_axis(times, options, display);
  if (times.back() > times.front()) axis.range = {times.front(), times.back()};
  Figure figure;
  for (const std::string& name : options.quantities)
    figure.panels.push_back(quantity_panel(
        means, times, name, axis, options.is_averaged ? "means of the results" : "results"));
  Panel statuses{.x = axis,
                 .y = {.name = "rows [%]", .range = {-8, 108}},
                 .height = status_panel_height,
                 .name = "status"};
  constexpr std::array inks{Ink::blue,      Ink::purple, Ink::orange,
                            Ink::vermilion, Ink::grey,   Ink::green};
  for (std::size_t k = 1; k < row_status_names.size(); ++k) {
    const Column* share = find_named(means, row_status_names.at(k));
    if (share == nullptr) continue;
    Series& series = statuses.series.emplace_back(Series{
        in_words(share->name), "", Stroke::line, inks.at(k), times, share->numbers, "", "", k});
    for (double& y : series.y) y *= 100;
  }
  if (!statuses.series.empty()) figure.panels.push_back(std::move(statuses));
  figure.aspect = 0.2;
  for (const Panel& panel : figure.panels) figure.aspect += 0.22 * panel.height;
  figure.display = std::move(display);
  return figure;
}

}  // namespace dptrain
