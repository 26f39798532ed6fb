// One suite over every entry of the catalogue.

#include "closure/catalogue.hpp"

#include <fmt/ranges.h>

#include "closure/evaluate.hpp"
#include "closure/friction/friction.hpp"
#include "closure/meters/correlation.hpp"
#include "closure/meters/valve_characteristic.hpp"
#include "closure/slip/slip.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

const Choice& churchill() {
  static const Choice wall = choose(Kind::wall, "churchill");
  return wall;
}

/// Air and water in a 50 mm pipe.
template <class T = double>
Mixture<T> mixture(double quality, double flux, double degrees = 0, T pressure = 5e5) {
  return {quality, 998,         1e-3, 0.072, pressure * 1.19e-5,
          1.8e-5,  pressure,    flux, 0.05,  sin(degrees * degree),
          1e-5,    &churchill()};
}

template <class T = double>
MeterFlow<T> meter_flow(double quality, T density_ratio = 0.03) {
  return {quality, density_ratio, 2.0, 0.65, 0.015};
}

std::vector<Choice> every(Kind kind) {
  std::vector<Choice> choices;
  for (const std::string& name : model_names(kind)) choices.push_back(choose(kind, name));
  return choices;
}

/// Bisects towards the steepest change of `f`; a continuous function has none left at the end.
double largest_jump(const std::function<double(double)>& f, Interval range) {
  double largest = 0;
  for (int cell = 0; cell < 60; ++cell) {
    Interval part{range.low + range.width() * cell / 60,
                  range.low + range.width() * (cell + 1) / 60};
    for (int i = 0; i < 26; ++i) {
      const double middle = 0.5 * (part.low + part.high);
      (abs(f(middle) - f(part.low)) > abs(f(part.high) - f(middle)) ? part.high : part.low) =
          middle;
    }
    largest = std::max(largest, abs(f(part.high) - f(part.low)));
  }
  return largest;
}

void check_derivative(const std::function<Dual<double>(Dual<double>)>& f, double x) {
  const Dual<double> automatic = f(variable(x));
  const double numerical = (f(x * (1 + 1e-6)).value - f(x * (1 - 1e-6)).value) / (2e-6 * x);
  CHECK_THAT(automatic.slope,
             within(numerical, 1e-5 * abs(numerical) + 1e-7 * abs(automatic.value) / x));
}

double logistic(double t) { return 1 / (1 + exp(-t)); }

TEST_CASE("every model is documented and can be found by name") {
  for (const Model& model : catalogue()) {
    CAPTURE(model.name);
    CHECK_FALSE(model.equation.empty());
    CHECK_FALSE(model.source.empty());
    CHECK(&find_model(std::string(name_of(model.kind)) + "." + std::string(model.name)) == &model);
    for (const Validity& validity : model.validity)
      CHECK(find_named(quantity_keys(), validity.quantity) != nullptr);
    for (const Proviso& proviso : model.provisos)
      CHECK_THAT(describe_proviso(proviso), mentions(" where ") && mentions(" is "));
    for (const Key& key : model.constants) CHECK(key.allowed.contains(key.fallback));
  }
}

TEST_CASE("every slip closure keeps the void within 0 and 1, and reaches both ends") {
  for (const Choice& slip : every(Kind::slip)) {
    for (const double degrees : {-90, -20, 0, 5, 90}) {
      for (const double flux : {0.0, 1e-6, 20.0, 3000.0}) {
        CAPTURE(slip.model->name, degrees, flux);
        const auto void_at = [&](double x) {
          return mixture(x, flux, degrees)
              .void_fraction(slip_ratio(slip, mixture(x, flux, degrees)));
        };
        for (const double x : {1e-6, 0.01, 0.5, 0.999}) CHECK(fraction.contains(void_at(x)));
        CHECK(void_at(0) == 0);
        CHECK(void_at(1) == 1);
        CHECK(void_at(1e-12) < 1e-6);
        CHECK(void_at(1 - 1e-12) > 1 - 1e-6);
      }
    }
  }
}

TEST_CASE("every friction closure gives the single-phase gradient, or says why not") {
  for (const Choice& friction : every(Kind::friction)) {
    CAPTURE(friction.model->name);
    for (const bool gas : {false, true}) {
      const Mixture<double> m = mixture(gas ? 1 : 0, 500);
      const double expected =
          darcy_friction(churchill(), 500 * 0.05 / (gas ? 1.8e-5 : 1e-3), 2e-4) * square(500.0) /
          (2 * 0.05 * (gas ? m.gas_density : 998));
      const double end = friction_gradient(friction, m);
      if (!gas || friction.model->misses_gas.empty()) CHECK_THAT(end, near(expected, 1e-5));
      CHECK_THAT(friction_gradient(friction, mixture(gas ? 1 - 1e-12 : 1e-12, 500)),
                 near(end, 0.02));
    }
    CHECK(friction_gradient(friction, mixture(0.1, 0)) == 0);
    for (const double x : {1e-4, 0.05, 0.9})
      CHECK(positive.contains(friction_gradient(friction, mixture(x, 1e-3, 30))));
  }
}

TEST_CASE("every correlation is finite, and gives the single-phase value or says why not") {
  for (const Choice& correlation : every(Kind::correlation)) {
    CAPTURE(correlation.model->name);
    const auto k_l = [&](double x) { return meter_response(correlation, meter_flow(x)).k_l; };
    for (const double x : {0.0, 1e-12, 0.3, 1 - 1e-12, 1.0}) CHECK(std::isfinite(k_l(x)));
    CHECK_THAT(k_l(1 - 1e-12), near(k_l(1), 1e-4));
    if (correlation.model->misses_liquid.empty()) CHECK_THAT(k_l(0), near(1, 1e-6));
    if (correlation.model->misses_liquid.empty()) CHECK_THAT(k_l(1e-12), near(1, 1e-3));
    if (correlation.model->misses_gas.empty()) CHECK_THAT(k_l(1), near(sqrt(0.03), 1e-6));
  }
}

TEST_CASE("no closure jumps as the quality or the flow changes") {
  for (const Choice& slip : every(Kind::slip)) {
    CAPTURE(slip.model->name);
    const auto void_at = [&](double x, double flux) {
      return mixture(x, flux).void_fraction(slip_ratio(slip, mixture(x, flux)));
    };
    CHECK(largest_jump([&](double t) { return void_at(logistic(t), 300); }, {-14, 8}) < 1e-5);
    CHECK(largest_jump([&](double t) { return void_at(0.02, exp(t)); }, {0, 9}) < 1e-5);
  }
  for (const Choice& friction : every(Kind::friction)) {
    CAPTURE(friction.model->name);
    CHECK(largest_jump(
              [&](double t) { return log(friction_gradient(friction, mixture(logistic(t), 300))); },
              {-14, 8}) < 1e-5);
    CHECK(largest_jump(
              [&](double t) { return log(friction_gradient(friction, mixture(0.02, exp(t)))); },
              {0, 9}) < 1e-5);
  }
  for (const Choice& correlation : every(Kind::correlation)) {
    CAPTURE(correlation.model->name);
    CHECK(largest_jump([&](double x) { return meter_response(correlation, meter_flow(x)).k_l; },
                       {0.1, 1}) < 1e-4);
    CHECK(largest_jump(
              [&](double froude) {
                return meter_response(correlation,
                                      MeterFlow<double>{0.6, 0.03, froude, 0.65, 0.015})
                    .k_l;
              },
              {0.3, 4}) < 1e-6);
  }
}

TEST_CASE("automatic derivatives match numerical ones") {
  using D = Dual<double>;
  for (const double x : {0.002, 0.07, 0.6}) {
    for (const double flux : {30.0, 800.0}) {
      for (const Choice& slip : every(Kind::slip)) {
        CAPTURE(slip.model->name, x, flux);
        check_derivative([&](D p) { return slip_ratio(slip, mixture<D>(x, flux, 0, p)); }, 5e5);
      }
      for (const Choice& friction : every(Kind::friction)) {
        CAPTURE(friction.model->name, x, flux);
        check_derivative(
            [&](D p) { return friction_gradient(friction, mixture<D>(x, flux, 0, p)); }, 5e5);
      }
    }
    for (const Choice& correlation : every(Kind::correlation)) {
      CAPTURE(correlation.model->name, x);
      check_derivative(
          [&](D ratio) { return meter_response(correlation, meter_flow<D>(x, ratio)).k_l; }, 0.03);
    }
  }
}

TEST_CASE("every wall law is laminar at Re 1000 and has no jump") {
  for (const Choice& wall : every(Kind::wall)) {
    CAPTURE(wall.model->name);
    CHECK_THAT(darcy_friction(wall, 1000.0, 1e-3), near(0.064, 1e-6));
    CHECK(largest_jump([&](double reynolds) { return darcy_friction(wall, reynolds, 1e-3); },
                       {1500, 5000}) < 1e-8);
    check_derivative(
        [&](Dual<double> reynolds) { return darcy_friction(wall, reynolds, Dual<double>(1e-3)); },
        3e4);
  }
}

TEST_CASE("every characteristic opens to the stated Kv, and every fluid has sound properties") {
  for (const Choice& characteristic : every(Kind::characteristic)) {
    CHECK(capacity_share(characteristic, 1.0) == 1);
    CHECK(capacity_share(characteristic, 0.3) < capacity_share(characteristic, 0.6));
  }
  for (const Model& model : catalogue()) {
    if (model.kind != Kind::gas && model.kind != Kind::liquid) continue;
    const Values inputs{{"pressure", 1e6},
                        {"temperature", 320},
                        {"specific_gravity", 0.65},
                        {"api_gravity", 35},
                        {"water_cut", 0.3}};
    for (const auto& output : evaluate_model(model, inputs).outputs)
      CHECK((output.value > 0 || output.name == "vapour_pressure"));
  }
}

TEST_CASE("worked values of the closures") {
  const auto value = [](const char* name, const Values& inputs, const char* output) {
    return find_named(static_cast<const std::vector<Evaluation::Output>&>(
                          evaluate_model(find_model(name), inputs).outputs),
                      output)
        ->value;
  };
  CHECK_THAT(expansibility(Meter::venturi, 0.5, 1.0, 0.1), near(0.9180117, 1e-7));
  CHECK_THAT(expansibility(Meter::cone, 0.6, 1.3, 0.5 / 60), near(0.9952615, 1e-7));
  CHECK_THAT(value("fixed", {{"quality", 0.01}, {"density_ratio", 1e-3}}, "void_fraction"),
             within(0.9099, 5e-5));
  CHECK_THAT(
      value("fixed", {{"quality", 0.01}, {"density_ratio", 1e-3}, {"ratio", 2}}, "void_fraction"),
      within(0.8347, 5e-5));
  const Values iso{{"lockhart_martinelli", 0.125},
                   {"density_ratio", 50.0 / 800},
                   {"gas_froude", 3.53111},
                   {"beta", 0.6}};
  CHECK_THAT(value("iso_11583", iso, "over_reading"), near(1.235513, 1e-6));
  CHECK_THAT(value("iso_11583", iso, "discharge_coefficient"), near(0.975418, 1e-6));
  CHECK_THAT(value("murdock", {{"lockhart_martinelli", 0.2}}, "over_reading"),
             near(1 + 1.26 * 0.2, 1e-12));
}

TEST_CASE("a use outside a range gives one warning, naming the quantity and the limit") {
  const Evaluation evaluation =
      evaluate_model(find_model("de_leeuw"),
                     {{"lockhart_martinelli", 0.5}, {"density_ratio", 0.03}, {"gas_froude", 2}});
  REQUIRE(evaluation.warnings.size() == 1);
  CHECK_THAT(evaluation.warnings[0], mentions("lockhart_martinelli") && mentions("0.3"));
}

std::string warnings_from(const std::string& model, const Values& inputs) {
  return fmt::format("{}", fmt::join(evaluate_model(find_model(model), inputs).warnings, "\n"));
}

TEST_CASE("a value just past a limit is not shown as the limit") {
  CHECK_THAT(warnings_from("murdock", {{"lockhart_martinelli", 0.300002}}),
             mentions("lockhart_martinelli is 0.300002, outside"));
  CHECK_THAT(warnings_from("water", {{"temperature", 273.12}}),
             mentions("273.12 K, outside") && mentions("(273.15 K to"));
}

TEST_CASE("a fluid warns of the tightest limit that it passes, and not in ordinary duties") {
  const auto at = [](const char* fluid, double bars, double kelvin, double gravity = 0.65) {
    return warnings_from(
        fluid, {{"pressure", 1e5 * bars}, {"temperature", kelvin}, {"specific_gravity", gravity}});
  };
  CHECK_THAT(at("carbon_dioxide", 80, 330), mentions("6e+06 Pa where temperature is below 340 K"));
  CHECK_THAT(at("methane", 75, 200), mentions("2.8e+06 Pa where temperature is below 230 K"));
  CHECK(at("methane", 400, 200) ==
        "pressure is 4e+07 Pa, outside the range of the methane gas (0 Pa to 2.8e+06 Pa where "
        "temperature is below 230 K)");
  CHECK_THAT(at("natural_gas", 100, 290, 0.75), mentions("specific_gravity is above 0.7"));
  CHECK_THAT(at("natural_gas", 1, 300, 1), mentions("specific_gravity is 1,"));
  CHECK_THAT(at("water", 500, 300), mentions("pressure is 5e+07 Pa"));
  CHECK_THAT(at("water", 1, 400), mentions("would boil"));
  CHECK(at("methane", 140, 288).empty());
  CHECK(at("air", 50, 225).empty());
  CHECK(at("natural_gas", 80, 313, 0.6).empty());
  CHECK(at("natural_gas", 36, 323, 0.7).empty());
  CHECK(at("water", 200, 300).empty());
}

TEST_CASE("Steven's cone correlation is outside its range at its pole") {
  // (1 + 0.2431 − 1.1325)/(1 + 0.1 − 1.1325) = −3.403.
  const Values inputs{{"lockhart_martinelli", 0.1}, {"density_ratio", 0.02}, {"gas_froude", 7.5}};
  CHECK_THAT(warnings_from("steven_cone", inputs),
             mentions("gas_froude is 7.5, outside") &&
                 mentions("over_reading = -3.403, which is not physically possible"));
}

TEST_CASE("no correlation gives an impossible value silently") {
  Random random(5167);
  for (const Choice& correlation : every(Kind::correlation)) {
    const Model& model = *correlation.model;
    int silent = 0;
    for (int i = 0; i < 1500; ++i) {
      Values inputs{{"lockhart_martinelli", random.scale(1e-3, 1e3)},
                    {"density_ratio", random.scale(1e-4, 0.9)},
                    {"gas_froude", random.scale(0.05, 40)},
                    {"beta", random.between(0.1, 0.9)},
                    {"apparent_mass_flow", random.scale(1e-3, 0.1)}};
      // Inside the stated range nothing but the result itself can raise the alarm.
      for (const auto& [quantity, range] : model.validity) {
        const auto input = inputs.find(quantity);
        if (i % 2 == 0 && input != inputs.end() && !range.contains(input->second))
          input->second = random.between(range.low, std::min(range.high, range.low + 40));
      }
      if (i % 50 == 0) inputs["lockhart_martinelli"] = 0;
      const double x = inputs["lockhart_martinelli"];
      const double root = sqrt(inputs["density_ratio"]);
      if (!model.constants.empty() && i % 3 == 0) {
        const Key key = random.pick(model.constants);
        inputs[std::string(key.name)] =
            between(key.fallback * random.between(-3, 3), key.allowed.low, key.allowed.high);
      }
      const Evaluation evaluation = evaluate_model(model, inputs);
      if (!evaluation.warnings.empty()) continue;
      ++silent;
      const double over_reading = find_named(evaluation.outputs, "over_reading")->value;
      CAPTURE(model.name, fmt::format("{}", inputs), over_reading);
      // The gas alone reads 1, the liquid alone X, and homogeneous flow Chisholm's form at n = ½.
      REQUIRE(over_reading > 0.899 * std::max(1.0, x));
      REQUIRE(over_reading < 2.001 * sqrt(1 + (root + 1 / root) * x + x * x));
      for (const auto& output : evaluation.outputs) REQUIRE(output.value >= 0);
    }
    CAPTURE(model.name);
    CHECK(silent > 10);
  }
}

TEST_CASE("no other model gives an impossible value silently, whatever its constants") {
  Random random(11583);
  int alarms = 0;
  for (const Model& model : catalogue()) {
    if (model.kind != Kind::slip && model.kind != Kind::friction && model.kind != Kind::wall &&
        model.kind != Kind::characteristic)
      continue;
    for (int i = 0; i < 200; ++i) {
      Values inputs{{"quality", random.scale(1e-4, 1)},
                    {"gas_density", random.scale(0.5, 200)},
                    {"liquid_density", 900},
                    {"gas_viscosity", 1.5e-5},
                    {"liquid_viscosity", random.scale(2e-4, 0.1)},
                    {"surface_tension", 0.05},
                    {"pressure", random.scale(1e5, 2e7)},
                    {"mass_flux", random.scale(1, 5000)},
                    {"diameter", random.scale(0.005, 0.5)},
                    {"reynolds", random.scale(10, 1e8)},
                    {"opening", random.between(0.01, 1)}};
      const bool published = model.constants.empty() || i % 2 == 0;
      if (!published) {
        const Key key = random.pick(model.constants);
        inputs[std::string(key.name)] =
            between(key.fallback * random.between(-3, 3), key.allowed.low, key.allowed.high);
      }
      const Evaluation evaluation = evaluate_model(model, inputs);
      const bool possible = std::ranges::all_of(evaluation.outputs, [](const auto& output) {
        const bool is_share = output.name == "void_fraction" || output.name == "capacity_share";
        return output.value >= 0 && output.value <= (is_share ? 1 : 1e300);
      });
      const bool alarm = std::ranges::any_of(evaluation.warnings, [](const std::string& warning) {
        return warning.find("not physically possible") != std::string::npos;
      });
      CAPTURE(model.name, fmt::format("{}", inputs));
      REQUIRE((possible || alarm));
      if (published) REQUIRE_FALSE(alarm);
      alarms += alarm ? 1 : 0;
    }
  }
  CHECK(alarms > 0);
}

}  // namespace
}  // namespace dptrain::test
