#pragma once  // Released: add to it, but remove and reshape nothing.

#include "closure/model.hpp"

namespace dptrain {

/// What a meter correlation is a function of.
template <class T>
struct MeterFlow {
  Plain<T> quality;
  T density_ratio;  ///< Gas over liquid.
  T gas_froude;     ///< Densimetric, in the pipe.
  double beta = not_a_number;
  T apparent_mass_flow = not_a_number;  ///< The liquid flow that would give the same differential.

  [[nodiscard]] Plain<T> gas_share() const { return at_least(quality, tiny); }
  [[nodiscard]] T liquid_to_gas_density() const { return 1.0 / density_ratio; }
  [[nodiscard]] T lockhart_martinelli() const {
    return (1.0 - quality) / gas_share() * sqrt(density_ratio);
  }
  [[nodiscard]] T gas_fraction() const {
    return quality / (quality + (1.0 - quality) * density_ratio);
  }
};

/// The quality at which the Lockhart–Martinelli parameter takes this value.
inline double quality_at_lockhart_martinelli(double lockhart_martinelli, double density_ratio) {
  return 1 / (1 + lockhart_martinelli / sqrt(density_ratio));
}

/// The quality at which the gas is this share of the volume flow.
inline double quality_at_gas_fraction(double gas_fraction, double density_ratio) {
  return gas_fraction * density_ratio / (gas_fraction * density_ratio + (1 - gas_fraction));
}

}  // namespace dptrain
