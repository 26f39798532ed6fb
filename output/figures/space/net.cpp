#include "output/figures/space/net.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/map/map.hpp"

namespace dptrain::space {
namespace {

constexpr std::size_t curve_points = 81;
/// Few, since a march close to choking is slow.
constexpr std::size_t limit_points = 33;

Case with_sensors(Case c, const std::vector<std::string>& names) {
  std::vector<Sensor> chosen;
  chosen.reserve(names.size());
  for (const std::string& name : names)
    chosen.push_back(require_named(c.sensors, name, "--sensors", "sensor"));
  if (names.empty()) {
    std::ranges::copy_if(c.sensors, std::back_inserter(chosen), [&](const Sensor& s) {
      return !s.is_absolute() && !is_low_range(s, c.sensors) && chosen.size() < 2;
    });
  }
  if (chosen.empty() || chosen.size() > 2)
    throw InputError(names.empty() ? "sensors" : "--sensors",
                     "a measurement space needs one or two");
  c.sensors = chosen;
  return c;
}

/// About `count` round values; or in an overlay the fewest that still make a net.
std::vector<double> usual_levels(Interval range, double count, bool is_overlaid) {
  constexpr std::size_t fewest = 3;
  for (int few = fewest; is_overlaid && few < count; ++few) {
    if (auto levels = round_values(range, few); levels.size() >= fewest) return levels;
  }
  return round_values(range, count);
}

/// The other family's curves run from the first of the user's levels to the last.
Interval range_for(const std::vector<double>& levels, Interval usual) {
  const Interval span = span_of(levels);
  return span.width() > 0
             ? span
             : Interval{std::min(usual.low, span.low), std::max(usual.high, span.high)};
}

}  // namespace

Net::Net(const Case& c, const SpaceOptions& options, const Display& display, Engine engine,
         bool is_overlaid)
    : case_(with_sensors(c, options.sensors)),
      normalised_(options.normalised),
      model_(case_, normalised_, engine),
      ranges_(envelope_extremes(case_)),
      display_(display.for_flow(ranges_[0].high)) {
  for (const auto& [flag, is_given] :
       {std::pair("--ratio", options.ratio), {"--flow-levels", !options.flow_levels.empty()}}) {
    if (is_given && !is_pair()) throw InputError(flag, "needs two sensors");
  }
  if (is_pair() && sensors().front().name == sensors().back().name)
    warnings_.emplace_back("--sensors names one sensor twice, so the space is a diagonal");
  choose_levels(options, is_overlaid);
  for (const State& limit : model_.limits(gas_levels_, ranges_[0].high)) {
    if (!add_constant_gas(limit) && !options.gas_levels.empty())
      warnings_.push_back(
          fmt::format("--gas-levels: at {} no flow passes", display_.number(limit.gas)));
  }

  for (const double flow : is_pair() ? flow_levels_ : std::vector<double>{}) {
    if (!add_constant_flow(flow) && !options.flow_levels.empty())
      warnings_.push_back(fmt::format("--flow-levels: {} does not pass at any {} that is drawn",
                                      display_.show(flow, flow_dimension()), gas_name()));
  }
  if (families_.empty()) throw InputError("envelope", "no flow in it passes the train");
  const std::vector<State> limits =
      model_.limits(spread(ranges_[1], limit_points), ranges_[0].high);
  add_choking_limit(limits);
  if (!is_pair()) return;
  fold_.emplace(model_, ranges_[0], limits);
  add(others_, {.legend = "fold", .stroke = Stroke::dotted, .ink = Ink::purple, .layer = "fold"},
      fold_->creases());
  if (!normalised_ && !is_overlaid) add_ellipses();
}

void Net::choose_levels(const SpaceOptions& options, bool is_overlaid) {
  // With less gas than this, D₀ at choking is so large that it would dwarf the rest.
  constexpr double least_usual_void = 0.1;
  if (normalised_) {
    const double wettest = between(ranges_[1].low, least_usual_void, 1);
    ranges_[1] = {wettest, std::max(wettest, ranges_[1].high)};
  }
  ranges_[1] = range_for(options.gas_levels, ranges_[1]);
  if (normalised_)
    ranges_[0] = {0.01, std::min(3.0, 1.001 * model_.limits({ranges_[1].low}, 4).front().flow)};
  ranges_[0] = range_for(options.flow_levels, ranges_[0]);
  gas_levels_ = options.gas_levels;
  if (gas_levels_.empty()) gas_levels_ = usual_levels(ranges_[1], 8, is_overlaid);
  flow_levels_ = options.flow_levels;
  if (!flow_levels_.empty()) return;
  const DisplayUnit unit = display_.unit(flow_dimension());
  flow_levels_ = usual_levels({unit(ranges_[0].low), unit(ranges_[0].high)}, normalised_ ? 10 : 7,
                              is_overlaid);
  for (double& flow : flow_levels_)
    flow = between(flow * unit.scale, ranges_[0].low, ranges_[0].high);
}

bool Net::add(std::vector<Curve>& curves, Series style, const std::vector<State>& states) {
  Curve curve{std::move(style), model_.at(states)};
  if (std::ranges::all_of(curve.readings, [](const Reading& r) { return std::isnan(r.second); }))
    return false;
  curves.push_back(std::move(curve));
  return true;
}

bool Net::add_constant_gas(const State& limit) {
  if (limit.flow <= 0 || limit.flow < ranges_[0].low) return false;
  std::vector<State> states;
  // Closer together towards the limit, where the curves bend most.
  for (const double t : spread(fraction, curve_points))
    states.push_back({blend(square(1 - t), limit.flow, ranges_[0].low), limit.gas});
  return add(
      families_,
      {.legend = gas_name(), .label = display_.number(limit.gas), .ink = Ink::blue, .layer = "gas"},
      states);
}

double Net::last_passing(double flow, double passing, double choked) {
  for (int halving = 0; halving < 14; ++halving) {
    const double middle = 0.5 * (passing + choked);
    (std::isnan(model_.at({{flow, middle}}).front().first) ? choked : passing) = middle;
  }
  return passing;
}

void Net::add_choking_limit(const std::vector<State>& limits) {
  const double highest = ranges_[0].high;
  std::vector<State> states;
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const bool chokes = limits[i].flow < highest;
    if (i > 0 && chokes != (limits[i - 1].flow < highest))
      states.push_back({highest, last_passing(highest, limits[chokes ? i - 1 : i].gas,
                                              limits[chokes ? i : i - 1].gas)});
    states.push_back({chokes && limits[i].flow > 0 ? limits[i].flow : not_a_number, limits[i].gas});
  }
  add(others_, {.legend = "choking limit", .stroke = Stroke::bold, .layer = "limit"}, states);
}

bool Net::add_constant_flow(double flow) {
  std::vector<State> even;
  for (const double gas : spread(ranges_[1], curve_points)) even.push_back({flow, gas});
  const std::vector<Reading> readings = model_.at(even);
  const auto passes = [&](std::size_t i) {
    return i < even.size() && !std::isnan(readings[i].first);
  };
  const auto end_at = [&](std::size_t i, std::size_t beyond) {
    return beyond < even.size() ? last_passing(flow, even[i].gas, even[beyond].gas) : even[i].gas;
  };
  std::vector<State> states;
  for (std::size_t first = 0, end = 0; first < even.size(); first = end + 1) {
    for (end = first; passes(end);) ++end;
    if (end == first) continue;
    // Each stretch that passes runs up to the choking limit, and bends most near its ends.
    const Interval gases{end_at(first, first - 1), end_at(end - 1, end)};
    for (const double angle : spread({0, pi}, 2 * curve_points))
      states.push_back({flow, blend(0.5 - 0.5 * cos(angle), gases.low, gases.high)});
    states.push_back({not_a_number});
  }
  return add(families_,
             {.legend = normalised_ ? "D₀" : display_.heading("mass flow", Dimension::mass_flow),
              .label = display_.number(flow, flow_dimension()),
              .stroke = Stroke::dashed,
              .ink = Ink::vermilion,
              .layer = "flow",
              .is_italic = true},
             states);
}

void Net::add_ellipses() {
  if (!case_.sensors[0].states_error() && !case_.sensors[1].states_error()) return;
  std::vector<State> centres;
  // At a few crossings inside the net, since more would hide it.
  for (std::size_t i = 1; i + 1 < flow_levels_.size(); i += 3) {
    for (std::size_t k = 1; k + 1 < gas_levels_.size(); k += 3)
      centres.push_back({flow_levels_[i], gas_levels_[k]});
  }
  const Series style{.legend = "sensor error, 95 %",
                     .stroke = Stroke::outline,
                     .ink = Ink::green,
                     .layer = "ellipses"};
  Curve& ellipses = others_.emplace_back(Curve{style, {}});
  const double reach = sqrt(-2 * log(0.05));
  for (const auto& [flow, first, second] : model_.at(centres)) {
    for (const double angle : spread({0, 2 * pi}, 37))
      ellipses.readings.push_back({flow, first + reach * case_.sensors[0].sd_at(first) * cos(angle),
                                   second + reach * case_.sensors[1].sd_at(second) * sin(angle)});
    ellipses.readings.emplace_back();
  }
}

std::vector<Series> Net::series_in(const View& view) const {
  std::vector<Series> all;
  for (const std::vector<Curve>* curves : {&families_, &others_}) {
    for (const Curve& curve : *curves) all.push_back(view.series_of(curve));
  }
  Series& doubled = all.emplace_back(Series{
      .legend = "two flows fit", .stroke = Stroke::area, .ink = Ink::purple, .layer = "fold"});
  if (fold_) fold_->outline(view, doubled);
  std::erase_if(all, [](const Series& series) { return !(span_of(series.y).width() >= 0); });
  return all;
}

std::optional<View> Net::excess(const SensorNames& names) {
  std::vector<double> firsts;
  bool is_relative = std::ranges::none_of(case_.sensors, &Sensor::is_absolute);
  for (const Curve& curve : families_) {
    for (const Reading& reading : curve.readings) {
      firsts.push_back(reading.first);
      is_relative = is_relative && !(reading.first <= 0 || reading.second <= 0);
    }
  }
  const Interval span = span_of(firsts);
  for (const State& limit :
       model_.limits({std::ranges::min(gas_levels_), 0}, 30 * ranges_[0].high)) {
    const double lowest = std::max(0.5 * ranges_[0].low, 1e-3 * ranges_[0].high);
    std::vector<State> states;
    for (const double t : spread(fraction, 400))
      states.push_back({lowest * power(limit.flow / lowest, t), limit.gas});
    if (!(limit.flow > lowest)) continue;
    if (auto view = excess_view(
            model_.at(states), fmt::format("{} {}", gas_name(), display_.number(limit.gas)), span,
            names, is_relative, normalised_ ? Dimension::none : Dimension::pressure_difference))
      return view;
  }
  return std::nullopt;
}

}  // namespace dptrain::space
