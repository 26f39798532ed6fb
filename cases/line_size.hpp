#pragma once

// The size of a line, as people name it.

#include "solver/design/parts.hpp"

namespace dptrain {

/// Reads "2 in sch 40", "1-1/2\" XS", "NPS 4", "DN 50 sch 80", "1/4 in tube", "12x1 mm tube", or a
/// bore such as "52.5 mm". A nominal size without a schedule is of schedule 40. Anything else is an
/// `InputError` at `place`.
LineSize parse_line(std::string_view text, const std::string& place);

}  // namespace dptrain
