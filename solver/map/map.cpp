#include "solver/map/map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/edge_search.hpp"
#include "base/error.hpp"
#include "solver/flow/solve.hpp"
#include "solver/map/envelope.hpp"
#include "solver/run/second_opinion.hpp"

namespace dptrain {
namespace {

using Points = std::function<std::vector<double>(std::size_t first, std::size_t count)>;

/// Range checks need the reference engine, so only these points of a few blocks get them: the
/// first, the last, the slowest and the fastest that have an answer, and the first that chokes.
std::set<std::size_t> telling_points(const SweepResults& results) {
  std::set<std::size_t> chosen;
  const std::size_t count = results.points.size();
  const auto add_extremes = [&](auto measure) {
    std::optional<std::size_t> lowest;
    std::optional<std::size_t> highest;
    for (std::size_t i = 0; i < count; ++i) {
      if (!results.ok(i)) continue;
      if (!lowest || measure(i) < measure(*lowest)) lowest = i;
      if (!highest || measure(i) >= measure(*highest)) highest = i;
    }
    if (lowest && highest) chosen.insert({*lowest, *highest});
  };
  add_extremes([](std::size_t i) { return i; });
  add_extremes([&](std::size_t i) { return results.points[i].highest_mach; });
  const auto choked = std::ranges::find(results.points, Status::choked, &PointResult::status);
  if (choked != results.points.end())
    chosen.insert(static_cast<std::size_t>(choked - results.points.begin()));
  return chosen;
}

/// Why a point describes no train or no flow.
std::string objection_at(const Sweep& sweep, std::span<const double> point) {
  try {
    const Case c = sweep.case_at(point);
    const Rig rig(c);
    Solver(rig).solve(c.boundary);
  } catch (const InputError& error) {
    return error.what();
  }
  return "a value is out of range";
}

MapSummary compute(const Case& c, const std::vector<Parameter>& inputs, std::size_t count,
                   const Points& points, const Execution& execution, const MapSink& sink) {
  const bool quick = Sweep(c, inputs, execution.engine).is_batched() &&
                     !c.boundary.has(Condition::outlet_pressure);
  const std::size_t size =
      quick ? std::clamp<std::size_t>(200'000 / c.train.size(), 64, 8192) : 256;
  const std::size_t blocks = std::max<std::size_t>(1, (count + size - 1) / size);
  MapSummary summary;
  WarningList warnings;
  BlockQueue::run(execution, blocks, [&](BlockQueue& queue) {
    Sweep sweep(c, inputs, execution.engine);
    while (const auto block = queue.take()) {
      const std::size_t first = *block * size;
      const std::vector<double> values = points(first, std::min(size, count - first));
      const auto point = [&](std::size_t i) {
        return std::span(values).subspan(i * inputs.size(), inputs.size());
      };
      const EngineUse before = sweep.use();
      const SweepResults& results = sweep.evaluate(values);
      MapSummary part{.counts = {},
                      .use = {sweep.use().batch - before.batch, sweep.use().cvode - before.cvode},
                      .warnings = {}};
      WarningList found;
      for (std::size_t i = 0; i < results.points.size(); ++i) {
        const Status status = results.points[i].status;
        if (part.counts.at(static_cast<std::size_t>(status))++ == 0 && status == Status::invalid)
          found.add({"invalid", "some points are invalid: " + objection_at(sweep, point(i))});
      }
      if (*block % (blocks / 4 + 1) == 0 || *block + 1 == blocks) {
        for (const std::size_t i : telling_points(results))
          add_warnings(sweep.case_at(point(i)), found);
      }
      queue.deliver(*block, [&summary, &warnings, part, found,
                             finish = sink(first, result_columns(c, sweep, results))] {
        finish();
        std::ranges::transform(summary.counts, part.counts, summary.counts.begin(), std::plus());
        summary.use += part.use;
        warnings.merge(found);
      });
    }
  });
  summary.warnings = warnings.messages();
  if (const std::size_t failed = summary.counts.back(); failed > 0)
    summary.warnings.push_back(fmt::format("the integrator gave up at {} points", failed));
  return summary;
}

}  // namespace

std::size_t point_count(const std::vector<Axis>& axes) {
  std::size_t count = 1;
  for (const Axis& axis : axes) {
    count *= std::min(axis.points, most_map_points + 1);
    if (count > most_map_points) throw InputError("map", "has more than 10⁹ points");
  }
  if (axes.size() > 32) throw InputError("map", "has more than 32 axes");
  return count;
}

std::vector<Axis> envelope_axes(const Case& c, std::size_t points) {
  if (c.envelope.empty())
    throw InputError(
        "envelope",
        R"(is missing; give the operating range, as in {"mass_flow": [0.5, 3], "gas_fraction": [0, 0.8]})");
  std::vector<Axis> axes;
  axes.reserve(c.envelope.size());
  for (const auto& [name, range] : c.envelope)
    axes.push_back({name, range, range.width() > 0 ? points : 1});
  return axes;
}

std::array<Interval, 2> envelope_extremes(const Case& c) {
  std::array<Interval, 2> extremes{Interval{infinity, 0}, Interval{infinity, 0}};
  for (const Boundary& corner : envelope_corners(c)) {
    const std::array values{corner[Condition::mass_flow], corner[Condition::gas_fraction]};
    std::ranges::transform(extremes, values, extremes.begin(), [](Interval range, double x) {
      return Interval{std::min(range.low, x), std::max(range.high, x)};
    });
  }
  if (c.envelope[1].name == "gas_fraction") extremes[1] = c.envelope[1].range;
  return extremes;
}

std::vector<Axis> map_axes(const Case& c) {
  return c.map.empty() ? envelope_axes(c, default_axis_points) : c.map;
}

std::vector<double> grid_points(const std::vector<Axis>& axes, std::size_t first,
                                std::size_t count) {
  std::vector<double> values(count * axes.size());
  std::size_t stride = 1;
  for (std::size_t a = axes.size(); a-- > 0; stride *= axes[a].points) {
    std::size_t index = first / stride % axes[a].points;
    for (std::size_t i = 0, run = stride - first % stride; i < count; run = stride) {
      const double value = axes[a].at(index);
      for (; run > 0 && i < count; --run) values[i++ * axes.size() + a] = value;
      if (++index == axes[a].points) index = 0;
    }
  }
  return values;
}

Frame axis_columns(const Case& c, const std::vector<Axis>& axes) {
  Frame frame;
  for (const Axis& axis : axes) frame.push_back(grid_columns(c, {axis}, 0, axis.points).front());
  return frame;
}

Frame grid_columns(const Case& c, const std::vector<Axis>& axes, std::size_t first,
                   std::size_t count) {
  const std::vector<double> points = grid_points(axes, first, count);
  Frame frame;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    Column& column =
        frame.emplace_back(Column{axes[k].name, Parameter(c, axes[k].name).key().dimension});
    for (std::size_t i = k; i < points.size(); i += axes.size())
      column.numbers.push_back(points[i]);
  }
  return frame;
}

Frame result_columns(const Case& c, const Sweep& sweep, const SweepResults& results) {
  Frame frame;
  const auto add = [&](const std::string& name, Dimension dimension, auto value) {
    std::vector<double>& numbers = frame.emplace_back(Column{name, dimension}).numbers;
    numbers.resize(results.points.size());
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = value(i);
  };
  for (std::size_t k = 0; k < c.sensors.size(); ++k)
    add(c.sensors[k].name, c.sensors[k].dimension(),
        [&](std::size_t i) { return results.readings_at(i)[k]; });
  add("pressure_loss", Dimension::pressure_difference,
      [&](std::size_t i) { return results.points[i].pressure_loss; });
  add("mach", Dimension::none, [&](std::size_t i) { return results.points[i].highest_mach; });
  if (sweep.boundary().has_both_pressures())
    add("mass_flow", Dimension::mass_flow,
        [&](std::size_t i) { return results.points[i].mass_flow; });
  if (!sweep.boundary().has(Condition::pressure))
    add("inlet.pressure", Dimension::pressure,
        [&](std::size_t i) { return results.points[i].inlet_pressure; });
  add("status", Dimension::none,
      [&](std::size_t i) { return static_cast<double>(results.points[i].status); });
  return frame;
}

Column status_texts(const Column& numbers) {
  Column column = text_column(numbers.name);
  for (const double status : numbers.numbers)
    column.texts.emplace_back(status_names.at(static_cast<std::size_t>(status)));
  return column;
}

MapSummary compute_map(const Case& c, const std::vector<Axis>& axes, const Execution& execution,
                       const MapSink& sink) {
  return compute(
      c, parameters_of(c, axes), point_count(axes),
      [&](std::size_t first, std::size_t count) { return grid_points(axes, first, count); },
      execution, sink);
}

MapSummary compute_points(const Case& c, const Frame& points, const Execution& execution,
                          const MapSink& sink) {
  return compute(
      c, parameters_of(c, points), row_count(points),
      [&](std::size_t first, std::size_t count) { return row_major(points, first, count); },
      execution, sink);
}

MapSink gather_into(Frame& frame, std::size_t expected_rows) {
  return [&frame, expected_rows](std::size_t /*unused*/, Frame results) {
    return [&frame, expected_rows, block = std::move(results)] {
      append_rows(frame, block);
      for (Column& column : frame) column.numbers.reserve(column.is_text ? 0 : expected_rows);
    };
  };
}

void add_warnings(const Case& c, WarningList& warnings) {
  const Rig rig(c);
  const Solution solution = Solver(rig).solve(c.boundary);
  add_second_opinion(c, rig, solution, warnings);
  if (!solution.march.passed()) return;
  if (solution.status != Status::ok) {
    warnings.add({"limited",
                  fmt::format("at some points the flow is at its limit ({}), and no longer answers "
                              "to the outlet pressure; they have results, and count as ok",
                              name_of(solution.status))});
  }
  warnings.add(warnings_of(c, rig, solution.march));
}

std::vector<double> critical_flows(Sweep& sweep, std::vector<double> points, std::size_t width,
                                   std::size_t flow, double tolerance, double reach) {
  // In the logarithm of a flow over its start.
  std::vector<double> flows = highest_passing(
      std::vector(points.size() / width, Interval{0, log(reach)}),
      {.resolution = log1p(tolerance), .stride = std::numbers::ln2, .floor = log(1e-9)},
      [&](std::span<const std::size_t> open, std::span<const double> trials) {
        std::vector<double> tried(open.size() * width);
        for (std::size_t k = 0; k < open.size(); ++k) {
          std::copy_n(&points[open[k] * width], width, &tried[k * width]);
          tried[k * width + flow] *= exp(trials[k]);
        }
        return sweep.evaluate(tried).passed();
      });
  for (std::size_t i = 0; i < flows.size(); ++i)
    flows[i] = std::isfinite(flows[i]) ? points[i * width + flow] * exp(flows[i]) : not_a_number;
  return flows;
}

}  // namespace dptrain
