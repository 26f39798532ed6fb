#include "closure/catalogue.hpp"
#include "closure/fluids/saturation.hpp"
#include "solver/map/map.hpp"
#include "solver/run/run.hpp"
#include "support.hpp"
#include "validation/score.hpp"

namespace dptrain::test {
namespace {

struct Agreement {
  double largest = 0;
  EngineUse use;
};

/// Compares the engines at these points: their statuses, and the largest difference over each
/// differential, flow and inlet pressure. A differential that gravity and recovery nearly cancel is
/// measured against its parts. Only the first `compared` points must agree in more than status.
Agreement agreement(const Case& c, const std::vector<std::string>& names,
                    const std::vector<double>& values, std::size_t compared = SIZE_MAX) {
  std::vector<Parameter> inputs;
  inputs.reserve(names.size());
  for (const std::string& name : names) inputs.emplace_back(c, name);
  Sweep batch(c, inputs);
  Sweep reference(c, inputs, Engine::cvode);
  REQUIRE(batch.is_batched());
  const SweepResults& quick = batch.evaluate(values);
  double largest = 0;
  for (std::size_t i = 0; i < quick.points.size(); ++i) {
    // A case of its own, so that the reference owes nothing to the resizing of rigs.
    const auto point = std::span(values).subspan(i * names.size(), names.size());
    const std::vector<double> at(point.begin(), point.end());
    CAPTURE(names, at);
    std::optional<Sweep> alone;
    if (!refusal([&] {
           alone.emplace(reference.case_at(point), std::vector<Parameter>(), Engine::cvode);
         }).empty() ||
        !alone) {
      CHECK(quick.points[i].status == Status::invalid);
      continue;
    }
    const SweepResults& exact = alone->evaluate({});
    CHECK(name_of(quick.points[i].status) == name_of(exact.points[0].status));
    if (!quick.ok(i) || !exact.ok(0) || i >= compared) continue;
    double difference = 0;
    const auto compare = [&](double found, double expected, double size) {
      difference =
          std::max(difference, abs(found - expected) / (std::max(size, abs(expected)) + tiny));
    };
    double size = 0;
    for (const double reading : exact.readings) size = std::max(size, 0.1 * abs(reading));
    for (std::size_t k = 0; k < c.sensors.size(); ++k)
      compare(quick.readings_at(i)[k], exact.readings[k], size);
    compare(quick.points[i].mass_flow, exact.points[0].mass_flow, 0);
    compare(quick.points[i].inlet_pressure, exact.points[0].inlet_pressure, 0);
    CHECK(difference < (c.changes_phase() ? 1e-5 : 1e-6));
    largest = std::max(largest, difference);
  }
  return {largest, batch.use()};
}

bool has_correlation(const Case& c) {
  return std::ranges::any_of(
      c.train, [](const ElementSpec& e) { return e.choices.contains(Kind::correlation); });
}

/// The same at rising shares of the critical flow.
double engine_difference(const Case& c, const std::vector<double>& shares) {
  const std::optional<Limit> limit = run(c, {.second_opinion = false}).limit;
  if (!limit) return 0;
  std::vector<double> flows;
  flows.reserve(shares.size());
  for (const double share : shares) flows.push_back(share * limit->mass_flow);
  // Where a correlation runs out, its differential is too steep a function of the flow to compare.
  const auto below_peak =
      std::ranges::count_if(shares, [](double share) { return share < 0.9999; });
  return agreement(c, {"mass_flow"}, flows,
                   has_correlation(c) ? static_cast<std::size_t>(below_peak) : shares.size())
      .largest;
}

/// Every other one is under `recommended`.
Case random_train(Random& random, std::size_t i) {
  const Case c = random_case(random);
  Case result = i % 2 == 0 ? c : with_recommended(c);
  result.name = (i % 2 == 0 ? "" : "recommended ") + c.name;
  return result;
}

TEST_CASE("the batch engine matches CVODE on the examples, right up to choking", "[batch]") {
  double largest = 0;
  for (const std::string name : {"davis_wang", "dpde", "dpde_sizing", "he_bai_cone", "pan_venturi",
                                 "he_van_der_geld_venturi"}) {
    for (const char* gas : {"gas_fraction=0", "gas_fraction=0.1", "gas_fraction=0.7",
                            "gas_fraction=0.98", "gas_fraction=1"}) {
      CAPTURE(name, gas);
      largest = std::max(largest, engine_difference(example(name, {"mass_flow=0.01", gas}),
                                                    {1e-3, 0.1, 0.5, 0.9, 0.99, 0.999, 1 - 1e-6,
                                                     1 + 1e-6, 1.001, 1.5}));
    }
  }
  record("batch against CVODE, examples", largest);
}

/// With a live oil, carbonated water or hot water, which is saturated or nearly so.
Case random_flashing_train(Random& random, std::size_t i) {
  Case c = random_train(random, i);
  const double pressure = c.boundary[Condition::pressure];
  const double onset = pressure * (random.chance(0.5) ? 1 : random.between(0.6, 1));
  c.model[Kind::phase_change] = choose(Kind::phase_change, "equilibrium");
  c.model[Kind::phase_change].constants[0] = random.chance(0.7) ? 1 : random.between(0, 1);
  if (random.chance(0.5)) c.boundary[Condition::gas_fraction] = 0;
  if (c.liquid.name == "water" && random.chance(0.6)) {
    c.boundary[Condition::temperature] = Saturation::water()->temperature(onset);
    if (c.boundary[Condition::gas_fraction] == 0) c.gas = {};
  } else {
    c.gas.name = c.liquid.name == "water" && pressure < 3e6 ? "carbon_dioxide" : "methane";
    if (onset < pressure) c.liquid.values["bubble_point"] = onset;
  }
  return c;
}

TEST_CASE("the batch engine matches CVODE where the phase changes", "[batch]") {
  Random random(19);
  double largest = 0;
  for (std::size_t i = 0; i < sample_size(30, 1000); ++i) {
    const Case c = random_flashing_train(random, i);
    CAPTURE(i, c.name);
    largest = std::max(largest, engine_difference(c, {0.05, 0.3, 0.6, 0.9, 0.99, 1.01, 1.3}));
  }
  record("batch against CVODE, with a change of phase", largest);
}

TEST_CASE("the batch engine matches CVODE on random trains", "[batch][slow]") {
  Random random(2);
  double largest = 0;
  for (std::size_t i = 0; i < unless_sanitized(sample_size(40, 2000), 8); ++i) {
    const Case c = random_train(random, i);
    CAPTURE(i, c.name);
    largest =
        std::max(largest, engine_difference(c, {0.02, 0.3, 0.7, 0.99, 1 - 1e-6, 1 + 1e-6, 1.2}));
  }
  record("batch against CVODE, random trains", largest);
}

TEST_CASE("the batch engine matches CVODE at a stated outlet pressure", "[batch][slow]") {
  Random random(4);
  double largest = 0;
  std::size_t points = 0;
  std::size_t hard = 0;
  for (std::size_t i = 0; i < unless_sanitized(sample_size(18, 600), 2); ++i) {
    Case c = random_train(random, i);
    CAPTURE(i, c.name);
    std::vector<double> outlets;
    for (const double share : {0.98, 0.8, 0.5, 0.1})
      outlets.push_back(share * random.between(0.9, 1) * c.boundary[Condition::pressure]);
    c.boundary[i % 3 == 2 ? Condition::pressure : Condition::mass_flow] = not_a_number;
    c.boundary[Condition::outlet_pressure] = outlets.front();
    const Agreement found = agreement(c, {"outlet.pressure"}, outlets);
    largest = std::max(largest, found.largest);
    points += outlets.size();
    hard += found.use.cvode;
  }
  CHECK(hard < points / 5);
  record("batch against CVODE, a stated outlet pressure", largest);
  record("share of those left to CVODE", static_cast<double>(hard) / static_cast<double>(points));
}

TEST_CASE("points whose hardware differs share lanes, and match CVODE", "[batch]") {
  Random random(5);
  double largest = 0;
  for (std::size_t i = 0; i < sample_size(30, 1000); ++i) {
    const Case c = random_train(random, i);
    CAPTURE(i, c.name);
    // Every number that the train states. The bores move together, so that they still match.
    std::vector<std::string> names;
    std::vector<double> stated;
    std::vector<bool> is_bore;
    for (const ElementSpec& element : c.train) {
      for (const auto& [key, value] : element.values) {
        names.push_back(element.name + "." + key);
        stated.push_back(value);
        is_bore.push_back(key == "diameter" || key == "inlet_diameter" || key == "outlet_diameter");
      }
    }
    std::vector<double> values;
    for (int point = 0; point < 7; ++point) {
      const double bores = random.between(0.9, 1.2);
      for (std::size_t k = 0; k < names.size(); ++k) {
        const double value = stated[k] * (is_bore[k] ? bores : random.between(0.7, 1));
        values.push_back(names[k].ends_with("crimps") ? std::round(value) : value);
      }
    }
    largest = std::max(largest, agreement(c, names, values).largest);
  }
  record("batch against CVODE, varied hardware", largest);
}

TEST_CASE("any parameter may differ from one point to the next", "[batch]") {
  const Case c =
      example("davis_wang", {"model=recommended", "nozzle.model.slip=simpson", "mass_flow=1.5"});
  // The pipe turns adiabatic under 2.54 m, a length of 0 is refused, and the friction may be none.
  std::vector<double> values;
  Random random(6);
  for (std::size_t i = 0; i < sample_size(70, 500); ++i) {
    values.insert(values.end(),
                  {random.pick(std::array{0.0, 1.0, 2.5, 2.6, 4.0}),
                   random.pick(std::array{0.0, 0.02}), random.pick(std::array{-0.5, 0.0, 1.0}),
                   random.pick(std::array{0.1, 0.2}), random.pick(std::array{800.0, 1000.0}),
                   random.pick(std::array{1.3, 1.4}), random.between(-50, 50)});
  }
  const Agreement found = agreement(
      c,
      {"pipe.length", "pipe.darcy_friction", "pipe.inclination", "nozzle.model.slip.exponent",
       "liquid.density", "gas.heat_capacity_ratio", "dp1.offset"},
      values);
  CHECK(found.use.cvode == 0);
}

TEST_CASE("the batch engine meets Davis and Wang's closed forms", "[batch]") {
  for (const Score& score : exact_scores(Engine::automatic)) {
    if (score.source.starts_with("Davis")) CHECK(score.errors.rms < 1e-7);
  }
}

TEST_CASE("a map is the same for any number of threads", "[threads]") {
  const Case c = example(
      "davis_wang",
      {R"(map={"pipe.length": [1, 3], "mass_flow": {"from": 0.5, "to": 5, "points": 150}, "gas_fraction": {"from": 0, "to": 1, "points": 90}})"});
  const auto map_with = [&](unsigned threads) {
    Frame frame;
    compute_map(c, c.map, {.threads = threads}, gather_into(frame));
    for (Column& column : frame)
      std::ranges::replace_if(
          column.numbers, [](double x) { return std::isnan(x); }, -1);
    return row_major(frame, 0, row_count(frame));
  };
  CHECK((map_with(1) == map_with(5)));
}

TEST_CASE("a flow that no inlet pressure can drive is choked, in either engine") {
  const Case c =
      parse_case(R"({"fluids": {"gas": {"molar_mass": 0.044, "viscosity": 2e-5}, "liquid": "water"},
      "inlet": {"quality": 0.5, "mass_flow": 10}, "outlet": {"pressure": 1e5},
      "train": [{"type": "pipe", "diameter": 0.005, "length": 1}]})");
  for (const Engine engine : {Engine::automatic, Engine::cvode})
    CHECK(Sweep(c, {}, engine).evaluate({}).points.front().status == Status::choked);
}

TEST_CASE("every model is marched in lanes") {
  for (const Kind kind : {Kind::slip, Kind::friction, Kind::wall, Kind::thermal, Kind::jet}) {
    for (const std::string& name : model_names(kind)) {
      CAPTURE(name);
      Case c = example("dpde", {"upstream.calibration=null", "upstream.area_ratio=0.5"});
      c.model[kind] = choose(kind, name);
      CHECK(agreement(c, {"gas_fraction"}, {0.1, 0.5}).use.cvode == 0);
    }
  }
}

TEST_CASE("a choked answer takes few marches, and none by CVODE", "[slow]") {
  for (const char* name : {"davis_wang", "dpde", "pan_venturi"}) {
    CAPTURE(name);
    Case c = example(name, {"pressure=4e5", "gas_fraction=0.6"});
    for (ElementSpec& element : c.train) element.choices.erase(Kind::correlation);
    const std::vector<double> outlets{3.9e5, 3.5e5, 3e5, 2e5, 1e5, 0.3e5};
    std::vector<double> values;
    for (const double outlet : outlets) values.insert(values.end(), {4e5, outlet});
    const EngineUse use = agreement(c, {"inlet.pressure", "outlet.pressure"}, values).use;
    CHECK(use.cvode == 0);
    // Halving alone would take forty to find each choke on each rung, and the DPDE has several.
    CHECK(use.batch < (c.train.size() > 2 ? 120 : 50) * outlets.size());
  }
}

TEST_CASE("an exception in one block stops every thread and reaches the caller", "[threads]") {
  CHECK_THROWS_AS(parallel_for({.threads = 4}, 1000,
                               [](std::size_t i) {
                                 return i == 17 ? throw InputError("block", "fails") : void();
                               }),
                  InputError);
}

}  // namespace
}  // namespace dptrain::test
