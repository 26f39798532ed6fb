#pragma once

#include "solver/flow/passage.hpp"

namespace dptrain {

/// The station at the end of a duct under the `recommended` thermal model, by a few Runge–Kutta
/// steps. Absent if the flow comes near a limit, or a closure has kinks: CVODE must then march it.
std::optional<Station<double>> cross_mild_duct(const Passage<double>& passage,
                                               const Shape<double>& whole,
                                               const Station<double>& inlet);

}  // namespace dptrain
