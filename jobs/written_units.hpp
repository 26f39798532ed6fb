#pragma once

// Showing results in the units that the user wrote. Each of these adds to `display` only where that
// has no unit yet.

#include "cases/case_file.hpp"
#include "output/display.hpp"

namespace dptrain {

/// Nothing changes if `symbol` is empty, or is no unit of this dimension.
void adopt_unit(Display& display, std::string_view symbol, Dimension dimension);

/// Those of the case's envelope and inlet.
void adopt_duty_units(Display& display, const CaseFile& file);

/// Those of them that are for volumes, or else cubic metres an hour, or Mscf/d beside barrels.
Display with_volume_units(Display display, const CaseFile& file);

/// Those of the duty, and then the units of its outlet, its map and its longest part. A
/// differential is in the unit of a sensor's range, or else in that of the pressure.
void adopt_case_units(Display& display, const CaseFile& file);

}  // namespace dptrain
