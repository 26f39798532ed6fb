#pragma once

// One layout, made of the standard parts that suit a duty best.

#include "jobs/layouts.hpp"
#include "solver/design/remedies.hpp"

namespace dptrain {

struct SizedLayout {
  LineSize line;
  Json json;  ///< The case, with its parts and transmitters, and still with the lists.
  Case meter;
  std::size_t designs_tried = 0;
};

/// In the duty's line, or else in the best of the six narrowest usual ones that will do. There
/// is none if no parts keep within the limits.
std::optional<SizedLayout> size_layout(const Layout& layout, const DesignBasis& basis,
                                       const Execution& execution);

/// The layout for another duty as a change to a meter, if it can be made.
void add_other_meter(const Layout& layout, const DesignBasis& basis, const std::string& words,
                     const Execution& execution, std::vector<Remedy>& remedies);

}  // namespace dptrain
