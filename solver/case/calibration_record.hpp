#pragma once

// Whether the record of a calibration still describes its case.

#include "solver/case/case.hpp"

namespace dptrain {

/// A digest of the fluids' names, the hardware and the closures. It leaves out what changes while a
/// meter is in use: the flow, the fluids' properties, a valve's opening and the sensors. Cases hold
/// it, so it must come out the same in every release.
std::string fingerprint_of(const Case& c);

/// Whether the case has a record, and is still the meter that was calibrated.
inline bool is_calibrated(const Case& c) {
  return !c.calibration.fingerprint.empty() && c.calibration.fingerprint == fingerprint_of(c);
}

inline constexpr std::string_view lapsed_calibration =
    "the fluids, hardware or closures have changed since the case was calibrated, so its "
    "\"calibration\" is not used, nor any tolerance that went into it; calibrate again, or remove "
    "it "
    "and state the tolerances under \"uncertainty\"";

}  // namespace dptrain
