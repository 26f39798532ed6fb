#include "solver/map/map.hpp"
#include "solver/run/run.hpp"
#include "support.hpp"
#include "validation/score.hpp"

namespace dptrain::test {
namespace {

/// Compares the engines at shares of the critical flow, and returns the largest difference over
/// each differential. One that gravity and recovery nearly cancel is measured against its parts.
double engine_difference(const Case& c, const std::vector<double>& shares) {
  const std::optional<Limit> limit = run(c).limit;
  if (!limit) return 0;
  std::vector<double> flows;
  flows.reserve(shares.size());
  for (const double share : shares) flows.push_back(share * limit->mass_flow);
  Sweep batch(c, {Parameter(c, "mass_flow")});
  Sweep reference(c, {Parameter(c, "mass_flow")}, Engine::cvode);
  REQUIRE(batch.is_batched());
  const SweepResults& quick = batch.evaluate(flows);
  const SweepResults& exact = reference.evaluate(flows);
  double largest = 0;
  for (std::size_t i = 0; i < flows.size(); ++i) {
    CAPTURE(shares[i]);
    CHECK(quick.points[i].status == exact.points[i].status);
    // Where a correlation runs out, its differential is too steep a function of the flow to
    // compare.
    const bool at_peak =
        shares[i] > 0.9999 && std::ranges::any_of(batch.rig().elements, [](const Element& e) {
          return e.correlated.has_value();
        });
    if (!quick.ok(i) || !exact.ok(i) || at_peak) continue;
    double size = 0;
    for (const double reading : exact.readings_at(i)) size = std::max(size, 0.1 * abs(reading));
    for (std::size_t k = 0; k < c.sensors.size(); ++k)
      largest = std::max(largest, abs(quick.readings_at(i)[k] - exact.readings_at(i)[k]) /
                                      std::max(size, abs(exact.readings_at(i)[k])));
  }
  return largest;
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
      CHECK(largest < 1e-6);
    }
  }
  record("batch against CVODE, examples", largest);
}

TEST_CASE("the batch engine matches CVODE on random trains", "[batch]") {
  Random random(2);
  double largest = 0;
  for (std::size_t i = 0; i < sample_size(40, 2000); ++i) {
    const Case c = random_case(random, true);
    CAPTURE(i, c.name);
    const double difference = engine_difference(c, {0.02, 0.3, 0.7, 0.99, 1 - 1e-6, 1 + 1e-6, 1.2});
    CHECK(difference < 1e-6);
    largest = std::max(largest, difference);
  }
  record("batch against CVODE, random trains", largest);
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

TEST_CASE("other closures fall back to CVODE, and a stated outlet pressure is met in lanes") {
  CHECK_FALSE(Sweep(example("dpde", {"model.thermal=adiabatic"}), {}).is_batched());
  const Case c = example("davis_wang", {"outlet.pressure=2e5"});
  Sweep sweep(c, {});
  const PointResult point = sweep.evaluate({}).points.front();
  CHECK(sweep.use().cvode == 0);
  CHECK_THAT(point.inlet_pressure, near(run(c).inlet[Condition::pressure], 1e-7));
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
