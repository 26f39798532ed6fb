#include <fmt/format.h>

#include <bit>

#include "solver/inverse/invert.hpp"
#include "solver/map/synthetic_readings.hpp"
#include "solver/run/run.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

Case folded_meter(std::vector<std::string> settings = {}) {
  settings.insert(settings.end(),
                  {"pipe.darcy_friction=null", "nozzle.darcy_friction=null",
                   "envelope.gas_fraction=[0.05, 0.97]", "envelope.mass_flow=[0.1, 3]"});
  return example("davis_wang", settings);
}

Frame sensors_of(const Case& c, Frame table) {
  std::erase_if(
      table, [&](const Column& column) { return find_named(c.sensors, column.name) == nullptr; });
  return table;
}

Frame pair_of(double first, double second) {
  return {{.name = "dp1", .numbers = {first}}, {.name = "dp2", .numbers = {second}}};
}

/// The gas fractions at which the second reading is met, along the curve on which the first is.
std::vector<double> scanned_roots(const Case& c, double first, double second) {
  const std::vector<double> fractions = grid_points({{"", c.envelope[1].range, 400}}, 0, 400);
  Sweep sweep(c, parameters_of(c, c.envelope));
  std::vector<double> points;
  for (const double gas : fractions) points.insert(points.end(), {4, gas});
  for (int halving = 0; halving < 36; ++halving) {
    const SweepResults& results = sweep.evaluate(points);
    for (std::size_t i = 0; i < fractions.size(); ++i)
      points[2 * i] += std::ldexp(results.readings_at(i)[0] < first ? 2 : -2, -halving);
  }
  const SweepResults& results = sweep.evaluate(points);
  const auto gap = [&](std::size_t i) {
    return abs(results.readings_at(i)[0] / first - 1) < 1e-6 &&
                   c.envelope[0].range.contains(points[2 * i])
               ? results.readings_at(i)[1] - second
               : not_a_number;
  };
  std::vector<double> roots;
  for (std::size_t i = 1; i < fractions.size(); ++i) {
    if (gap(i - 1) * gap(i) < 0) roots.push_back(0.5 * (fractions[i - 1] + fractions[i]));
  }
  return roots;
}

TEST_CASE("a map inverts to its own flows across the DPDE's envelope") {
  for (const char* pressure : {"inlet.pressure=4 bar", "inlet.pressure=2 bar"}) {
    const Case c = example("dpde", {pressure});
    const std::size_t side = sample_size(12, 80);
    const Frame states = grid_columns(c, envelope_axes(c, side), 0, side * side);
    const Frame table = synthetic_readings(c, states, nullptr);
    const Frame found = invert(c, sensors_of(c, table)).results;
    double largest = 0;
    for (std::size_t i = 0; i < row_count(states); ++i) {
      if (texts_of(table, "true_status")[i] != "ok") continue;
      CAPTURE(pressure, states[0].numbers[i], states[1].numbers[i]);
      const double error = abs(numbers_of(found, "mass_flow")[i] / states[0].numbers[i] - 1) +
                           abs(numbers_of(found, "gas_fraction")[i] - states[1].numbers[i]);
      CHECK(error < 1e-6);
      largest = std::max(largest, error);
    }
    record("map then invert", largest);
  }
}

TEST_CASE("one reading inverts by CVODE and KINSOL, down to a drop of 0.1 % of the line pressure") {
  for (const char* flow : {"mass_flow=0.4", "mass_flow=3.39"}) {
    const Case c = example("davis_wang", {flow, "envelope=null"});
    const Frame found = invert(c, readings_of(c), {}, {.engine = Engine::cvode}).results;
    CHECK_THAT(numbers_of(found, "mass_flow")[0], near(c.boundary[Condition::mass_flow], 1e-6));
    CHECK_THAT(numbers_of(found, "gas_fraction")[0], within(0.4, 1e-6));
  }
}

TEST_CASE("a flow just short of choking inverts to itself", "[slow]") {
  for (const char* gas : {"gas_fraction=0.65", "gas_fraction=0.72", "gas_fraction=0.8"}) {
    const double critical = run(example("dpde", {gas})).limit.value_or(Limit{}).mass_flow;
    for (const double share : {0.99, 0.999, 0.9999, 0.99998}) {
      const Case c = example("dpde", {gas, fmt::format("mass_flow={}", share * critical)});
      CAPTURE(gas, share);
      CHECK_THAT(numbers_of(invert(c, readings_of(c)).results, "mass_flow")[0],
                 near(share * critical, 1e-6));
    }
  }
}

TEST_CASE("readings that no flow can give have no solution, and a nearest state") {
  for (const Frame& readings : {pair_of(1e4, 3e4), pair_of(1e4, 5e3), pair_of(9e5, 9e5),
                                pair_of(-1e4, 1e4), pair_of(1e12, 1)}) {
    const Frame found = invert(example("dpde"), readings).results;
    CHECK(texts_of(found, "status")[0] == "no_solution");
    CHECK(std::isnan(numbers_of(found, "mass_flow")[0]));
  }
  const Frame found = invert(example("dpde"), pair_of(1e4, 1.1e4)).results;
  CHECK(numbers_of(found, "gas_fraction_nearest")[0] == 0);
  CHECK(numbers_of(found, "chi_square")[0] > 11);
}

TEST_CASE("noise past gas fraction 0 gives the boundary, flagged") {
  Frame readings = readings_of(example("dpde", {"gas_fraction=0"}));
  readings[1].numbers[0] *= 0.998;
  const Frame found = invert(example("dpde"), readings).results;
  CHECK(texts_of(found, "status")[0] == "ok");
  CHECK(texts_of(found, "flags")[0] == "boundary");
  CHECK(numbers_of(found, "gas_fraction")[0] == 0);
}

TEST_CASE("a folded measurement space gives both roots") {
  const Case c = folded_meter({"mass_flow=0.55", "gas_fraction=0.9"});
  const Frame readings = readings_of(c);
  const Frame found = invert(c, readings).results;
  CHECK(texts_of(found, "status")[0] == "ambiguous");
  CHECK_THAT(numbers_of(found, "gas_fraction_alt")[0], within(0.9, 1e-5));
  const double other = numbers_of(found, "gas_fraction")[0];
  CHECK(other < 0.85);
  const Frame again =
      readings_of(folded_meter({fmt::format("mass_flow={}", numbers_of(found, "mass_flow")[0]),
                                fmt::format("gas_fraction={}", other)}));
  for (std::size_t k = 0; k < 2; ++k)
    CHECK_THAT(again[k].numbers[0], near(readings[k].numbers[0], 1e-6));
  record("the other root's gas fraction", other);
}

TEST_CASE("readings just beyond a fold have one nearest state, and no rival") {
  const Case c = folded_meter();
  const Frame start = readings_of(folded_meter({"mass_flow=1", "gas_fraction=0.9"}));
  const double first = start[0].numbers[0];
  const auto second = [&](int step) { return start[1].numbers[0] * (1 + 1e-4 * step); };
  // At a fixed first reading, the second peaks at the fold. Past the peak there is no root.
  REQUIRE(scanned_roots(c, first, second(60)).empty());
  for (int step = 60; step < 120; ++step) {
    CAPTURE(step);
    CHECK(texts_of(invert(c, pair_of(first, second(step))).results, "status")[0] == "unobservable");
  }
}

TEST_CASE("no root that a dense scan finds is missed", "[slow]") {
  const Case c = folded_meter();
  Random random(3);
  const Frame table = synthetic_readings(
      c, random_states(c, unless_sanitized(sample_size(80, 1300), 16), random.generator()),
      nullptr);
  const Frame readings = sensors_of(c, table);
  const Frame together = invert(c, readings).results;
  std::array<double, 2> counts{};
  for (std::size_t i = 0; i < row_count(table) && counts[0] < 1000; ++i) {
    if (texts_of(table, "true_status")[i] != "ok") continue;
    const std::vector<double> roots =
        scanned_roots(c, readings[0].numbers[i], readings[1].numbers[i]);
    counts = {counts[0] + 1, counts[1] + (roots.size() > 1 ? 1 : 0)};
    for (const Frame& found :
         {slice_rows(together, i, 1), invert(c, slice_rows(readings, i, 1)).results}) {
      for (const double root : roots) {
        CAPTURE(table[0].numbers[i], table[1].numbers[i], roots);
        CHECK(std::fmin(abs(numbers_of(found, "gas_fraction")[0] - root),
                        abs(numbers_of(found, "gas_fraction_alt")[0] - root)) < 2e-3);
      }
    }
  }
  CHECK(counts[1] > 0);
  record("states scanned", counts[0]);
  record("states with two roots", counts[1]);
}

TEST_CASE("the linear uncertainty is that of an independent integration") {
  // At 15, 30, 60 and 90 % of the critical flow.
  for (const auto& [share, expected] : std::vector<std::pair<double, double>>{
           {0.15, 0.52}, {0.3, 0.12}, {0.6, 0.025}, {0.9, 0.007}}) {
    const Case c = example(
        "davis_wang", {"pipe.darcy_friction=0.022", fmt::format("mass_flow={}", share * 3.4113),
                       "envelope.mass_flow=[0.3, 3.3]"});
    const Frame found = invert(c, readings_of(c)).results;
    CHECK_THAT(numbers_of(found, "gas_fraction_sd")[0], near(expected, 0.07));
    CHECK(texts_of(found, "status")[0] == (share < 0.2 ? "unobservable" : "ok"));
  }
}

TEST_CASE("95 % intervals cover the truth wherever the status is ok", "[threads]") {
  for (const Case& c : {example("dpde"), example("davis_wang"), folded_meter()}) {
    Random random(4);
    const Frame table = synthetic_readings(
        c, random_states(c, sample_size(4000, 40'000), random.generator()), &random.generator());
    const Frame found = invert(c, sensors_of(c, table), {}, {.threads = 3}).results;
    for (const std::string name : {"mass_flow", "gas_fraction"}) {
      double count = 0;
      double covered = 0;
      for (std::size_t i = 0; i < row_count(table); ++i) {
        if (texts_of(found, "status")[i] != "ok") continue;
        ++count;
        covered += abs(numbers_of(found, name)[i] - numbers_of(table, "true_" + name)[i]) <=
                           1.96 * numbers_of(found, name + "_sd")[i]
                       ? 1
                       : 0;
      }
      CAPTURE(c.name, name, count);
      CHECK_THAT(covered / count, within(0.95, 0.02));
      record("coverage of " + name, covered / count);
    }
  }
}

TEST_CASE("Monte Carlo agrees with linear propagation, parameters included, and is seeded") {
  const Case c = example("dpde", {R"(uncertainty={"valve.kv": "2 %", "inlet.pressure": "8 kPa"})",
                                  "mass_flow=90 kg/h"});
  const Frame linear = invert(c, readings_of(c)).results;
  const Frame sampled = invert(c, readings_of(c), {.monte_carlo = 400}).results;
  for (const char* name : {"mass_flow_sd", "gas_fraction_sd", "density_sd", "gas_mass_flow_sd"})
    CHECK_THAT(numbers_of(sampled, name)[0], near(numbers_of(linear, name)[0], 0.15));
  CHECK(numbers_of(linear, "gas_fraction_sd")[0] >
        1.1 * numbers_of(invert(example("dpde"), readings_of(c)).results, "gas_fraction_sd")[0]);
  const auto draw = [&](std::uint64_t seed) {
    return numbers_of(invert(c, readings_of(c), {.monte_carlo = 5, .seed = seed}).results,
                      "mass_flow_sd")[0];
  };
  CHECK(draw(7) == draw(7));
  CHECK(draw(7) != draw(8));
}

TEST_CASE("the spread is the distance between the closures' answers") {
  const Case c = example("dpde");
  const Case other = example("dpde", {"model.slip=chisholm"});
  const Frame found = invert(c, readings_of(c), {.closures = {other.model.at(Kind::slip)}}).results;
  CHECK_THAT(
      numbers_of(found, "gas_fraction_spread")[0],
      near(abs(numbers_of(invert(other, readings_of(c)).results, "gas_fraction")[0] - 0.3), 1e-4));
}

Case with_more_sensors(Case c) {
  c.sensors.push_back({"dp_valve", "valve.inlet", "valve.outlet", {.of_reading = 1e-3}});
  c.sensors.push_back({"dp_all", "upstream.inlet", "downstream.outlet", {.of_reading = 1e-3}});
  return c;
}

TEST_CASE("the chi-square check points at the faulty sensor") {
  const Case c = with_more_sensors(example("dpde", {"mass_flow=90 kg/h"}));
  Frame readings = readings_of(c);
  CHECK(texts_of(invert(c, readings).results, "status")[0] == "ok");
  readings[2].numbers[0] *= 1.03;
  const Frame found = invert(c, readings).results;
  CHECK(texts_of(found, "status")[0] == "no_solution");
  CHECK(texts_of(found, "suspect")[0] == "dp_valve");
  readings[2].numbers[0] = not_a_number;
  CHECK_THAT(numbers_of(invert(c, readings).results, "gas_fraction")[0], within(0.3, 1e-5));
}

TEST_CASE("an absolute sensor and a named unknown are solved for") {
  const auto meter = [](const std::vector<std::string>& settings) {
    Case c = with_more_sensors(example("dpde", settings));
    c.sensors.push_back({"p", "downstream.outlet", "", {.absolute = 100}});
    return c;
  };
  const Frame found = invert(meter({R"(unknowns={"valve.kv": [0.1, 1]})"}),
                             readings_of(meter({"valve.kv=0.2", "inlet.pressure=3.3 bar"})))
                          .results;
  CHECK(texts_of(found, "status")[0] == "ok");
  CHECK_THAT(numbers_of(found, "valve.kv")[0], near(0.2, 1e-5));
  CHECK_THAT(numbers_of(found, "inlet.pressure")[0], near(3.3e5, 1e-6));
  CHECK_THAT(numbers_of(found, "gas_fraction")[0], within(0.3, 1e-4));
}

TEST_CASE("a column sets its parameter for its row, and a bad value spoils only that row") {
  const Case c = example("dpde");
  const Frame states{{.name = "mass_flow", .numbers = {0.02, 0.02, 0.02}},
                     {.name = "inlet.pressure", .numbers = {3e5, 5e5, 4e5}},
                     {.name = "valve.kv", .numbers = {0.3, 0.2, 0.2}}};
  Frame table = synthetic_readings(c, states, nullptr);
  table[2].numbers[2] = -1;
  const Frame found = invert(c, table).results;
  for (std::size_t i = 0; i < 2; ++i)
    CHECK_THAT(numbers_of(found, "mass_flow")[i], near(0.02, 1e-6));
  CHECK(texts_of(found, "status")[2] == "bad_row");
  CHECK(texts_of(found, "flags")[2] == "impossible:valve.kv");
}

/// Exact readings at random flows of the envelope, with each of `settings` random in its range too.
Frame random_log(const Case& c, std::size_t rows, const std::vector<NamedInterval>& settings,
                 const std::function<void(Frame& states)>& change = {}) {
  Random random(5);
  Frame states = random_states(c, rows, random.generator());
  for (const auto& [name, range] : settings) {
    std::vector<double>& values = states.emplace_back(Column{name}).numbers;
    for (std::size_t i = 0; i < rows; ++i) values.push_back(random.between(range.low, range.high));
  }
  if (change) change(states);
  return synthetic_readings(c, states, nullptr);
}

std::vector<NamedInterval> wide_weather(const Case& c) {
  const double pressure = c.boundary[Condition::pressure];
  return {{"inlet.pressure", {0.7 * pressure, 1.3 * pressure}},
          {"inlet.temperature", {zero_celsius + 5, zero_celsius + 60}}};
}

/// Inverts a log, checks that every row's true flow is among its answers, and counts the marches.
double marches_for_each_row(const Case& c, const Frame& log) {
  const auto [found, summary] = invert(c, log, {}, {.threads = 1});
  for (std::size_t i = 0; i < row_count(log); ++i) {
    if (texts_of(log, "true_status")[i] != "ok") continue;
    const auto error = [&, &results = found](const std::string& suffix) {
      return abs(numbers_of(results, "mass_flow" + suffix)[i] / log[0].numbers[i] - 1) +
             abs(numbers_of(results, "gas_fraction" + suffix)[i] - log[1].numbers[i]);
    };
    CAPTURE(c.name, i);
    CHECK(std::fmin(error(""), error("_alt")) < 1e-5);
  }
  return static_cast<double>(summary.use.batch + summary.use.cvode) /
         static_cast<double>(row_count(log));
}

TEST_CASE("a log whose settings change in every row takes few marches") {
  // Searched directly, a row takes about 100. Two steps of Newton's and the uncertainty take 9.
  const Case c = example("dpde", {"envelope.gas_fraction=[0, 0.6]"});
  const std::vector<NamedInterval> steady{{"inlet.pressure", {3.9e5, 4.1e5}},
                                          {"inlet.temperature", {293, 296}}};
  SECTION("over a wide range") {
    CHECK(marches_for_each_row(c, random_log(c, 2048, wide_weather(c))) < 25);
  }
  SECTION("in a short log") { CHECK(marches_for_each_row(c, random_log(c, 300, steady)) < 30); }
  SECTION("with outliers") {
    const auto spike = [](Frame& states) {
      for (std::size_t i = 0; i < row_count(states); i += 50) states[2].numbers[i] *= 20;
    };
    CHECK(marches_for_each_row(c, random_log(c, 1024, steady, spike)) < 20);
  }
  SECTION("with a step to another pressure") {
    const auto step = [](Frame& states) {
      for (std::size_t i = 0; i < 200; ++i) states[2].numbers[i] *= 5;
    };
    CHECK(marches_for_each_row(c, random_log(c, 1024, steady, step)) < 25);
  }
  SECTION("when they are the hardware's") {
    CHECK(marches_for_each_row(c, random_log(c, 512, {{"valve.kv", {0.24, 0.3}}})) < 25);
  }
}

TEST_CASE("a long log gives the answers of its rows taken a few at a time") {
  const std::vector<NamedInterval> too_wide{{"inlet.pressure", {1.5e5, 40e5}},
                                            {"inlet.temperature", {275, 365}}};
  const Case folded = folded_meter();
  const Case choking = example("dpde", {"inlet.pressure=2.5 bar"});
  double ambiguous = 0;
  for (const auto& [c, settings] :
       {std::pair(folded, wide_weather(folded)), std::pair(choking, wide_weather(choking)),
        std::pair(folded, too_wide)}) {
    const Frame log = random_log(c, sample_size(320, 4096), settings);
    const Frame together = invert(c, log).results;
    constexpr std::size_t few = 32;  // too few for a table
    Frame apart;
    for (std::size_t first = 0; first < row_count(log); first += few)
      append_rows(apart, invert(c, slice_rows(log, first, few)).results);
    for (std::size_t i = 0; i < row_count(log); ++i) {
      CAPTURE(c.name, settings[0].range.high, i);
      CHECK(texts_of(together, "status")[i] == texts_of(apart, "status")[i]);
      ambiguous += texts_of(apart, "status")[i] == "ambiguous" ? 1 : 0;
      // Roots within 0.001 of each other count as one, and either may be given.
      for (const char* name : {"gas_fraction", "gas_fraction_alt", "chi_square"}) {
        const double expected = numbers_of(apart, name)[i];
        if (!std::isnan(expected))
          CHECK_THAT(numbers_of(together, name)[i], within(expected, 1e-3));
      }
    }
  }
  CHECK(ambiguous > 0);
}

bool same_bits(const std::vector<double>& one, const std::vector<double>& other) {
  return std::ranges::equal(one, other, [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
  });
}

TEST_CASE("a drifting log inverts to the same bits on any number of threads", "[threads]") {
  const Case c = example("dpde", {"envelope.gas_fraction=[0, 0.6]"});
  const auto drift = [](Frame& states) {
    for (std::size_t i = 0; i < row_count(states); ++i)
      states[2].numbers[i] *= 1 + 0.2 * sin(pi * static_cast<double>(i) / rows_in_block / 2);
  };
  const Frame log =
      random_log(c, 4 * rows_in_block + 200,
                 {{"inlet.pressure", {4e5, 4.1e5}}, {"inlet.temperature", {290, 295}}}, drift);
  const Frame one = invert(c, log, {}, {.threads = 1}).results;
  const Frame three = invert(c, log, {}, {.threads = 3}).results;
  // Which thread takes a block is chance, so one block is also inverted with none before it.
  const Frame alone = invert(c, slice_rows(log, 3 * rows_in_block, rows_in_block)).results;
  const Frame among = slice_rows(one, 3 * rows_in_block, rows_in_block);
  for (const char* name : {"mass_flow", "gas_fraction", "gas_fraction_sd", "chi_square"}) {
    CAPTURE(name);
    CHECK(same_bits(numbers_of(one, name), numbers_of(three, name)));
    CHECK(same_bits(numbers_of(alone, name), numbers_of(among, name)));
  }
}

TEST_CASE("two sensors on one pair of taps cannot tell the gas fraction") {
  const Case c = example("dpde", {"dp2.from=upstream.inlet", "dp2.to=upstream.outlet"});
  CHECK(texts_of(invert(c, readings_of(c)).results, "status")[0] == "unobservable");
}

TEST_CASE("a missing column is not replaced by the case's own gas fraction") {
  CHECK_THAT(refusal([] { invert(example("dpde"), {{.name = "dp1", .numbers = {1e4}}}); }),
             mentions("no readings for dp2"));
}

}  // namespace
}  // namespace dptrain::test
