#include "validation/wet_gas_fits.hpp"

#include "closure/catalogue.hpp"
#include "closure/meters/correlation.hpp"
#include "solver/map/map.hpp"
#include "validation/rigs.hpp"

namespace dptrain {
namespace {

constexpr double nitrogen_molar_mass = 0.0280137;

/// The points of a fit that have one diameter ratio.
class Grid {
 public:
  Grid(const WetGasFit& fit, const Case& c, double beta)
      : fit_(&fit),
        case_(sized(c, beta)),
        sweep_(case_, {Parameter(case_, "inlet.pressure"), Parameter(case_, "gas_mass_flow"),
                       Parameter(case_, "lockhart_martinelli")}) {
    const double bore = sweep_.rig().elements.front().inlet_diameter;
    for (const double pressure : fit.pressures) {
      const Stream<double> s =
          Inlet(sweep_.rig()).fluids(pressure, c.boundary[Condition::temperature]);
      const double ratio = s.gas_density / s.liquid_density;
      for (const double froude : fit.froude_numbers) {
        const double flux =
            froude * sqrt(gravity * bore * s.gas_density * (s.liquid_density - s.gas_density));
        for (const double wetness : fit.wetnesses) {
          const MeterFlow<double> flow{quality_at_lockhart_martinelli(wetness, ratio), ratio,
                                       froude, beta};
          if (!is_in_range(flow, 0.5 * square(flux) / (s.gas_density * pressure))) continue;
          flows_.push_back(flow);
          points_.insert(points_.end(), {pressure, flux * circle_area(bore), wetness});
        }
      }
    }
  }

  [[nodiscard]] const std::vector<MeterFlow<double>>& flows() const { return flows_; }

  /// The target's. A standard's discharge coefficient in wet gas is part of what the meter reads.
  [[nodiscard]] double target(const MeterFlow<double>& flow) const {
    const MeterResponse<double> response = meter_response(fit_->correlation, flow);
    return response.over_reading(flow) /
           (fit_->is_standard && response.has_discharge ? response.discharge : 1);
  }

  /// The root of the wet differential over the dry one. For a standard it is the flow of dry gas
  /// that has the wet differential, over the true one, which leaves the expansion out.
  std::vector<double> over_readings() {
    constexpr int dry_rounds = 8;  // each gains about a digit
    const std::vector<double> wet = differentials(points_);
    std::vector<double> dry_points = points_;
    std::vector<double> factors(wet.size(), 1);
    for (int round = 0; round < (fit_->is_standard ? dry_rounds : 1); ++round) {
      for (std::size_t i = 0; i < wet.size(); ++i) {
        dry_points[3 * i + 1] = factors[i] * points_[3 * i + 1];
        dry_points[3 * i + 2] = 0;
      }
      const std::vector<double> dry = differentials(dry_points);
      for (std::size_t i = 0; i < wet.size(); ++i) factors[i] *= sqrt(wet[i] / dry[i]);
    }
    return factors;
  }

  std::vector<double> loss_ratios() {
    std::vector<double> ratios;
    const SweepResults& results = sweep_.evaluate(points_);
    ratios.reserve(flows_.size());
    for (std::size_t i = 0; i < flows_.size(); ++i)
      ratios.push_back(results.points[i].pressure_loss / results.readings_at(i)[0]);
    return ratios;
  }

 private:
  static Case sized(Case c, double beta) {
    ElementSpec& meter = c.train.front();
    const bool is_cone = meter.type->meter == Meter::cone;
    const char* size = meter.type->meter == Meter::venturi ? "throat_diameter" : "bore";
    meter.values[is_cone ? "beta" : size] = beta * (is_cone ? 1 : meter["diameter"]);
    return c;
  }

  /// ISO/TR 11583's limits on the throat's Froude number and on Δp/p. `head` is the gas's, over p.
  [[nodiscard]] bool is_in_range(const MeterFlow<double>& flow, double head) const {
    constexpr double least_throat_froude = 3;
    constexpr double most_drop = 0.1;
    const ElementSpec& meter = case_.train.front();
    if (!fit_->is_standard || meter.type->meter == Meter::cone) return true;
    const bool is_venturi = meter.type->meter == Meter::venturi;
    const double factor = meter_response(fit_->correlation, flow).over_reading(flow) /
                          (is_venturi ? 1 : meter["discharge_coefficient"]);
    return head * (power(flow.beta, -4) - 1) * square(factor) <= most_drop &&
           (!is_venturi || flow.gas_froude / power(flow.beta, 2.5) > least_throat_froude);
  }

  std::vector<double> differentials(const std::vector<double>& points) {
    const SweepResults& results = sweep_.evaluate(points);
    std::vector<double> readings(results.points.size());
    for (std::size_t i = 0; i < readings.size(); ++i) readings[i] = results.readings_at(i)[0];
    return readings;
  }

  const WetGasFit* fit_;
  Case case_;
  Sweep sweep_;
  std::vector<MeterFlow<double>> flows_;
  std::vector<double> points_;
};

/// `predict` gives a grid's predictions, and `expect` the target at one of its flows.
template <class Predict, class Expect>
Comparison compare(const WetGasFit& fit, const Case& c, Predict predict, Expect expect) {
  Comparison comparison;
  for (const double beta : fit.betas) {
    Grid grid(fit, c, beta);
    std::ranges::copy(std::invoke(predict, grid), std::back_inserter(comparison.predicted));
    for (const MeterFlow<double>& flow : grid.flows())
      comparison.measured.push_back(std::invoke(expect, grid, flow));
  }
  return comparison;
}

std::vector<double> evenly(double low, double high, std::size_t count) {
  return grid_points({{"", {low, high}, count}}, 0, count);
}

/// Ideal nitrogen and a liquid of this density, in a line of 0.1 m.
Case standard_line(std::string_view meter, double liquid_density) {
  return rigs::with_meter(
      meter, {fmt::format("gas.molar_mass={}", nitrogen_molar_mass),
              fmt::format("liquid.density={}", liquid_density),
              fmt::format("liquid.surface_tension={}", liquid_density < 900 ? 0.025 : 0.073),
              R"(sensors=[{"name": "dp", "from": "meter.inlet", "to": "meter.throat"}])"});
}

WetGasFit standard_fit(WetGasFit fit, const std::vector<double>& density_ratios) {
  for (const double ratio : density_ratios) {
    fit.pressures.push_back(ratio * fit.rig.liquid.values.at("density") * molar_gas_constant /
                            nitrogen_molar_mass * rigs::temperature);
  }
  fit.wetnesses = {0.02, 0.05, 0.1, 0.2, 0.3};
  fit.is_standard = true;
  return fit;
}

}  // namespace

WetGasFit WetGasFit::between_points() const {
  WetGasFit result = *this;
  for (std::vector<double>* axis :
       {&result.betas, &result.pressures, &result.froude_numbers, &result.wetnesses}) {
    if (axis->size() == 1) continue;
    for (std::size_t i = 1; i < axis->size(); ++i)
      (*axis)[i - 1] = 0.5 * ((*axis)[i - 1] + (*axis)[i]);
    axis->pop_back();
  }
  return result;
}

Comparison WetGasFit::over_readings(const Case& c) const {
  return compare(*this, c, &Grid::over_readings, &Grid::target);
}

Comparison WetGasFit::loss_ratios(const Case& c) const {
  return compare(
      *this, c, &Grid::loss_ratios, [&](const Grid& /*grid*/, const MeterFlow<double>& flow) {
        return venturi_loss_ratio(flow.beta) + meter_response(correlation, flow).extra_loss;
      });
}

Comparison WetGasFit::rival_over_readings() const {
  const Choice other = choose(Kind::correlation, rival);
  const auto predict = [&](const Grid& grid) {
    std::vector<double> values;
    for (const MeterFlow<double>& flow : grid.flows())
      values.push_back(meter_response(other, flow).over_reading(flow));
    return values;
  };
  return compare(*this, rig, predict, &Grid::target);
}

std::vector<WetGasFit> wet_gas_fits() {
  constexpr double hydrocarbon = 800;
  constexpr double water = 998.2;
  const auto correlation = [](std::string_view name) { return choose(Kind::correlation, name); };
  const auto he_bai = [&](double beta, const char* equation, double bound,
                          std::array<double, 3> drag_without) {
    return WetGasFit{.name = fmt::format("Cone, β {}", beta),
                     .source = fmt::format("He and Bai, Eq. {}", equation),
                     .rig = load_case("example:he_bai_cone", {"cone.correlation=null"}).value,
                     .correlation = correlation("he_bai"),
                     .rival = "de_leeuw_cone",
                     .betas = {beta},
                     .pressures = evenly(2.05e5, 5.05e5, 4),
                     .froude_numbers = evenly(0.3, 2, 5),
                     .wetnesses = evenly(0.01, 0.32, 7),
                     .bound = bound,
                     .drag_without = drag_without};
  };
  const auto iso_venturi = [&](const char* liquid, double density, double h, double bound,
                               std::array<double, 3> drag_without) {
    WetGasFit fit{.name = fmt::format("ISO Venturi, {}", liquid),
                  .source = "ISO/TR 11583",
                  .rig = standard_line(R"("type": "venturi", "throat_diameter": 0.06)", density),
                  .correlation = correlation("iso_11583"),
                  .rival = "de_leeuw",
                  .betas = {0.4, 0.6, 0.75},
                  .froude_numbers = {1.5, 2.5, 4, 7},
                  .bound = bound,
                  .drag_without = drag_without};
    fit.correlation.constants[0] = h;
    return standard_fit(fit, {0.02, 0.045, 0.09});
  };
  return {he_bai(0.65, "28", 0.035, {1.6, 0.28, 3.08}),
          he_bai(0.75, "29", 0.031, {1.6, 0.28, 3.08}),
          {.name = "Vertical Venturi",
           .source = "Pan et al., Eq. 11",
           .rig = load_case("example:pan_venturi", {"venturi.correlation=null"}).value,
           .correlation = correlation("pan"),
           .rival = "de_leeuw",
           .betas = {0.4},
           .pressures = evenly(0.82e6, 1.52e6, 3),
           .froude_numbers = evenly(0.5, 2, 4),
           .wetnesses = evenly(0.03, 0.3, 7),
           .bound = 0.04,
           .drag_without = {0.88, 1.73, 3}},
          iso_venturi("hydrocarbon", hydrocarbon, 1, 0.02, {0.95, 1.74, 3.05}),
          iso_venturi("water", water, 1.35, 0.025, {0.95, 1.74, 3.05}),
          standard_fit({.name = "ISO orifice",
                        .source = "ISO/TR 11583",
                        .rig = standard_line(
                            R"("type": "orifice", "bore": 0.055, "discharge_coefficient": 0.605)",
                            hydrocarbon),
                        .correlation = correlation("iso_11583_orifice"),
                        .rival = "chisholm_venturi",
                        .betas = {0.4, 0.55, 0.7},
                        .froude_numbers = {1, 2, 3.5, 5.5},
                        .bound = 0.012,
                        .drag_without = {0.86, 1.61, 2.9}},
                       {0.02, 0.045, 0.09}),
          standard_fit({.name = "Steven's cone",
                        .source = "Steven, Kegel and Britton",
                        .rig = standard_line(R"("type": "v_cone", "beta": 0.75)", hydrocarbon),
                        .correlation = correlation("steven_cone"),
                        .rival = "de_leeuw_cone",
                        .betas = {0.75},
                        .froude_numbers = {1, 2, 3, 4},
                        .bound = 0.02,
                        .drag_without = {0.78, 1.59, 2.84}},
                       {0.03, 0.05, 0.08})};
}

Case with_drag(const Case& c, std::span<const double> drag) {
  constexpr std::array names{"a", "b", "q"};
  Choice slip = choose(Kind::slip, "developing");
  for (std::size_t i = 0; i < names.size(); ++i)
    slip.constants.at(constant_index(*slip.model, names.at(i), "")) = drag[i];
  return with_closure(c, slip);
}

}  // namespace dptrain
