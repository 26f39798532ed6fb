#include "output/figures/space/measured_points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain::space {
namespace {

/// A sum of a constant and multiples of a table's columns.
struct Combination {
  double constant = 0;
  std::map<const Column*, double> weights = {};

  /// With `change` added to the column that is `moved`.
  [[nodiscard]] double at(std::size_t row, const Column* moved, double change) const {
    double sum = constant;
    for (const auto& [column, weight] : weights)
      sum += weight * (column->numbers[row] + (column == moved ? change : 0));
    return sum;
  }
};

const Column* column_for(const Frame& table, std::string_view name) {
  const auto found = std::ranges::find_if(table, [&](const Column& column) {
    const std::string bare = folded(without_true(column.name));
    return !column.is_text && (bare == folded(name) || bare == "inlet." + std::string(name));
  });
  return found == table.end() ? nullptr : &*found;
}

Combination reading_of(const Frame& table, const Sensor& sensor) {
  return {0, {{&require_named(table, sensor.name, "--points", "column"), 1}}};
}

/// However the table states the flow.
Column mass_flows_of(const Case& c, const Frame& table) {
  if (const Column* total = column_for(table, "mass_flow")) return *total;
  std::vector<Parameter> inputs;
  Frame stated;
  for (const Column& column : table) {
    const std::optional<Parameter> input = Parameter::find(c, without_true(column.name));
    if (!input || !input->condition() || find_named(c.sensors, column.name) != nullptr) continue;
    inputs.push_back(*input);
    stated.push_back(column);
  }
  if (std::ranges::count_if(inputs, &Parameter::is_flow) < 2)
    throw InputError("--points",
                     "with one sensor it needs the flow too: mass_flow, or two columns such as "
                     "gas_mass_flow and quality");
  Sweep sweep(c, inputs);
  Column flows{"mass_flow"};
  for (std::size_t row = 0; row < row_count(stated); ++row) {
    const std::vector<double> point = row_major(stated, row, 1);
    const bool is_whole = std::ranges::equal(inputs, point, [](const Parameter& input, double x) {
      return input.key().allowed.contains(x);
    });
    flows.numbers.push_back(
        is_whole ? sweep.stream_at(point, c.boundary[Condition::outlet_pressure]).mass_flow
                 : not_a_number);
  }
  return flows;
}

Combination reference_pressure(const Case& c, const Frame& table) {
  const Rig rig(c);
  // One element's outlet is the next one's inlet, and a throat lies between the two.
  const auto place_of = [&](std::size_t index) {
    const Tap& tap = rig.taps[index];
    return 2 * tap.element + (tap.name.ends_with(".outlet") ? 2 : 0) +
           (tap.name.ends_with(".throat") ? 1 : 0);
  };
  std::map<std::size_t, Combination> known;
  const auto follow_differentials = [&] {
    for (std::size_t pass = 0; pass < c.sensors.size(); ++pass) {
      for (std::size_t k = 0; k < c.sensors.size(); ++k) {
        const Column* column = find_named(table, c.sensors[k].name);
        const auto& [from, to, offset] = rig.probes[k];
        if (column == nullptr) continue;
        if (!to) {
          known.try_emplace(place_of(from), Combination{-offset, {{column, 1}}});
        } else if (known.contains(place_of(from)) != known.contains(place_of(*to))) {
          const bool is_forward = known.contains(place_of(from));
          Combination next = known.at(place_of(is_forward ? from : *to));
          next.weights[column] = is_forward ? -1 : 1;
          next.constant += is_forward ? offset : -offset;
          known[place_of(is_forward ? *to : from)] = next;
        }
      }
    }
  };
  // What was measured comes before what the case states.
  if (const Column* inlet = column_for(table, "pressure")) known[0] = {0, {{inlet, 1}}};
  follow_differentials();
  known.try_emplace(0, Combination{c.boundary[Condition::pressure]});
  follow_differentials();
  const std::size_t before = elements_before_reference(c);
  if (!known.contains(2 * before))
    throw InputError("--points",
                     fmt::format("the normalised space needs p₀, the pressure at {}.outlet, and no "
                                 "sensors with readings lead there from the inlet",
                                 c.train[before - 1].name));
  return known.at(2 * before);
}

}  // namespace

Series measured_points(const Case& c, const std::vector<Sensor>& drawn, const SpaceOptions& options,
                       const View& view) {
  const Frame& table = options.measured;
  if (options.normalised && drawn.size() == 1)
    throw InputError(
        "--points",
        "on the normalised space they need two sensors, since one reading does not give D₀");
  const Column flows = drawn.size() == 1 ? mass_flows_of(c, table) : Column{};
  const Combination first = reading_of(table, drawn.front());
  const Combination second = reading_of(table, drawn.back());
  const Combination scale = options.normalised ? reference_pressure(c, table) : Combination{1};
  const auto reading = [&](std::size_t row, const Column* moved = nullptr, double change = 0) {
    const double over = scale.at(row, moved, change);
    return Reading{flows.numbers.empty() ? 0 : flows.numbers[row],
                   first.at(row, moved, change) / over, second.at(row, moved, change) / over};
  };
  Series points{.legend = "measured", .stroke = Stroke::points, .layer = "points"};
  for (std::size_t row = 0; row < row_count(table); ++row)
    points.add(view.across(reading(row)), view.up(reading(row)));
  for (const Column& column : table) {
    const auto uses = [&](const Combination* sum) { return sum->weights.contains(&column); };
    if (!options.has_bars || std::ranges::none_of(std::array{&first, &second, &scale}, uses))
      continue;
    const std::vector<double> deviations = deviations_of_readings(c, table, column);
    points.x_error.resize(std::max(points.x_error.size(), deviations.size()));
    points.y_error.resize(points.x_error.size());
    for (std::size_t row = 0; row < deviations.size(); ++row) {
      // To first order, by a step that is small against the deviation.
      constexpr double step = 1e-3;
      const Reading moved = reading(row, &column, step * deviations[row]);
      points.x_error[row] = std::hypot(
          points.x_error[row], interval_reach / step * (view.across(moved) - points.x[row]));
      points.y_error[row] =
          std::hypot(points.y_error[row], interval_reach / step * (view.up(moved) - points.y[row]));
    }
  }
  return points;
}

}  // namespace dptrain::space

namespace dptrain {

std::vector<double> deviations_of_readings(const Case& c, const Frame& table,
                                           const Column& column) {
  std::vector<double> deviations = stated_deviations(table, column.name);
  const Sensor* sensor = find_named(c.sensors, column.name);
  if (sensor == nullptr || !sensor->states_error()) return deviations;
  const Column* samples = find_named(table, "samples");
  deviations.resize(column.size(), not_a_number);
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (std::isnan(deviations[row]))
      deviations[row] =
          sensor->sd_at(column.numbers[row], samples == nullptr ? 1 : samples->numbers[row]);
  }
  return deviations;
}

}  // namespace dptrain
