// `survey`: a meter's loss, uncertainty and nearness to choking on a grid over its envelope.

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/design/flow_precision.hpp"
#include "solver/design/performance.hpp"

namespace dptrain {
namespace {

/// The critical flow is found to this share, which is far finer than any margin kept from it.
constexpr double critical_flow_tolerance = 2e-4;
/// The critical fraction where no flow passes: past any limit, but finite, so designs can be
/// ranked.
constexpr double blocked_critical_fraction = 1e6;

std::vector<double>& numbers(Survey& grid, std::string_view name) {
  return find_named(grid.points, name)->numbers;
}

/// The flow over the critical one at the same inlet pressure and composition. It is greatest on the
/// envelope's upper edges, and is worked out only there.
void add_critical_fraction(const Case& c, const std::vector<Boundary>& inlets, Engine engine,
                           Survey& grid) {
  const std::size_t columns = grid.axes[1].points;
  const bool two_rates = !Parameter(c, grid.axes[1].name).is_composition();
  const std::vector<double>& flows = numbers(grid, "mass_flow");
  std::vector<std::size_t> edge;
  std::vector<double> points;
  for (std::size_t i = 0; i < flows.size(); ++i) {
    if (!(flows[i] > 0) || (i + columns < flows.size() && !(two_rates && (i + 1) % columns == 0)))
      continue;
    edge.push_back(i);
    points.insert(points.end(),
                  {flows[i], numbers(grid, "gas_fraction")[i], inlets[i][Condition::pressure]});
  }
  Sweep sweep(
      c, {Parameter(c, "mass_flow"), Parameter(c, "gas_fraction"), Parameter(c, "inlet.pressure")},
      engine);
  const std::vector<double> critical = critical_flows(sweep, points, 3, 0, critical_flow_tolerance);
  for (std::size_t k = 0; k < edge.size(); ++k)
    numbers(grid, "critical_fraction")[edge[k]] =
        std::isnan(critical[k]) ? blocked_critical_fraction : flows[edge[k]] / critical[k];
}

void add_totals(const std::vector<inverse::Precision>& precisions, Survey& grid) {
  for (const inverse::Precision& at : precisions) grid.errors.add(at.value, at.budget);
  for (std::size_t q = 0; q < main_outputs.size(); ++q) {
    const std::size_t output = main_outputs.at(q);
    const std::string_view name = main_output_names.at(q);
    std::vector<double>& totals = numbers(grid, fmt::format("{}_total_sd", name));
    Column* relative = find_named(grid.points, fmt::format("{}_relative_total_sd", name));
    for (std::size_t i = 0; i < precisions.size(); ++i) {
      totals[i] = precisions[i].budget.total_sd(output);
      if (relative != nullptr && precisions[i].value[output] > 0)
        relative->numbers[i] = totals[i] / precisions[i].value[output];
    }
  }
}

void add_precision(const std::vector<inverse::Precision>& precisions, Survey& grid) {
  const auto passed =
      static_cast<double>(std::ranges::count_if(precisions, &inverse::Precision::passed));
  for (std::size_t i = 0; i < precisions.size(); ++i) {
    const inverse::Precision& at = precisions[i];
    if (!at.passed) continue;
    numbers(grid, "gas_fraction_sd")[i] = at.sd[output::gas_fraction];
    numbers(grid, "mass_flow_sd")[i] = at.sd[output::mass_flow];
    numbers(grid, "mass_flow_relative_sd")[i] =
        at.sd[output::mass_flow] / at.value[output::mass_flow];
    numbers(grid, "density_sd")[i] = at.sd[output::density];
    for (std::size_t s = 0; s < grid.shares.size(); ++s) {
      for (std::size_t q = 0; q < 2; ++q) {
        if (at.sd[q] > 0)
          grid.shares[s].at(q) +=
              at.variances.at(q)[static_cast<Eigen::Index>(s)] / square(at.sd[q]) / passed;
      }
    }
    const bool follows = i % grid.axes[1].points > 0 && precisions[i - 1].passed;
    if (follows && at.signal.dot(precisions[i - 1].signal) < 0) ++grid.folds;
  }
}

}  // namespace

double Survey::worst(std::string_view name) const {
  if (name == "length") return length;
  double largest = not_a_number;
  for (const double value : numbers_of(points, name)) largest = std::fmax(largest, value);
  return largest;
}

double Survey::range_used(const Case& c) const {
  double largest = 0;
  for (const Sensor& sensor : c.sensors) {
    if (is_low_range(sensor, c.sensors)) continue;
    for (const double reading : numbers_of(points, sensor.name))
      largest = std::fmax(largest, abs(reading) / sensor.range());
  }
  return largest;
}

Survey survey(const Case& c, std::size_t points, Engine engine) {
  check_assessable(c);
  Survey grid;
  grid.axes = envelope_axes(c, points);
  const std::size_t count = point_count(grid.axes);
  const std::vector<double> values = grid_points(grid.axes, 0, count);
  Sweep sweep(c, parameters_of(c, grid.axes), engine);
  sweep.skip_choked();
  const SweepResults& results = sweep.evaluate(values);
  grid.length = sweep.rig().taps.back().position;
  grid.points = {{"mass_flow", Dimension::mass_flow}, {"gas_fraction"}};
  for (const Key& key : limit_keys()) {
    if (key.name != "length") grid.points.push_back({std::string(key.name), key.dimension});
  }
  for (Column& column : grid.points) column.numbers.assign(count, not_a_number);
  const Frame forward = result_columns(c, sweep, results);
  grid.points.insert(grid.points.end(), forward.begin(), forward.begin() + std::ssize(c.sensors));
  numbers(grid, "pressure_loss") = numbers_of(forward, "pressure_loss");
  const std::vector<Boundary> flows = flows_at(sweep, values, &results);
  for (std::size_t i = 0; i < count; ++i) {
    numbers(grid, "mass_flow")[i] = flows[i][Condition::mass_flow];
    numbers(grid, "gas_fraction")[i] = flows[i][Condition::gas_fraction];
  }
  add_critical_fraction(c, flows, engine, grid);
  const std::vector<inverse::Precision> precisions =
      FlowPrecision(c, flows, results, engine).with_rival_errors();
  grid.shares.resize(c.sensors.size());
  add_totals(precisions, grid);
  add_precision(precisions, grid);
  return grid;
}

}  // namespace dptrain
