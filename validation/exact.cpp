#include "base/roots.hpp"
#include "solver/map/sweep.hpp"
#include "validation/rigs.hpp"
#include "validation/score.hpp"

namespace dptrain {
namespace {

using namespace rigs;

constexpr double bore = 0.05;
constexpr double kappa = 1.4;
constexpr double gas_density = inlet_pressure / (gas_constant * temperature);
constexpr const char* gas_dynamics = "Gas dynamics of a perfect gas";

double mixture_density(double alpha) { return blend(alpha, water_density, gas_density); }

/// The mass flow at Davis and Wang's D₀ = ρu²/p.
double flow_at(double d0, double alpha) {
  return circle_area(bore) * sqrt(d0 * inlet_pressure * mixture_density(alpha));
}

double gas_flow_at(double mach) {
  return circle_area(bore) * inlet_pressure * mach * sqrt(kappa / (gas_constant * temperature));
}

Case pipe(const std::vector<std::string>& settings = {}) {
  return with_train(
      fmt::format(
          R"({{"type": "pipe", "name": "pipe", "diameter": {}, "length": 1, "darcy_friction": 0.02}})",
          bore),
      settings);
}

Case nozzle(double inlet, double outlet, const std::vector<std::string>& settings = {}) {
  return with_train(
      fmt::format(
          R"({{"type": "nozzle", "name": "nozzle", "inlet_diameter": "{} m", "outlet_diameter": {}, "length": 0.1, "darcy_friction": 0}})",
          inlet, outlet),
      settings);
}

double loss(const Case& c, Engine engine) {
  return Sweep(c, {}, engine).evaluate({}).points[0].pressure_loss;
}

Score contraction(Engine engine) {
  Score score{Evidence::exact, "Contraction", "Davis and Wang, Eq. 5", "homogeneous", 1e-7};
  for (const double alpha : {0.0, 0.1, 0.4, 0.75, 1.0}) {
    for (const double p : {0.999, 0.9, 0.7}) {
      const double d0 = 2 * ((1 - alpha) * (1 - p) - alpha * log(p)) /
                        (square((1 - alpha + alpha / p) * 2.25) - 1);
      score.add((1 - p) * inlet_pressure,
                loss(with(nozzle(bore, bore / 1.5),
                          {{"mass_flow", flow_at(d0, alpha)}, {"gas_fraction", alpha}}),
                     engine));
    }
  }
  return score;
}

/// Their Eq. 8: the length over which the pressure falls to the share `p`, with Fanning's `f`.
double davis_length(double alpha, double d0, double p, double f, bool vertical) {
  const double froude = d0 * inlet_pressure / (mixture_density(alpha) * gravity * bore);
  const double a = (1 - alpha) / (2 * d0 * square(1 - alpha) + (vertical ? d0 / (froude * f) : 0));
  const double b = 4 * alpha * d0 * a;
  const double c = 2 * square(alpha) * d0 * a / (1 - alpha);
  const double big_c = -square(alpha) * d0 / ((1 - alpha) * c);
  const double big_a = alpha / (1 - alpha) - b - big_c;
  const double big_b = -alpha * d0 - c - b * big_c;
  const double root = vertical ? sqrt(c - b * b / 4) : 0;
  const double integral =
      vertical ? (std::atan((p + b / 2) / root) - std::atan((1 + b / 2) / root)) / root
               : 1 / (1 + b / 2) - 1 / (p + b / 2);
  return -bore / f * a *
         (p - 1 + big_a / 2 * log((p * p + b * p + c) / (1 + b + c)) +
          (big_b - b * big_a / 2) * integral + big_c * log(p));
}

Score friction_pipe(bool vertical, Engine engine) {
  Score score{Evidence::exact, vertical ? "Vertical pipe" : "Level pipe", "Davis and Wang, Eq. 8",
              "homogeneous", 1e-7};
  for (const double alpha : {0.1, 0.4, 0.75}) {
    for (const double d0 : {0.02, 0.15, 0.4}) {
      for (const double p : {0.98, 0.7}) {
        const Values values{{"mass_flow", flow_at(d0, alpha)},
                            {"gas_fraction", alpha},
                            {"pipe.length", davis_length(alpha, d0, p, 0.005, vertical)},
                            {"pipe.inclination", vertical ? pi / 2 : 0}};
        score.add((1 - p) * inlet_pressure, loss(with(pipe(), values), engine));
      }
    }
  }
  return score;
}

Score omega_choking() {
  Score score{Evidence::exact, "Nozzle choking: flux and pressure",
              "Leung's omega method, to six digits", "homogeneous", 1e-6};
  for (const auto& [alpha, pressure, flux] :
       std::vector<std::array<double, 3>>{{0.1, 0.314284, 0.993852},
                                          {0.25, 0.424413, 0.848826},
                                          {0.5, 0.515219, 0.728630},
                                          {1.0, 0.606531, 0.606531}}) {
    const RunResult result =
        run(with(nozzle(200 * bore, bore, {"mass_flow=null", "outlet.pressure=1e4"}),
                 {{"gas_fraction", alpha}}));
    score.add(flux, result.inlet[Condition::mass_flow] / flow_at(1, alpha));
    score.add(pressure, result.taps.back().pressure / inlet_pressure);
  }
  return score;
}

/// A saturated liquid, whose latent heat is the one that gives each ω.
Score omega_flashing(Engine engine) {
  Score score{Evidence::exact, "Flashing nozzle: flux and pressure", "Leung's omega method",
              "equilibrium", 1e-6};
  constexpr double heat_capacity = 4000;
  constexpr double vapour_density = 2;
  const double gain = 1 / vapour_density - 1 / water_density;
  for (const double omega : {2.0, 10.0, 50.0, 200.0}) {
    const double ratio = bracketed_root(
        [&](double r) {
          return square(r) + omega * (omega - 2) * square(1 - r) +
                 2 * square(omega) * (log(r) + 1 - r);
        },
        {0.1, 1});
    const double latent_heat =
        gain * sqrt(heat_capacity * temperature * inlet_pressure * water_density / omega);
    const Case c = nozzle(
        200 * bore, bore,
        {"mass_flow=null", "gas_fraction=0", "outlet.pressure=1e4",
         "model.phase_change=equilibrium",
         fmt::format(
             R"(fluids.liquid={{"density": {}, "viscosity": 1e-3, "heat_capacity": {}, "vapour_pressure": {}, "vapour_density": {}, "latent_heat": {}}})",
             water_density, heat_capacity, inlet_pressure, vapour_density, latent_heat)});
    const PointResult result = Sweep(c, {}, engine).evaluate({}).points[0];
    score.add(ratio / sqrt(omega), result.mass_flow / flow_at(1, 0));
    score.add(ratio, 1 - result.pressure_loss / inlet_pressure);
  }
  return score;
}

double heating(double mach) { return 1 + 0.5 * (kappa - 1) * square(mach); }
double area_over_sonic(double mach) {
  return power(2 * heating(mach) / (kappa + 1), 0.5 * (kappa + 1) / (kappa - 1)) / mach;
}
double static_over_total(double mach) { return power(heating(mach), -kappa / (kappa - 1)); }

Score isentropic() {
  Score score{Evidence::exact, "Isentropic nozzle", gas_dynamics, "adiabatic", 1e-6};
  for (const double mach : {0.3, 0.6, 0.95}) {
    const double outlet = bore * sqrt(area_over_sonic(mach) / area_over_sonic(0.1));
    const RunResult result =
        run_once(with(nozzle(bore, outlet, {"gas_fraction=1", "model.thermal=adiabatic"}),
                      {{"mass_flow", gas_flow_at(0.1)}}));
    score.add(inlet_pressure * (1 - static_over_total(mach) / static_over_total(0.1)),
              drop_to(result, 1));
    score.add(temperature * heating(0.1) / heating(mach), result.taps.back().temperature);
    score.add(mach, result.taps.back().mach);
  }
  return score;
}

Score gas_pipe(bool adiabatic) {
  Score score{Evidence::exact, adiabatic ? "Fanno flow" : "Isothermal gas pipe", gas_dynamics,
              adiabatic ? "adiabatic" : "isothermal", 1e-6};
  const auto to_choking = [&](double m) {
    if (!adiabatic) return (1 - kappa * m * m) / (kappa * m * m) + log(kappa * m * m);
    return (1 - m * m) / (kappa * m * m) +
           (kappa + 1) / (2 * kappa) * log((kappa + 1) * m * m / (2 * heating(m)));
  };
  for (const auto& [from, to] :
       std::vector<std::pair<double, double>>{{0.1, 0.15}, {0.2, 0.6}, {0.5, 0.8}}) {
    const Values values{{"mass_flow", gas_flow_at(from)},
                        {"pipe.length", (to_choking(from) - to_choking(to)) * bore / 0.02}};
    const double ratio = from / to * (adiabatic ? sqrt(heating(from) / heating(to)) : 1);
    score.add(
        inlet_pressure * (1 - ratio),
        drop_to(run_once(with(pipe({"gas_fraction=1", "model.thermal=" + score.model}), values)),
                1));
  }
  return score;
}

Score normal_shock() {
  Score score{Evidence::exact, "Normal shock in a diffuser", gas_dynamics, "adiabatic", 1e-6};
  const double throat = bore / sqrt(area_over_sonic(0.2));
  const std::string train = fmt::format(
      R"({{"type": "nozzle", "name": "nozzle", "profile": [[0, {0}], [0.1, {1}], [0.4, {0}]], "darcy_friction": 0}})",
      bore, throat);
  for (const double mach : {1.3, 1.8, 2.4}) {
    const double behind = sqrt(heating(mach) / (kappa * square(mach) - 0.5 * (kappa - 1)));
    const double recovery = area_over_sonic(behind) / area_over_sonic(mach);
    const double exit = bracketed_root(
        [&](double m) { return area_over_sonic(m) - area_over_sonic(0.2) * recovery; }, {0.01, 1});
    const double outlet =
        inlet_pressure / static_over_total(0.2) * recovery * static_over_total(exit);
    const RunResult result =
        run(with_train(train, {"mass_flow=null", "gas_fraction=1", "model.thermal=adiabatic",
                               fmt::format("outlet.pressure={}", outlet)}));
    score.add(gas_flow_at(0.2), result.inlet[Condition::mass_flow]);
    score.add(mach, result.shock ? result.shock->mach : not_a_number);
    score.add(throat * sqrt(area_over_sonic(mach)),
              result.shock ? result.shock->diameter : not_a_number);
  }
  return score;
}

Score sound_speed() {
  Score score{Evidence::exact, "Speed of sound", "Wood's formula, isothermal, for a rigid liquid",
              "homogeneous", 1e-7};
  for (const double alpha : {0.01, 0.2, 0.5, 0.9, 1.0}) {
    const FlowState inlet =
        run_once(with(pipe(), {{"mass_flow", flow_at(0.1, alpha)}, {"gas_fraction", alpha}}))
            .taps.front();
    score.add(sqrt(inlet_pressure / (alpha * mixture_density(alpha))), inlet.velocity / inlet.mach);
  }
  return score;
}

}  // namespace

Scoreboard exact_scores(Engine engine) {
  return {contraction(engine),
          friction_pipe(false, engine),
          friction_pipe(true, engine),
          omega_choking(),
          omega_flashing(engine),
          isentropic(),
          gas_pipe(true),
          gas_pipe(false),
          normal_shock(),
          sound_speed()};
}

}  // namespace dptrain
