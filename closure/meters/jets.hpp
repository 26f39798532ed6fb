#pragma once

// What the expansion of a fluid does to the jet from a plate or a valve.

#include "closure/model.hpp"

namespace dptrain {

/// x_T over F_L²: the usual estimate of either from the other.
inline constexpr double xt_per_kept_drop = 0.84;

/// IEC 60534's F_F: the pressure in a choked valve's vena contracta, over the vapour pressure.
template <class T>
T liquid_critical_ratio(const T& vapour_pressure, const T& critical_pressure) {
  return 0.96 - 0.28 * sqrt(at_most(vapour_pressure / critical_pressure, 1.0));
}

/// Jobson's force defect, with the momentum of the approaching flow, in units of ṁ² v/A of the
/// hole. It is what gives liquid this `contraction` in a hole that has `hole_share` of the pipe's
/// area.
template <class T>
T force_defect(const T& contraction, const T& hole_share) {
  return 1.0 / contraction - 0.5 * (1.0 / square(contraction) - square(hole_share));
}

/// The `recommended` thermal model, and the models of a jet.
inline void describe_expansion_models(std::vector<Model>& catalogue) {
  catalogue.push_back(
      {.name = "recommended",
       .equation = "A run of pipes over 100 diameters long is isothermal, at the temperature that "
                   "enters it. Everything else is adiabatic",
       .source = "A choice among the models of this catalogue",
       .notes = "A liquid without a heat capacity is given 2000 J/(kg K), with a warning if the "
                "temperature changes by over 1 %.",
       .kind = Kind::thermal});
  catalogue.push_back({.name = "fixed",
                       .equation = "Every jet has the area that it has in liquid",
                       .source = "The papers' restriction",
                       .notes = "In gas a plate passes 5 % too little at Δp/p = 0.1, and up to "
                                "30 % too little when choked.",
                       .kind = Kind::jet});
  catalogue.push_back(
      {.name = "widening",
       .equation =
           "An orifice or a contraction keeps Jobson's force defect. An orifice, Venturi or "
           "cone has ISO 5167's ε in dry gas, up to Δp/p = 0.25. A valve or fitting passes "
           "ṁ = (Kv/36000) Y √(Δp/v), with Y = 1 − x/(3 F_γ x_T)",
       .source = "Jobson, \"On the flow of a compressible fluid through orifices\" (1955); "
                 "ISO 5167; IEC 60534",
       .notes = "The [theory](theory.md#jets) gives the two-phase forms, which are this project's. "
                "A mixer's crimps keep their area.",
       .kind = Kind::jet});
}

}  // namespace dptrain
