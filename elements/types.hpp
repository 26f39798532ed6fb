#pragma once  // Released: add to it, but remove and reshape nothing.

// The element types, one to a file, and the pieces that several of them share.

#include "elements/element.hpp"

namespace dptrain {

ElementType pipe_type();
ElementType nozzle_type();
ElementType expansion_type();
ElementType contraction_type();
ElementType valve_type();
ElementType fitting_type();
ElementType static_mixer_type();
ElementType venturi_type();
ElementType v_cone_type();
ElementType orifice_type();

inline constexpr Interval bores{1e-6, 100};
inline constexpr Interval lengths{0, 1e7};

constexpr Key diameter_key(std::string_view name, std::string_view help,
                           double fallback = required) {
  return {name, fallback, help, Dimension::length, bores, {0, 2}};
}
constexpr Key cone_angle_key(std::string_view name, double degrees, std::string_view help) {
  return {name, degrees * degree, help, Dimension::angle, {0.1 * degree, 179 * degree}};
}
constexpr Key discharge_key(double fallback, std::string_view help) {
  return {"discharge_coefficient", fallback, help, Dimension::none, {0.1, 1.5}};
}
inline constexpr Key bore_key = diameter_key("diameter", "Bore of the pipe");
inline constexpr Key roughness_key{"roughness",       0,      "Height of the wall's roughness",
                                   Dimension::length, {0, 1}, {0, 0.01}};
inline constexpr Key inclination_key{"inclination",
                                     0,
                                     "From level, upward positive",
                                     Dimension::angle,
                                     {-90.0000001 * degree, 90.0000001 * degree}};
inline constexpr Key friction_key{"darcy_friction",
                                  optional,
                                  "Fixes Darcy's f in the homogeneous form; 0 for no friction",
                                  Dimension::none,
                                  {0, 100}};

/// The length of a cone with this included angle between two diameters.
inline double cone_length(double wide, double narrow, double angle) {
  return 0.5 * (wide - narrow) / std::tan(0.5 * angle);
}

/// Appends a loss-free contraction and an abrupt enlargement back to the same bore.
void add_restriction(Element& element, double diameter, const Throat& throat);

/// Gives the element the correlation that `spec` asks for, if any, on this liquid behaviour.
void add_correlation(const ElementSpec& spec, Element& element, Correlated liquid);

/// The same for a standard meter, whose `beta` is set. Where jets widen it also takes its ε.
void add_meter_correlation(const ElementSpec& spec, Element& element, double discharge,
                           double loss_ratio, const Throat& law = {});

}  // namespace dptrain
