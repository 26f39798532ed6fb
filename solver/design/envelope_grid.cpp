// `survey`: a meter's loss, uncertainty and nearness to choking on a grid over its envelope.

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/design/performance.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/inverse/search/rival_closures.hpp"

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
void add_critical_fraction(const Case& c, const std::vector<double>& pressures, Engine engine,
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
    points.insert(points.end(), {flows[i], numbers(grid, "gas_fraction")[i], pressures[i]});
  }
  Sweep sweep(
      c, {Parameter(c, "mass_flow"), Parameter(c, "gas_fraction"), Parameter(c, "inlet.pressure")},
      engine);
  const std::vector<double> critical = critical_flows(sweep, points, 3, 0, critical_flow_tolerance);
  for (std::size_t k = 0; k < edge.size(); ++k)
    numbers(grid, "critical_fraction")[edge[k]] =
        std::isnan(critical[k]) ? blocked_critical_fraction : flows[edge[k]] / critical[k];
}

/// `owners` are the places of `precisions` in the grid.
void add_totals(const std::vector<inverse::Precision>& precisions,
                const std::vector<std::size_t>& owners, Survey& grid) {
  for (const inverse::Precision& at : precisions) grid.errors.add(at.value, at.budget);
  for (std::size_t q = 0; q < main_outputs.size(); ++q) {
    const std::size_t output = main_outputs.at(q);
    const std::string_view name = main_output_names.at(q);
    std::vector<double>& totals = numbers(grid, fmt::format("{}_total_sd", name));
    Column* relative = find_named(grid.points, fmt::format("{}_relative_total_sd", name));
    for (std::size_t k = 0; k < owners.size(); ++k) {
      totals[owners[k]] = precisions[k].budget.total_sd(output);
      if (relative != nullptr && precisions[k].value[output] > 0)
        relative->numbers[owners[k]] = totals[owners[k]] / precisions[k].value[output];
    }
  }
}

void add_precision(const Case& c, const SweepResults& results, Engine engine, Survey& grid) {
  const Binding binding(c, names_of(c.sensors), false);
  inverse::MeterModel model(binding.source(), binding.settings(), engine);
  if (!model.has_composition())
    throw InputError("sensors", "a meter needs two differentials to be assessed");
  std::vector<double> settings;
  for (const Parameter& setting : binding.settings()) settings.push_back(setting.get(c));
  std::vector<inverse::Row> rows;
  rows.reserve(results.points.size());
  std::vector<inverse::Guess> states;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < results.points.size(); ++i) {
    if (!results.ok(i) || results.points[i].mass_flow == 0) continue;
    const inverse::Row& row = rows.emplace_back(model.make_row(results.readings_at(i), settings));
    states.push_back(
        {&row, model.unknowns_at(results.points[i].mass_flow, numbers(grid, "gas_fraction")[i],
                                 results.points[i].inlet_pressure)});
    owners.push_back(i);
  }
  inverse::Variants variants(model, engine);
  std::vector<inverse::Precision> precisions = inverse::precision_at(model, variants, states);
  std::vector<inverse::Answer> answers;
  for (std::size_t k = 0; k < states.size(); ++k) {
    if (precisions[k].passed) answers.push_back({&states[k], &precisions[k]});
  }
  inverse::add_rival_errors(model, variants, answers, inverse::Given::flow);
  add_totals(precisions, owners, grid);
  grid.shares.resize(c.sensors.size());
  for (std::size_t k = 0; k < owners.size(); ++k) {
    const inverse::Precision& at = precisions[k];
    if (!at.passed) continue;
    const std::size_t i = owners[k];
    numbers(grid, "gas_fraction_sd")[i] = at.sd[output::gas_fraction];
    numbers(grid, "mass_flow_sd")[i] = at.sd[output::mass_flow];
    numbers(grid, "mass_flow_relative_sd")[i] =
        at.sd[output::mass_flow] / at.value[output::mass_flow];
    numbers(grid, "density_sd")[i] = at.sd[output::density];
    for (std::size_t s = 0; s < c.sensors.size(); ++s) {
      for (std::size_t q = 0; q < 2; ++q)
        grid.shares[s].at(q) += at.variances.at(q)[static_cast<Eigen::Index>(s)] /
                                square(at.sd[q]) / static_cast<double>(owners.size());
    }
    const bool follows =
        k > 0 && owners[k - 1] + 1 == i && i % grid.axes[1].points > 0 && precisions[k - 1].passed;
    if (follows && at.signal.dot(precisions[k - 1].signal) < 0) ++grid.folds;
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
    for (const double reading : numbers_of(points, sensor.name))
      largest = std::fmax(largest, abs(reading) / sensor.range());
  }
  return largest;
}

Survey survey(const Case& c, std::size_t points, Engine engine) {
  if (c.gas.is_absent() || c.liquid.is_absent())
    throw InputError("fluids", "a meter is assessed for a gas and a liquid together; give both");
  if (!has_uncertainty(c))
    throw InputError("sensors", R"(state each one's uncertainty, as in "uncertainty": "0.25 %")");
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
  std::vector<double> pressures;
  for (std::size_t i = 0; i < count; ++i) {
    const Stream<double> stream = sweep.stream_at(
        std::span(values).subspan(2 * i, 2),
        results.ok(i) ? results.points[i].inlet_pressure : c.boundary[Condition::outlet_pressure]);
    numbers(grid, "mass_flow")[i] = stream.mass_flow;
    numbers(grid, "gas_fraction")[i] = conditions_of(sweep.rig(), stream)[Condition::gas_fraction];
    pressures.push_back(stream.pressure);
  }
  add_critical_fraction(c, pressures, engine, grid);
  add_precision(c, results, engine, grid);
  return grid;
}

}  // namespace dptrain
