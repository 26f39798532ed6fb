#pragma once

#include "solver/design/response.hpp"

namespace dptrain {

/// If two differentials fold within the envelope, marks each point whose readings also lie in a
/// triangle of the grid that it is no corner of. A second flow that fits only within the sensors'
/// error is not seen.
void mark_folds(Response& response);

}  // namespace dptrain
