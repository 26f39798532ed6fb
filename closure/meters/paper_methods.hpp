#pragma once  // Released: add to it, but remove and reshape nothing.

// The papers' own ways from readings to flows: their catalogue entries, and the regressions that
// belong to no meter correlation.

#include "closure/model.hpp"

namespace dptrain {

/// In the order of `describe_methods`.
enum class Method : std::uint8_t {
  thesis_root,
  thesis_polynomial,
  thesis_hybrid,
  pan_quality,
  loss_ratio,
  fluctuation_level,
  fluctuation_vertical,
};

void describe_methods(std::vector<Model>& catalogue);

/// A method's constants from the one called `first` on, for the formula that takes them.
Constants constants_from(const Choice& method, std::string_view first);

/// Nagabathula's Eq. 4.19. `expansion` is the gas density upstream over that downstream.
double polynomial_gas_fraction(double middle_pressure, double upstream_drop, double downstream_drop,
                               double expansion, const Constants& c);

/// He and van der Geld's Eq. 6, from the relative fluctuation x and the recovery ratio y.
double fluctuation_gas_fraction(double x, double y, const Constants& c);

/// Their Eq. 7.
double fluctuation_correction(double x, double y, const Constants& c);

}  // namespace dptrain
