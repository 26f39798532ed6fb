#pragma once

// The gases that have names, their mixtures, and the ranges in which each has been checked.

#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"

namespace dptrain {

inline constexpr double air_molar_mass = 0.0289647;
inline constexpr double pascals_in_psi = 6894.757;
inline constexpr double room_temperature = 293.15;

/// The name of a gas that is given by its composition, whose keys all start in one way.
inline constexpr std::string_view mixture_name = "mixture";
inline constexpr std::string_view composition_prefix = "composition.";

/// The share of each gas that a mixture may hold.
Keys composition_keys();

/// A pure gas, natural gas or a mixture. An unknown name or a faulty composition is an error.
Gas named_gas(std::string_view name, const Values& given, const std::string& place);

/// What the gas is made of, by name. Natural gas counts as methane, and a nameless gas as nothing.
Values mole_fractions(std::string_view name, const Values& given);

/// False only if the gas is known to be mostly something else.
bool may_be_hydrocarbon(std::string_view name, const Values& given);

/// Where a mixture, with this pseudo-critical point, is outside the range that has been checked.
std::vector<Excursion> mixture_excursions(const Values& given, const CriticalPoint& critical,
                                          double pressure, double temperature);

}  // namespace dptrain
