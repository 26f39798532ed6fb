#pragma once

// Ranges for a meter's differential transmitters.

#include "solver/design/judgement.hpp"

namespace dptrain {

/// A range is at least this multiple of the greatest reading, under the case's closures or a rival.
/// That covers the tolerances of the build, and some surging.
inline constexpr double range_headroom = 1.2;

struct FittedMeter {
  Case meter;
  Forecast forecast;
  Merit merit;
};

/// The case with the least standard range for each differential. One whose error is a share of its
/// range gets a second transmitter, `NAME_low`, if that improves the `Merit`.
FittedMeter fit_transmitters(Case c, std::size_t points, Detail detail, Engine engine);

}  // namespace dptrain
