#pragma once

// The best meter that can be made from lists of parts.
//
// A few marches at the envelope's highest flows drop the combinations that break the limits on
// loss, choking and length. Of a long list, those that use most of the loss go on: only layouts
// with a valve have so many, and they learn the gas fraction from what it loses. Each then gets its
// transmitters and a rough forecast, and in each further round the best get a finer one. Steps
// between standard ranges make the merit jagged, so a local search would not do.

#include "solver/design/transmitters.hpp"

namespace dptrain {

struct ChosenParts {
  std::size_t option = 0;      ///< Which of the cases it comes from.
  std::vector<double> values;  ///< Of that case's `sizing.vary`.
  Case meter;                  ///< With those, and its transmitters.
  Merit merit;
  std::size_t designs_tried = 0;
};

/// The combinations of a case's `sizing.vary` that keep within those limits, by falling loss.
std::vector<std::vector<double>> allowed_parts(const Case& c, Engine engine);

/// The best, or nothing if every design breaks a limit. Of several cases, only the one with the
/// best sample is searched in full.
std::optional<ChosenParts> choose_parts(const std::vector<Case>& options,
                                        const Execution& execution);

}  // namespace dptrain
