// A program written against the first release, which includes each of its headers by the path that
// it had then. It is frozen: if it stops compiling or passing, mend the library, not this file.

#include <atomic>
#include <iostream>

#include "cases/case_file.hpp"
#include "cases/document.hpp"
#include "cases/examples.hpp"
#include "cases/expression.hpp"
#include "cases/readings.hpp"
#include "cases/schema.hpp"
#include "cases/table.hpp"
#include "cases/text.hpp"
#include "cases/units.hpp"
#include "cases/xlsx.hpp"
#include "closure/beggs_brill.hpp"
#include "closure/catalogue.hpp"
#include "closure/characteristic.hpp"
#include "closure/correlation.hpp"
#include "closure/correlation_cone.hpp"
#include "closure/correlation_mixer.hpp"
#include "closure/correlation_orifice.hpp"
#include "closure/correlation_wet_gas.hpp"
#include "closure/error.hpp"
#include "closure/evaluate.hpp"
#include "closure/friction.hpp"
#include "closure/friction_models.hpp"
#include "closure/gas.hpp"
#include "closure/iso_5167.hpp"
#include "closure/key.hpp"
#include "closure/liquid.hpp"
#include "closure/meter_flow.hpp"
#include "closure/methods.hpp"
#include "closure/mixture.hpp"
#include "closure/model.hpp"
#include "closure/number.hpp"
#include "closure/pattern.hpp"
#include "closure/recommended.hpp"
#include "closure/restriction.hpp"
#include "closure/roots.hpp"
#include "closure/slip.hpp"
#include "closure/slip_algebraic.hpp"
#include "closure/slip_flowing.hpp"
#include "closure/stratified.hpp"
#include "closure/wall.hpp"
#include "elements/element.hpp"
#include "elements/segment.hpp"
#include "elements/types.hpp"
#include "jobs/jobs.hpp"
#include "output/csv.hpp"
#include "output/display.hpp"
#include "output/figures/figure.hpp"
#include "output/figures/gnuplot.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/plots.hpp"
#include "output/hdf5.hpp"
#include "output/json.hpp"
#include "output/output_file.hpp"
#include "output/page.hpp"
#include "output/pages.hpp"
#include "solver/flow/boundary.hpp"
#include "solver/flow/case.hpp"
#include "solver/flow/correlated.hpp"
#include "solver/flow/energy.hpp"
#include "solver/flow/integrator.hpp"
#include "solver/flow/march.hpp"
#include "solver/flow/parameter.hpp"
#include "solver/flow/passage.hpp"
#include "solver/flow/rig.hpp"
#include "solver/flow/run.hpp"
#include "solver/flow/solve.hpp"
#include "solver/flow/status.hpp"
#include "solver/flow/stream.hpp"
#include "solver/flow/sweep.hpp"
#include "solver/flow/warnings.hpp"
#include "solver/metering/assess.hpp"
#include "solver/metering/calibrate.hpp"
#include "solver/metering/estimate.hpp"
#include "solver/metering/frame.hpp"
#include "solver/metering/invert.hpp"
#include "solver/metering/least_squares.hpp"
#include "solver/metering/map.hpp"
#include "solver/metering/paper_methods.hpp"
#include "solver/metering/parallel.hpp"
#include "solver/metering/regression.hpp"
#include "solver/metering/sizing.hpp"
#include "solver/metering/synthetic.hpp"
#include "solver/metering/windows.hpp"
#include "validation/dataset.hpp"
#include "validation/report.hpp"
#include "validation/score.hpp"

namespace {

using namespace dptrain;

int checks = 0;
int failures = 0;

void check(std::string_view what, bool holds) {
  ++checks;
  if (holds) return;
  ++failures;
  std::cerr << "failed: " << what << '\n';
}

void check_near(std::string_view what, double found, double expected, double tolerance = 1e-9) {
  const bool holds = std::abs(found - expected) <= tolerance * std::abs(expected);
  check(what, holds);
  if (!holds) std::cerr << "  " << found << " is off by " << found - expected << '\n';
}

bool contains(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

constexpr double bore = 0.05;
constexpr double water_density = 1000;

/// Air and water at 5 bar through one element, with a sensor across it.
Case case_with(const std::string& element, double quality, const std::string& thermal) {
  Json json = Json::parse(R"({
    "format": 1,
    "fluids": {"gas": {"molar_mass": "28.96 g/mol", "viscosity": 1.8e-5, "heat_capacity_ratio": 1.4},
               "liquid": {"density": 1000, "viscosity": 1e-3, "surface_tension": 0.072,
                          "heat_capacity": 4180}},
    "model": {"slip": "homogeneous", "friction": "homogeneous"},
    "inlet": {"pressure": "5 bar", "temperature": "300 K", "mass_flow": 1},
    "sensors": [{"name": "dp", "from": "part.inlet", "to": "part.outlet"}]})");
  json["train"] = Json::array({Json::parse(element)});
  json["train"][0]["name"] = "part";
  json["train"][0]["diameter"] = bore;
  json["inlet"]["quality"] = quality;
  json["model"]["thermal"] = thermal;
  return read_case(parse_document(json_text(json), "case")).value;
}

Case pipe_case(double quality, const std::string& thermal = "isothermal") {
  return case_with(R"({"type": "pipe", "length": 10})", quality, thermal);
}

/// The first element of a case, as the low-level functions take it.
struct Bench {
  explicit Bench(const Case& c) : rig(c), stream(Inlet(rig).stream(c.boundary)) {}

  Rig rig;
  Stream<double> stream;
  Passage<double> passage{rig.gas, rig.elements.front(), stream, stream.temperature};
  Station<double> inlet{0, stream.temperature, bore};
};

void check_numerics() {
  check_near("bracketed_root", bracketed_root([](double x) { return x * x - 2; }, {0, 2}),
             std::numbers::sqrt2);
  const Dual<double> cube = power(variable(2.0), Dual<double>(3.0));
  check_near("Dual", cube.slope, 12);
  check_near("first_root", first_root(1.0, [](const Dual<double>& x) { return sqrt(x) - 3.0; }), 9);

  const auto line = [](std::span<const double> p) {
    return std::vector{p[0] - 1, p[0] + p[1] - 3, p[0] + 2 * p[1] - 5};
  };
  const LeastSquares fit = fit_least_squares(line, {0.5, 0.5}, {1, 1}, 100);
  check("fit_least_squares converges", fit.converged);
  check_near("fit_least_squares", fit.parameters[1], 2, 1e-7);

  std::atomic<std::size_t> sum = 0;
  parallel_for(Execution{Engine::automatic, 2}, 100, [&](std::size_t i) { sum += i; });
  check("parallel_for", sum == 4950);
}

void check_closures() {
  const Choice wall = choose(Kind::wall, "colebrook");
  const Mixture<double> m{0.1, water_density, 1e-3, 0.072, 5, 1.8e-5, 5e5, 50, bore, 0, 0, &wall};
  const Choice simpson = choose(Kind::slip, "simpson");
  const double slip = std::pow(water_density / 5, 1.0 / 6);
  check_near("slip_ratio", slip_ratio(simpson, m), slip);
  check_near("Simpson::ratio", slip::Simpson::ratio(m, simpson.constants), slip);
  check_near("momentum_volume", m.momentum_volume(1.0), 0.1 / 5 + 0.9 / water_density);
  check_near("laminar darcy_friction", darcy_friction(wall, 1000.0, 0.0), 0.064);

  Mixture<double> creeping = m;
  creeping.quality = 0;
  creeping.mass_flux = 10;
  check_near("friction_gradient against Poiseuille",
             friction_gradient(choose(Kind::friction, "homogeneous"), creeping),
             32 * 1e-3 * (10 / water_density) / square(bore));

  const Layers<double> layers = balanced_layers(m, 1);
  check_near("the layers fill the pipe", layers.holdup + layers.void_fraction, 1);
  check("the layers balance", std::abs(layers.imbalance) < 1e-6 * layers.friction);
  check("slow flow is stratified", wave_growth(m, layers) < 1 && is_separated(flow_pattern(m)));

  const MeterFlow<double> flow{0.9, 0.04, 2, 0.75};
  const Choice murdock = choose(Kind::correlation, "murdock");
  check_near("meter_response", meter_response(murdock, flow).over_reading(flow),
             1 + 1.26 * (0.1 / 0.9) * 0.2);
  const Choice he_bai = choose(Kind::correlation, "he_bai");
  check_near("HeBai::constant", correlation::HeBai::constant(0.75, he_bai.constants, 3), 0.7642);
  check_near("capacity_share", capacity_share(choose(Kind::characteristic, "quick_opening"), 0.25),
             0.5);
  check_near("expansibility", expansibility(Meter::cone, 0.5, 1.4, 0.1),
             1 - (0.649 + 0.696 / 16) * 0.1 / 1.4);
  check_near("area_ratio_for_loss", area_ratio_for_loss(9.0), 0.25);
  check_near("Isotherm", Isotherm<double>(Gas{}, 287, 300).density(1e5), 1e5 / (287 * 300));
  check_near("water", make_liquid("water", {}).at(atmosphere, 293.15).density, 998.2, 1e-3);
}

/// In liquid the gradient is the same all along a pipe, so every level must give the same drop.
void check_liquid_pipe() {
  const Case c = pipe_case(0);
  const Bench bench(c);
  const auto& [rig, stream, passage, inlet] = bench;
  const double flux = 1 / circle_area(bore);
  const double darcy = darcy_friction(rig.elements[0].closures.wall, flux * bore / 1e-3,
                                      rig.elements[0].roughness / bore);
  const double drop = darcy * (10 / bore) * square(flux) / (2 * water_density);

  const Shape<double> shape{std::get<Duct>(rig.elements[0].segments[0])};
  const Slopes<double> slopes = passage.slopes(shape, 0.5, stream.pressure, stream.temperature);
  check_near("Passage::slopes", slopes.drop / slopes.position, drop);

  Integrator integrator;
  const DuctResult half = integrator.march(passage, shape, DuctPoint{0, inlet}, 0.5, false);
  check("Integrator's status", half.status == Status::ok);
  check_near("Integrator", half.end.station.drop, drop / 2, 1e-6);

  const March march = Marcher(rig).march(stream);
  check("Marcher's status", march.passed());
  check_near("Marcher", march.drops().back(), drop, 1e-6);
  check("warnings_of", warnings_of(c, rig, march).empty());
  check_near("run", run(c).pressure_loss, drop, 1e-6);

  Boundary pressures = c.boundary;
  pressures[Condition::mass_flow] = not_a_number;
  pressures[Condition::outlet_pressure] = stream.pressure - drop;
  const Solution solution = Solver(rig).solve(pressures);
  check_near("Solver", solution.march.stream.mass_flow, 1, 1e-5);

  check("is_vectorised", is_vectorised(rig));
  for (const Engine engine : {Engine::automatic, Engine::cvode}) {
    Sweep sweep(c, {Parameter(c, "part.length")}, engine);
    const SweepResults& results = sweep.evaluate(std::array{10.0, 30.0});
    check_near("Sweep", results.readings_at(1)[0], 3 * drop, 1e-6);
    check("Sweep's engine", sweep.is_batched() == (engine == Engine::automatic));
  }

  // Borda and Carnot: into four times the area.
  const double rise = 0.25 * 0.75 * square(flux) / water_density;
  check_near("enlargement_rise",
             enlargement_rise(flux * (flux / 4) / water_density, flux / 4,
                              [](double) { return Dual<double>(1 / water_density); }),
             rise);
  check_near("enlarged", enlarged(passage, inlet, 2 * bore).drop, -rise, 1e-6);
}

void check_energy() {
  const Bench bench(pipe_case(1, "adiabatic"));
  const auto& [rig, stream, passage, inlet] = bench;
  const auto velocity = [&](const Station<double>& at) {
    return bench.passage.mass_flux(at.diameter) / bench.passage.mixture(at).gas_density;
  };
  const double mach_squared = square(velocity(inlet)) / (1.4 * stream.gas_constant * 300);
  check_near("subsonic_margin", subsonic_margin(passage, inlet), 1 - mach_squared, 1e-6);

  // Fanno's flow: the gas cools as its pressure falls.
  const Shape<double> shape{std::get<Duct>(rig.elements[0].segments[0])};
  const Slopes<double> slopes = thermal_slopes(passage, shape, 0, inlet);
  check_near("thermal_slopes", -(slopes.temperature / 300) / (slopes.drop / stream.pressure),
             0.4 * mach_squared / (1 + 0.4 * mach_squared), 1e-6);

  const double enthalpy = total_enthalpy(passage, inlet);
  Station<double> later{2e5, 300, bore};
  settle(passage, enthalpy, later);
  check_near("settle", 3.5 * stream.gas_constant * (300 - later.temperature),
             0.5 * (square(velocity(later)) - square(velocity(inlet))), 1e-6);

  Station<double> sonic{3.85e5, 255, bore};
  settle(passage, enthalpy, sonic);
  move_to_margin(passage, 0.01, sonic);
  check_near("move_to_margin", subsonic_margin(passage, sonic), 0.01, 1e-4);
  check_near("total_enthalpy", total_enthalpy(passage, sonic), enthalpy, 1e-6);
}

void check_correlated_valve() {
  const Bench bench(case_with(
      R"({"type": "valve", "kv": 36, "correlation": "homogeneous_orifice"})", 0.01, "isothermal"));
  const std::optional<Correlated>& meter = bench.rig.elements[0].correlated;
  check("the valve follows its correlation", meter.has_value());
  if (!meter) return;
  // 3.6 m³/h of water through a Kv of 36 loses a hundredth of a bar.
  const MeterDrops<double> drops = correlated_drops(bench.passage, *meter, bench.inlet);
  check_near("correlated_drops", drops.outlet,
             1000 * (1 + 0.01 * (water_density / bench.stream.gas_density - 1)));
}

void check_metering() {
  const CaseFile file = load_case("example:dpde", {"envelope.gas_fraction=[0.1,0.4]"});
  const Case& c = file.value;
  const std::vector<Axis> axes = envelope_axes(c, 3);
  const Frame states = grid_columns(c, axes, 0, point_count(axes));
  Frame map;
  const MapSummary summary = compute_map(c, axes, Execution{}, gather_into(map));
  check("compute_map", summary.counts[static_cast<std::size_t>(Status::ok)] == 9);

  const Frame readings{*find_named(map, "dp1"), *find_named(map, "dp2")};
  const Inversion inversion = invert(c, readings);
  for (const char* name : {"mass_flow", "gas_fraction"})
    check_near("invert", numbers_of(inversion.results, name)[4], numbers_of(states, name)[4], 1e-4);

  const Survey grid = survey(c, 3);
  check_near("survey", grid.worst("pressure_loss"),
             std::ranges::max(numbers_of(map, "pressure_loss")), 1e-6);
  check("check_limits", std::ranges::all_of(check_limits(c, grid), &LimitCheck::is_met));

  const Parameter kv(c, "valve.kv");
  Case wrong = c;
  kv.set(wrong, 1.1 * kv.get(c));
  const Calibration calibration =
      calibrate(wrong, synthetic_readings(c, states, nullptr), {.fit = {"valve.kv"}, .folds = 0});
  check_near("calibrate", calibration.values[0].value, kv.get(c), 1e-4);

  const Display display;
  check("page_of a run", contains(to_markdown(page_of(c, run(c), display)), "dp1"));
  check("page_of a calibration", contains(to_html(page_of(calibration, display)), "valve.kv"));
  check("json_of", json_of(states).size() == 9);
  check("run_job", run_job(file, "", Context{}).exit_code == 0);
}

void check_text() {
  check_near("parse_unit", parse_unit("bar", Dimension::pressure, "").to_si(3), 3e5);
  check_near("Expression", Expression("2 * (3 + 4)", {})({}), 14);
  check("csv_table", csv_table({Column{.name = "x", .numbers = {1.5}}}) == "x\n1.5\n");
  const Page page{Title{"Heading"}, Paragraph{"a < b"}};
  const std::string html = to_html(page);
  check("to_html escapes text", contains(html, "Heading") && !contains(html, "a < b"));
  check("model_list", contains(to_terminal(model_list("slip"), false), "simpson"));
  for (const Score& score : standard_scores()) check(score.name, score.result() == "pass");
  try {
    choose(Kind::slip, "simpsn", "here");
    check("an unknown model is refused", false);
  } catch (const InputError& error) {
    check("InputError", error.problems().at(0).place == "here");
  }
}

}  // namespace

int main() try {
  check_numerics();
  check_closures();
  check_liquid_pipe();
  check_energy();
  check_correlated_valve();
  check_metering();
  check_text();
  std::cout << checks - failures << " of " << checks << " checks of the released headers pass\n";
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
