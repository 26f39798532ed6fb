#pragma once  // Released: add to it, but remove and reshape nothing.

// How far a stream contracts. A restriction is a loss-free contraction to a share r of the area and
// an abrupt enlargement back, which in liquid has the loss coefficient K = (1/r − 1)².

#include <variant>

#include "closure/meters/iso_5167.hpp"

namespace dptrain {

template <class T>
T area_ratio_for_loss(const T& loss_coefficient) {
  return 1.0 / (1.0 + sqrt(loss_coefficient));
}

/// `kv` is in m³/h.
inline double loss_coefficient_for_kv(double kv, double area) {
  return 200 * square(3600 * area / kv);
}

inline constexpr double kv_per_cv = 0.865;

/// Chisholm's vena contracta of a sudden contraction, as a share of the smaller bore's area.
inline double sudden_contraction_coefficient(double area_ratio) {
  return 1 / (1 + 0.639 * sqrt(1 - area_ratio));
}

/// A liquid calibration ṁ = slope √(2 ρ Δp) + intercept, shared among equal restrictions.
struct CalibrationLine {
  double slope = 0;
  double intercept = 0;
  int restrictions = 1;

  template <class T, class Density>
  [[nodiscard]] T liquid_flow(const T& differential, const Density& density) const {
    return slope * sqrt(2.0 * density * differential) + intercept;
  }
  template <class T>
  [[nodiscard]] T area_ratio(const T& mass_flow, double area) const {
    const T root_loss =
        at_least(mass_flow - intercept, 0.0) * (area / slope) / at_least(mass_flow, tiny);
    return select(mass_flow > 0.0,
                  area_ratio_for_loss(square(root_loss) / static_cast<double>(restrictions)),
                  T(1.0));
  }
};

/// An orifice plate whose discharge coefficient follows the Reynolds number.
struct OrificePlate {
  double diameter = 0;
  double beta = 0;
  Tapping tapping = Tapping::corner;

  template <class T>
  [[nodiscard]] T discharge(const T& mass_flow, const T& viscosity) const {
    return orifice_discharge(diameter, beta, tapping,
                             mass_flow * (4 / (pi * diameter)) / viscosity);
  }
};

/// A fixed share of the area, or one that follows the flow.
using Throat = std::variant<double, CalibrationLine, OrificePlate>;

template <class T>
T throat_area(const Throat& throat, double area, const T& mass_flow, const T& viscosity) {
  if (const auto* line = std::get_if<CalibrationLine>(&throat))
    return area * line->area_ratio(mass_flow, area);
  if (const auto* plate = std::get_if<OrificePlate>(&throat)) {
    return area * orifice_contraction(plate->beta, plate->discharge(mass_flow, viscosity));
  }
  return area * *std::get_if<double>(&throat);
}

}  // namespace dptrain
