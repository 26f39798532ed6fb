// `assess`: a design's statistics, its ambiguous share, and the cost of a wrong slip closure.

#include "solver/design/performance.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/design/flow_precision.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/run/second_opinion.hpp"

namespace dptrain {
namespace {

/// A wrong slip closure draws a warning once its error is this many times the sensors', since
/// better sensors would then gain little.
constexpr double dominant_closure_error = 2;

Statistic statistic(const Survey& grid, const Column& column) {
  Statistic result{column.name, column.dimension};
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < column.size(); ++i) {
    if (!std::isnan(column.numbers[i])) order.push_back(i);
  }
  if (order.empty()) return result;
  std::ranges::sort(order, {}, [&](std::size_t i) { return column.numbers[i]; });
  result.typical = column.numbers[order[order.size() / 2]];
  result.worst = column.numbers[order.back()];
  result.mass_flow = numbers_of(grid.points, "mass_flow")[order.back()];
  result.gas_fraction = numbers_of(grid.points, "gas_fraction")[order.back()];
  return result;
}

double share(std::size_t part, std::size_t whole) {
  return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole) : not_a_number;
}

/// Inverts, with the case's own closures, what `truth` would read over the envelope.
Inversion rehearse(Case c, const Case& truth, const Survey& grid, const Execution& execution,
                   std::vector<std::string>* warnings = nullptr) {
  Frame readings;
  const MapSummary summary = compute_map(truth, grid.axes, execution, gather_into(readings));
  if (warnings != nullptr) *warnings = summary.warnings;
  readings.resize(c.sensors.size());
  if (const std::optional<Parameter> known = known_composition(c)) {
    Sweep sweep(c, parameters_of(c, grid.axes));
    const std::vector<double> points = grid_points(grid.axes, 0, row_count(readings));
    Column& column = readings.emplace_back(Column{known->targets().front()});
    for (const Boundary& flow : flows_at(sweep, points, &sweep.evaluate(points)))
      column.numbers.push_back(flow[known->condition().value_or(Condition::quality)]);
  }
  const std::vector<Sensor> sensors = c.sensors;
  // Saturation is counted apart, except where a wider range takes over.
  for (Sensor& sensor : c.sensors) {
    if (is_low_range(sensor, sensors)) continue;
    for (Uncertainty* part : {&sensor.uncertainty, &sensor.noise})
      *part = {part->at(0, sensor.range()), part->of_reading};
    sensor.values.erase("range");
  }
  return invert(without_model_error(std::move(c)), readings, {}, execution);
}

ClosureError closure_error(const Case& c, const Choice& slip, const Survey& grid,
                           const Execution& execution) {
  const Inversion inversion =
      rehearse(c, with_closure(with_surface_tension(c), slip), grid, execution);
  const auto error = [&](const std::string& name, bool relative) {
    Column column{relative ? name + "_relative" : name, Dimension::none,
                  numbers_of(grid.points, name)};
    for (std::size_t i = 0; i < column.size(); ++i) {
      const double found = std::fmax(numbers_of(inversion.results, name)[i],
                                     numbers_of(inversion.results, name + "_nearest")[i]);
      column.numbers[i] = abs(found - column.numbers[i]) / (relative ? column.numbers[i] : 1);
    }
    return statistic(grid, column);
  };
  const auto& counts = inversion.summary.counts;
  return {std::string(slip.model->name), error("mass_flow", true), error("gas_fraction", false),
          share(counts[static_cast<std::size_t>(Verdict::no_solution)],
                row_count(grid.points) - counts.back())};
}

}  // namespace

Assessment assess(const Case& c, Survey grid, const Execution& execution) {
  Assessment result;
  const Execution quick{Engine::automatic, execution.threads, execution.progress};
  for (const char* name : {"mass_flow_relative_sd", "mass_flow_sd", "gas_fraction_sd", "density_sd",
                           "pressure_loss", "critical_fraction"}) {
    result.statistics.push_back(statistic(grid, *find_named(grid.points, name)));
  }
  result.statistics.back().typical = not_a_number;
  for (const Column& column : grid.points) {
    if (column.name.ends_with("_total_sd") && find_named(limit_keys(), column.name) != nullptr)
      result.statistics.push_back(statistic(grid, column));
  }
  result.uses_slip = std::ranges::any_of(c.train, is_marched);
  const std::size_t count = row_count(grid.points);
  std::vector<bool> beyond(count);
  for (std::size_t k = 0; k < c.sensors.size(); ++k) {
    SensorNeed& need = result.sensors.emplace_back(
        SensorNeed{c.sensors[k].name, {not_a_number, not_a_number}, grid.shares[k]});
    const std::vector<double>& readings = numbers_of(grid.points, need.name);
    for (std::size_t i = 0; i < count; ++i) {
      if (hands_over(c.sensors[k], c.sensors, readings[i])) continue;
      need.readings = {std::fmin(need.readings.low, readings[i]),
                       std::fmax(need.readings.high, readings[i])};
      if (abs(readings[i]) >= c.sensors[k].range()) beyond[i] = true;
    }
  }
  const Inversion rehearsal = rehearse(c, c, grid, quick, &result.warnings);
  const auto& counts = rehearsal.summary.counts;
  const auto too_wet = std::ranges::count(find_named(rehearsal.results, "flags")->texts, "too_wet");
  if (too_wet > 0) {
    result.warnings.push_back(fmt::format(
        "{:.0f} % of the envelope is too wet for the loss ratio; `invert` gives no answer there, "
        "whatever the deviations say",
        100 * share(static_cast<std::size_t>(too_wet), count)));
  }
  const auto verdicts = [&](Verdict verdict) {
    return share(counts.at(static_cast<std::size_t>(verdict)), count);
  };
  result.shares = {
      {"choked", verdicts(Verdict::bad_row)},
      {"ambiguous", verdicts(Verdict::ambiguous)},
      {"unobservable", verdicts(Verdict::unobservable)},
      {"beyond_range", share(static_cast<std::size_t>(std::ranges::count(beyond, true)), count)}};
  const auto is_other = [&](const Choice& slip) {
    return slip.model != c.model.at(Kind::slip).model;
  };
  // Even a case that takes its model as exact is shown what the usual slips would cost.
  const bool lists_slips = c.model_error.slip && std::ranges::any_of(*c.model_error.slip, is_other);
  for (const Choice& slip : lists_slips ? *c.model_error.slip : usual_rivals(Kind::slip)) {
    if (is_other(slip)) result.closures.push_back(closure_error(c, slip, grid, quick));
  }
  const double sensors = find_named(result.statistics, "gas_fraction_sd")->typical;
  const ClosureError& worst = *std::ranges::max_element(
      result.closures, {}, [](const ClosureError& e) { return e.gas_fraction.typical; });
  const bool calibrated = is_calibrated(c);
  if (!calibrated && !c.calibration.fingerprint.empty())
    result.warnings.emplace_back(lapsed_calibration);
  if (result.uses_slip && !known_composition(c) && !(calibrated && c.calibration.two_phase) &&
      worst.gas_fraction.typical > dominant_closure_error * sensors) {
    result.warnings.push_back(
        fmt::format("if the slip is {}, the typical error in gas fraction is {:.2g}, against "
                    "{:.2g} from the sensors; calibrate the meter in two-phase flow, with "
                    "`calibrate --auto`",
                    worst.slip, worst.gas_fraction.typical, sensors));
  }
  if (grid.folds > 0)
    result.warnings.emplace_back(
        "the measurement space folds inside the envelope; on the fold the uncertainty has no "
        "bound, whatever the grid shows");
  result.grid = std::move(grid);
  return result;
}

}  // namespace dptrain
