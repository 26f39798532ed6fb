#pragma once

// A pure liquid along its boiling curve, and how it boils as it expands without loss.
//
// A compressed liquid cools a little as it expands, and starts to boil where its isentrope meets
// the curve. From there, the share that has boiled and the vapour's volume are each the power law
// through three points of that isentrope: the onset, and 0.6 and 0.36 of its pressure.

#include <memory>

#include "base/interpolation.hpp"
#include "closure/fluids/liquid.hpp"
#include "closure/fluids/release.hpp"

namespace dptrain {

/// Each column has a value for each temperature. The last two may be empty.
struct SaturationColumns {
  std::vector<double> temperature;
  std::vector<double> pressure;
  std::vector<double> liquid_density;
  std::vector<double> vapour_density;
  std::vector<double> liquid_entropy;
  std::vector<double> vapour_entropy;
  std::vector<double> viscosity;
  std::vector<double> surface_tension;
  double critical_pressure = water_critical_pressure;
};

struct Boiling {
  GasSource<double> source;
  VapourVolume<double> vapour;
};

class Saturation {
 public:
  /// The temperature, the pressure and the liquid's entropy rise down at least four rows.
  explicit Saturation(const SaturationColumns& columns);

  /// By IAPWS's equations for saturated water.
  static const std::shared_ptr<const Saturation>& water();

  [[nodiscard]] Interval temperatures() const { return ln_pressure_.range(); }
  [[nodiscard]] double critical_pressure() const { return critical_pressure_; }
  [[nodiscard]] double pressure(double temperature) const { return exp(ln_pressure_(temperature)); }
  [[nodiscard]] double temperature(double pressure) const { return temperature_(log(pressure)); }
  [[nodiscard]] double vapour_density(double temperature) const {
    return exp(ln_vapour_density_(temperature));
  }
  [[nodiscard]] double latent_heat(double temperature) const {
    return temperature * (vapour_entropy_(temperature) - liquid_entropy_(temperature));
  }

  /// The liquid in this state. Its density is the one at which it would start to boil.
  [[nodiscard]] LiquidProperties liquid(double pressure, double temperature) const;
  [[nodiscard]] Boiling boiling(double pressure, double temperature) const;

 private:
  [[nodiscard]] double onset_temperature(double pressure, double temperature) const;

  double critical_pressure_;
  Curve ln_pressure_;
  Curve temperature_;  // by ln p
  Curve liquid_volume_;
  Curve ln_vapour_density_;
  Curve liquid_entropy_;
  Curve vapour_entropy_;
  Curve viscosity_;
  Curve surface_tension_;
  Curve warming_;  // dT/dp of the liquid at constant entropy
  // The power laws, by the temperature at the onset.
  Curve amount_;
  Curve exponent_;
  Curve lost_volume_;
  Curve base_share_;  // of the vapour's volume at the onset
  Curve vapour_exponent_;
};

/// Leung's omega method, for a liquid whose properties are known at one temperature alone. The
/// share that boils is linear in the pressure, and the volume that it gains goes as 1/p.
Boiling omega_boiling(const LiquidProperties& liquid, double temperature, double latent_heat,
                      double vapour_density);

}  // namespace dptrain
