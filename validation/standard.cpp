#include "solver/inverse/invert.hpp"
#include "validation/rigs.hpp"
#include "validation/score.hpp"

namespace dptrain {
namespace {

using namespace rigs;

/// The standards' one equation, solved for the differential of a liquid.
double liquid_differential(double mass_flow, double beta, double discharge) {
  return square(mass_flow / (discharge * circle_area(0.1 * beta))) * (1 - power(beta, 4)) /
         (2 * water_density);
}

Score liquid_meter(const std::string& name, const std::string& source, std::string_view keys,
                   double beta, double discharge, double loss_ratio) {
  Score score{Evidence::standard, name + " in liquid: differential and loss", source, "marched",
              1e-6};
  const RunResult result = run_once(with_meter(keys, {"mass_flow=20"}));
  score.add(liquid_differential(20, beta, discharge), drop_to(result, 1));
  score.add(liquid_differential(20, beta, discharge) * loss_ratio, drop_to(result, 2));
  return score;
}

/// The line of the worked examples: 0.1 m, 60 bar, gas of 50 kg/m³.
Case gas_meter(std::string_view keys, std::vector<std::string> settings) {
  settings.insert(
      settings.end(),
      {R"(fluids.gas={"density": 50, "viscosity": 1.2e-5, "heat_capacity_ratio": 1.3})",
       "inlet.pressure=6e6",
       R"(sensors=[{"name": "dp", "from": "meter.inlet", "to": "meter.throat"}, {"name": "loss", "from": "meter.inlet", "to": "meter.outlet"}])"});
  return with_meter(keys, settings);
}

Column one(std::string name, double value) { return {std::move(name), Dimension::none, {value}}; }

Score dry_cone() {
  Score score{Evidence::standard, "Cone in gas: differential and loss", "ISO 5167-5",
              "iso_5167_cone", 2e-6};
  const RunResult result =
      run_once(gas_meter(R"("type": "v_cone", "cone_diameter": 0.08, "correlation": "iso_5167")",
                         {"gas_fraction=1", "mass_flow=5.530559"}));
  score.add(50000, drop_to(result, 1));
  score.add(30110, drop_to(result, 2));
  return score;
}

/// The report takes g as 9.81 m/s². A line this much wider has the same Froude number here, and its
/// square times the flow.
constexpr double widening = 9.81 / gravity;

Case wet_gas_venturi(std::vector<std::string> settings) {
  settings.push_back(fmt::format("meter.diameter={}", 0.1 * widening));
  return gas_meter(fmt::format(R"("type": "venturi", "throat_diameter": {})", 0.06 * widening),
                   settings);
}

Score wet_venturi() {
  Score score{Evidence::standard, "Wet-gas Venturi at a known quality",
              "ISO/TR 11583, first example", "iso_11583", 2e-6};
  const Case c = wet_gas_venturi({"meter.correlation=iso_11583", "liquid.density=800"});
  score.add(5.31926,
            numbers_of(invert(c, {one("dp", 50000), one("inlet.quality", 1 / 1.5)}).results,
                       "gas_mass_flow")[0] /
                square(widening));
  return score;
}

Score loss_ratio() {
  Score score{Evidence::standard, "Wet-gas Venturi by its loss ratio: gas flow and X",
              "ISO/TR 11583, second example", "loss_ratio", 2e-6};
  const Frame results =
      invert(wet_gas_venturi({"methods.loss_ratio.h=1.35"}), {one("dp", 50000), one("loss", 12500)},
             {.method = Method::loss_ratio})
          .results;
  const double gas = numbers_of(results, "gas_mass_flow")[0];
  score.add(6.381965, gas / square(widening));
  score.add(0.015239, numbers_of(results, "liquid_mass_flow")[0] / gas * sqrt(50 / water_density));
  return score;
}

}  // namespace

Scoreboard standard_scores() {
  // The Reader-Harris/Gallagher coefficient of this plate and flow, by the `fluids` package.
  constexpr double orifice = 0.6082385009;
  const double root = sqrt(1 - power(0.6, 4) * (1 - square(orifice)));
  return {liquid_meter("Venturi", "ISO 5167-4", R"("type": "venturi", "throat_diameter": 0.06)",
                       0.6, 0.995, 0.0896 + 0.48 * power(0.6, 9)),
          liquid_meter("Cone", "ISO 5167-5", R"("type": "v_cone", "beta": 0.6)", 0.6, 0.82,
                       1.09 - 0.813 * 0.6),
          liquid_meter("Orifice", "ISO 5167-2",
                       R"("type": "orifice", "bore": 0.06, "tapping": "flange")", 0.6, orifice,
                       (root - orifice * 0.36) / (root + orifice * 0.36)),
          dry_cone(),
          wet_venturi(),
          loss_ratio()};
}

}  // namespace dptrain
