// Ordinary duties: dry gas, valves and plates, stated as people state them.

#include <fmt/ranges.h>

#include "solver/inverse/invert.hpp"
#include "solver/map/map.hpp"
#include "support.hpp"
#include "validation/rigs.hpp"

namespace dptrain::test {
namespace {

using rigs::with;
using rigs::with_train;

constexpr const char* recommended = "model=recommended";

/// The given fluids and train, with the rest of the case in `settings`.
Case duty(std::string_view fluids, std::string_view train,
          const std::vector<std::string>& settings) {
  return parse_case(
      fmt::format(R"({{"fluids": {{{}}}, "inlet": {{}}, "train": [{}]}})", fluids, train),
      settings);
}

constexpr std::string_view air = R"("gas": "air")";
constexpr std::string_view air_and_water = R"("gas": "air", "liquid": "water")";
constexpr std::string_view sonic_nozzle =
    R"({"type": "venturi", "name": "m", "diameter": 0.05, "throat_diameter": 0.005, "discharge_coefficient": 1})";
constexpr std::string_view gas_valve =
    R"({"type": "valve", "name": "v", "diameter": 0.05, "kv": 18.924})";
constexpr std::string_view plate =
    R"({"type": "orifice", "name": "o", "diameter": 0.1, "bore": 0.06, "tapping": "flange"})";
constexpr const char* plate_sensor =
    R"(sensors=[{"name": "dp", "from": "o.inlet", "to": "o.throat"}])";

double flow_of(const RunResult& result) {
  REQUIRE(result.answered);
  return result.inlet[Condition::mass_flow];
}

std::string text_of(const std::vector<std::string>& warnings) {
  return fmt::format("{}", fmt::join(warnings, "\n"));
}

std::ptrdiff_t opinions_in(const std::vector<std::string>& warnings) {
  return std::ranges::count_if(warnings, [](const std::string& warning) {
    return warning.find(R"("model": "recommended")") != std::string::npos;
  });
}

TEST_CASE("a sonic nozzle passes the isentrope's flow, and the default model is told so") {
  std::vector<std::string> settings{"pressure=5e5", "temperature=300", "outlet.pressure=1.5e5"};
  const RunResult unnamed = run(duty(air, sonic_nozzle, settings));
  CHECK(opinions_in(unnamed.warnings) == 1);
  settings.emplace_back(recommended);
  const RunResult result = run(duty(air, sonic_nozzle, settings));
  CHECK_THAT(3600 * flow_of(result), near(82.6, 0.005));  // by CoolProp
  CHECK(result.warnings.empty());
  CHECK_THAT(text_of(unnamed.warnings), mentions(fmt::format("{:.5g}", flow_of(result))) &&
                                            mentions(fmt::format("{:.5g}", flow_of(unnamed))));
  settings.back() = "model.slip=homogeneous";
  CHECK(run(duty(air, sonic_nozzle, settings)).warnings.empty());
}

TEST_CASE("a dry-gas orifice is read as ISO 5167-2 reads it") {
  const Frame reading{{.name = "dp", .numbers = {5e4}}};
  std::vector<std::string> settings{"pressure=5e5", "mass_flow=1", plate_sensor};
  const Inversion unnamed = invert(duty(air, plate, settings), reading);
  CHECK(opinions_in(unnamed.summary.warnings.messages()) == 1);
  CHECK_THAT(text_of(unnamed.summary.warnings.messages()), mentions("1.376"));
  settings.emplace_back(recommended);
  CHECK_THAT(numbers_of(invert(duty(air, plate, settings), reading).results, "mass_flow")[0],
             near(1.3760, 0.005));  // by the fluids package
}

TEST_CASE("a second opinion comes once, and only where the models differ") {
  const Case c = duty(air, plate, {"pressure=5e5", "mass_flow=0.2", plate_sensor});
  CHECK(opinions_in(run(c).warnings) == 0);
  const auto mapped = [&](double highest) {
    Frame results;
    return compute_map(c, {{"mass_flow", {0.1, highest}, 20'000}}, {}, gather_into(results))
        .warnings;
  };
  CHECK(opinions_in(mapped(0.3)) == 0);
  CHECK(opinions_in(mapped(1.8)) == 1);
  // It tells of the largest difference, wherever that comes.
  Frame results;
  CHECK_THAT(
      text_of(compute_map(c, {{"mass_flow", {1.2, 1.8}, 2}}, {}, gather_into(results)).warnings),
      mentions("at 1.8 kg/s"));
  CHECK(opinions_in(invert(c, {{.name = "dp", .numbers = {3e5}}}).summary.warnings.messages()) ==
        1);
  // The fixed jet chokes at a flow that the real one passes.
  const RunResult choked = run(with(c, {{"mass_flow", 2.5}}));
  CHECK_FALSE(choked.answered);
  CHECK(opinions_in(choked.warnings) == 1);
}

TEST_CASE("a plate's jet widens as Jobson has it") {
  // His contraction for air, from 0.6 in liquid, by the back pressure over the upstream one.
  const Case c = with_train(
      R"({"type": "orifice", "diameter": 1, "bore": 0.01, "discharge_coefficient": 0.6})",
      {recommended, "mass_flow=null", "gas_fraction=1", "outlet.pressure=1e5"});
  for (const auto& [back, contraction] :
       {std::pair{0.3, 0.8119}, std::pair{0.1, 0.8515}, std::pair{0.01, 0.8644}}) {
    const RunResult result = run(with(c, {{"outlet.pressure", back * rigs::inlet_pressure}}));
    const double sonic_flux = rigs::inlet_pressure * power(1 / 1.2, 3) *
                              sqrt(1.4 / (rigs::gas_constant * rigs::temperature));
    CHECK_THAT(flow_of(result) / (sonic_flux * circle_area(0.01)), within(contraction, 1e-4));
    CHECK(result.status == Status::choked);
  }
}

TEST_CASE("xt selects IEC 60534 under any model") {
  for (const char* model : {recommended, "model.thermal=isothermal", "model.thermal=adiabatic"}) {
    const RunResult result =
        run(duty(air, gas_valve,
                 {model, "pressure=1e6", "temperature=300", "outlet.pressure=3e5", "v.xt=0.7"}));
    CHECK_THAT(flow_of(result), near(1, 0.01));
    CHECK_THAT(result.taps.back().pressure, near(3e5, 1e-6));
  }
  const auto choked_flow = [](const char* setting) {
    return flow_of(
        run(duty(air, gas_valve, {recommended, "pressure=1e6", "outlet.pressure=2e5", setting})));
  };
  CHECK_THAT(choked_flow("v.recovery_factor=0.8"), near(choked_flow("v.xt=0.5376"), 1e-9));
}

TEST_CASE("the loss behind a choke belongs to the element that chokes") {
  const std::string train = fmt::format(
      R"({}, {{"type": "expansion", "inlet_diameter": 0.05, "outlet_diameter": 0.1}})", gas_valve);
  for (const char* model : {recommended, "model.thermal=isothermal"}) {
    const RunResult result = run(duty(air, train, {model, "pressure=1e6", "outlet.pressure=3e5"}));
    const FlowState& before = result.taps[2];
    const FlowState& after = result.taps[3];
    CHECK_THAT(after.pressure - before.pressure,
               near(flow_of(result) / circle_area(0.1) * (before.velocity - after.velocity), 1e-6));
    REQUIRE(result.choke_losses.size() == 1);
    CHECK(result.choke_losses[0].name == "v");
  }
}

TEST_CASE("a diffuser turns supersonic only if its own inlet is sonic") {
  // An isothermal pipe chokes at 1/√γ of the speed of sound.
  const RunResult result = run(duty(air, R"({"type": "pipe", "diameter": 0.04, "length": 8},
      {"type": "nozzle", "inlet_diameter": 0.04, "outlet_diameter": 0.05, "length": 0.1})",
                                    {recommended, "pressure=1e6", "outlet.pressure=3e5"}));
  CHECK_THAT(result.taps[2].mach, near(1 / sqrt(1.4), 0.01));
  CHECK_FALSE(result.shock);
  CHECK_THAT(result.taps.back().pressure, near(3e5, 1e-6));
}

TEST_CASE("a choke at a joint is an answer, though the slips either side differ a little") {
  const auto flow = [](const char* gas) {
    return flow_of(run(duty(
        air_and_water, R"({"type": "pipe", "diameter": 0.02, "length": 0.2, "darcy_friction": 0.01},
        {"type": "expansion", "inlet_diameter": 0.02, "outlet_diameter": 0.03})",
        {recommended, "pressure=2e6", "outlet.pressure=5e5", gas})));
  };
  for (const char* gas : {"gas_fraction=0.999999999", "gas_fraction=0.9999999"})
    CHECK_THAT(flow(gas), near(flow("gas_fraction=1"), 1e-4));
}

TEST_CASE("a liquid limited by cavitation between two pressures is an answer") {
  const std::string_view liquid =
      R"("liquid": {"density": 965.4, "viscosity": 3.1472e-4, "vapour_pressure": 70100})";
  const auto between_pressures = [&](std::string_view train, const char* model, double outlet) {
    return run(
        duty(liquid, train, {model, "pressure=680e3", fmt::format("outlet.pressure={}", outlet)}));
  };
  const std::string_view valve =
      R"({"type": "valve", "diameter": 0.1, "kv": 238.058, "recovery_factor": 0.6})";
  const std::string_view venturi =
      R"({"type": "venturi", "diameter": 0.1, "throat_diameter": 0.05, "discharge_coefficient": 1})";
  for (const char* model : {recommended, "model.thermal=isothermal"}) {
    const RunResult result = between_pressures(valve, model, 220e3);
    CHECK(result.status == Status::cavitation);
    CHECK_THAT(flow_of(result), near(96.54, 1e-3));  // IEC 60534's second example
    CHECK_THAT(result.taps.back().pressure, near(220e3, 1e-6));
    CHECK(result.warnings.empty());
    CHECK_THAT(text_of(between_pressures(valve, model, 30e3).warnings), mentions("flashes"));

    const RunResult throat = between_pressures(venturi, model, 220e3);
    CHECK_THAT(flow_of(throat),
               near(circle_area(0.05) * sqrt(2 * 965.4 * (680e3 - 70100) / (1 - 0.0625)), 1e-7));
    CHECK_THAT(throat.taps[1].pressure, near(70100, 1e-6));
    CHECK_THAT(throat.taps[2].pressure, near(220e3, 1e-6));
    CHECK_THAT(text_of(between_pressures(venturi, model, 30e3).warnings), mentions("flashes"));
  }
}

TEST_CASE("recommended has no jump from liquid to gas, nor from a trickle to choking", "[slow]") {
  for (const std::string_view element :
       {plate, gas_valve, sonic_nozzle,
        std::string_view(R"({"type": "v_cone", "diameter": 0.1, "beta": 0.6})"),
        std::string_view(
            R"({"type": "contraction", "inlet_diameter": 0.1, "outlet_diameter": 0.04})")}) {
    CAPTURE(element);
    // A plain liquid has no heat capacity, which recommended does without.
    const Case c = with_train(element, {recommended, "mass_flow=null", "outlet.pressure=1e5",
                                        "liquid.vapour_pressure=2e4"});
    const auto flow = [&](double gas_fraction, double outlet) {
      return flow_of(run(with(c, {{"gas_fraction", gas_fraction}, {"outlet.pressure", outlet}})));
    };
    for (const double outlet : {4.5e5, 1e5}) {
      CHECK_THAT(flow(1e-10, outlet), near(flow(0, outlet), 1e-5));
      CHECK_THAT(flow(1 - 1e-10, outlet), near(flow(1, outlet), 1e-5));
    }
    for (const auto& [gas_fraction, pressure] : std::vector<std::pair<double, double>>{
             {0.02, 5e5}, {0.5, 5e5}, {0.99, 5e5}, {1, 5e5}, {0.5, 4e6}, {0.9, 8e6}}) {
      CAPTURE(gas_fraction, pressure);
      Case flowing = with(c, {{"gas_fraction", gas_fraction}, {"pressure", pressure}});
      flowing.boundary[Condition::outlet_pressure] = not_a_number;
      flowing.boundary[Condition::mass_flow] = 0;
      const double critical = run(flowing).limit.value_or(Limit{}).mass_flow;
      // In steps of 0.5 % the loss always rises, and no step is far larger than the one before.
      const std::vector<Axis> axes{{"mass_flow", {0.3 * critical, 0.97 * critical}, 236, true}};
      Frame results;
      compute_map(flowing, axes, {.threads = 1}, gather_into(results));
      const std::vector<double>& loss = numbers_of(results, "pressure_loss");
      for (std::size_t i = 2; i < loss.size(); ++i) {
        CAPTURE(i);
        CHECK(Interval{0.6, 1.6}.contains((loss[i] - loss[i - 1]) / (loss[i - 1] - loss[i - 2])));
      }
    }
  }
}

TEST_CASE("what a jet's model does not know is reported") {
  const auto warnings = [](std::string_view fluids, std::string_view train,
                           const std::vector<std::string>& settings) {
    return text_of(run(duty(fluids, train, settings)).warnings);
  };
  CHECK_THAT(
      warnings(air, plate, {"model.thermal=adiabatic", "pressure=5e5", "outlet.pressure=2e5"}),
      mentions("too little"));
  CHECK_THAT(warnings(air, plate, {recommended, "pressure=5e5", "outlet.pressure=2e5"}),
             mentions("jet is sonic"));
  CHECK_THAT(warnings(air, plate, {recommended, "pressure=5e5", "outlet.pressure=3.8e5"}),
             mentions("pressure_ratio"));
  const std::string_view methane = R"("gas": "methane")";
  CHECK_THAT(warnings(methane, gas_valve, {recommended, "pressure=2e7", "outlet.pressure=1e7"}),
             mentions("exponent of 2."));
  CHECK(warnings(methane, gas_valve, {recommended, "pressure=2e6", "outlet.pressure=1e6"}).empty());
  CHECK_THAT(
      warnings(R"("gas": "air", "liquid": {"density": 800, "viscosity": 1e-3})", sonic_nozzle,
               {recommended, "pressure=5e5", "outlet.pressure=2e5", "quality=0.8"}),
      mentions("heat_capacity"));
  CHECK_THAT(warnings(R"("gas": {"molar_mass": 0.004, "viscosity": 2e-5})", gas_valve,
                      {recommended, "pressure=5e5", "outlet.pressure=2e5"}),
             mentions("heat_capacity_ratio"));
  CHECK_THAT(warnings(R"("liquid": {"density": 500, "viscosity": 1e-4, "vapour_pressure": 8e5})",
                      gas_valve, {recommended, "pressure=1e6", "outlet.pressure=9e5"}),
             mentions("critical_pressure"));
  CHECK_THAT(warnings(air, gas_valve,
                      {"pressure=1e6", "mass_flow=0.3", "v.xt=0.7", "v.correlation=chisholm"}),
             mentions("xt serves only"));
  CHECK_THAT(
      warnings(methane,
               fmt::format(R"({}, {{"type": "pipe", "diameter": 0.05, "length": 20}})", gas_valve),
               {recommended, "pressure=1e7", "outlet.pressure=5e6"}),
      mentions("whole pipe is held"));
}

TEST_CASE("a phase that does not flow may be left out") {
  const std::vector<std::string> flow{"pressure=3e5", "mass_flow=0.5"};
  const auto loss = [&](std::string_view fluids, std::vector<std::string> settings) {
    settings.insert(settings.begin(), flow.begin(), flow.end());
    return run(duty(fluids, plate, settings)).pressure_loss;
  };
  const std::string_view water = R"("liquid": "water")";
  CHECK_THAT(loss(water, {}), near(loss(air_and_water, {"quality=0"}), 1e-9));
  CHECK_THAT(loss(air, {}), near(loss(air_and_water, {"quality=1"}), 1e-9));
  // A new way of stating the one flow replaces the old.
  Document document = parse_document(
      fmt::format(
          R"({{"fluids": {{{}}}, "inlet": {{"pressure": 3e5, "mass_flow": 9}}, "train": [{}]}})",
          water, plate),
      "case.json");
  apply_settings(document, {"liquid_mass_flow=0.5"});
  CHECK_THAT(run(read_case(document).value).pressure_loss, near(loss(water, {}), 1e-9));
  CHECK_THAT(refusal([&] { loss(water, {"gas_fraction=0.1"}); }), mentions("fluids.gas"));
  CHECK_THAT(refusal([&] { loss(air, {"quality=0.9"}); }), mentions("fluids.liquid"));
  CHECK_THAT(refusal([&] { loss("", {"quality=1"}); }), mentions("a gas, a liquid or both"));
  // One phase needs no surface tension, whatever the closures.
  CHECK_THAT(run(duty(R"("liquid": {"density": 1000, "viscosity": 1})",
                      R"({"type": "pipe", "diameter": 0.1, "length": 10})",
                      {recommended, "pressure=3e5", "liquid_volume_flow=1e-3"}))
                 .pressure_loss,
             near(128 * 10 * 1e-3 / (pi * 1e-4), 1e-6));
}

TEST_CASE("a single phase is read from any number of sensors") {
  for (const char* absent : {"fluids.gas=null", "fluids.liquid=null"}) {
    const Case c =
        example("dpde", {absent, "gas_fraction=null", "envelope=null", "mass_flow=0.0005"});
    CHECK_THAT(numbers_of(invert(c, readings_of(c)).results, "mass_flow")[0], near(0.0005, 1e-6));
  }
}

TEST_CASE("a short pipe is adiabatic and a long one isothermal, in however many pieces") {
  const auto choked = [](std::size_t pieces, double length) {
    const std::vector train(
        pieces,
        fmt::format(R"({{"type": "pipe", "diameter": 0.05, "length": {}, "darcy_friction": 0.02}})",
                    length / static_cast<double>(pieces)));
    return run(
        with_train(fmt::format("{}", fmt::join(train, ",")),
                   {recommended, "mass_flow=null", "gas_fraction=1", "outlet.pressure=1e4"}));
  };
  for (const std::size_t pieces : {1U, 5U}) {
    // Fanno's f L/D is 1.0691 from Mach 0.5.
    CHECK_THAT(choked(pieces, 1.06906 * 2.5).taps.front().mach, near(0.5, 1e-5));
    CHECK(choked(pieces, 10).taps.back().temperature == rigs::temperature);
  }
}

TEST_CASE("a pipe's rise may stand for its angle") {
  const auto head = [](const std::vector<std::string>& settings) {
    return run(with_train(R"({"type": "pipe", "name": "p", "diameter": 0.1, "length": 20})",
                          settings))
        .pressure_loss;
  };
  CHECK_THAT(head({"p.elevation=-12 ft"}), near(-1000 * gravity * 12 * 0.3048, 1e-9));
  CHECK_THAT(refusal([&] { head({"p.elevation=21"}); }), mentions("p.elevation"));
  CHECK_THAT(refusal([&] {
               head({"p.elevation=1", "p.inclination=3 deg"});
             }),
             mentions("only one"));
}

TEST_CASE("both pressures and one phase's flow fix the other's") {
  const auto airlift = [](const std::string& inlet) {
    return run(parse_case(fmt::format(
        R"({{"fluids": {{{}}}, "model": "recommended", "inlet": {{"pressure": 169847.98621, {}}}, "outlet": {{"pressure": "1 atm"}},
            "train": [{{"type": "pipe", "diameter": 0.05, "length": 10, "elevation": 10}}]}})",
        air_and_water, inlet)));
  };
  const RunResult water = airlift(R"("gas_standard_volume_flow": "10 Nm3/h")");
  CHECK_THAT(water.inlet[Condition::liquid_mass_flow], near(2.75, 1e-3));
  CHECK_THAT(water.taps.back().pressure, near(atmosphere, 1e-9));
  // A little gas lifts that water, and so does much, against more friction.
  const RunResult gas =
      airlift(fmt::format(R"("liquid_mass_flow": {})", water.inlet[Condition::liquid_mass_flow]));
  REQUIRE(gas.other_mass_flows.size() == 1);
  CHECK_THAT(std::min(flow_of(gas), gas.other_mass_flows[0]), near(flow_of(water), 1e-9));
  CHECK_THAT(text_of(gas.warnings), mentions("a gas mass flow of"));
  CHECK_FALSE(airlift(R"("liquid_mass_flow": 30)").answered);
}

TEST_CASE("a train that only gains pressure says so") {
  const Folder folder;
  const Outcome outcome = command({"run", folder.write("case.json", R"({
    "fluids": {"liquid": "water"}, "inlet": {"pressure": 3e5}, "outlet": {"pressure": 2e5},
    "train": [{"type": "expansion", "inlet_diameter": 0.05, "outlet_diameter": 0.1}]})")});
  CHECK(outcome.code == 3);
  CHECK_THAT(outcome.err, mentions("only gains pressure"));
}

}  // namespace
}  // namespace dptrain::test
