#pragma once  // Released: add to it, but remove and reshape nothing.

// The balances with the temperature as a second unknown, for one stream. Each also serves an
// isothermal element, where it reduces to the one in passage.hpp.

#include "solver/flow/passage.hpp"

namespace dptrain {

/// Enthalpy plus kinetic energy, per unit of mass, from an arbitrary zero.
double total_enthalpy(const Passage<double>& passage, const Station<double>& at);

/// Sets the station's temperature to the one at which the stream has this total enthalpy.
void settle(const Passage<double>& passage, double enthalpy, Station<double>& at);

Slopes<double> thermal_slopes(const Passage<double>& passage, const Shape<double>& shape,
                              double position, const Station<double>& at);

/// 1 − M².
double subsonic_margin(const Passage<double>& passage, const Station<double>& at);

/// The station behind an abrupt enlargement to `diameter`, or behind a shock if that is its own.
Station<double> enlarged(const Passage<double>& passage, const Station<double>& from,
                         double diameter);

/// Moves a station that is close to sonic to where 1 − M² is `margin`, at the same flux and energy.
void move_to_margin(const Passage<double>& passage, double margin, Station<double>& at);

}  // namespace dptrain
