#pragma once

// What a figure's key says.

#include "output/figures/labels.hpp"

namespace dptrain::layout {

struct KeyEntry {
  std::string text;
  std::optional<LegendMark> mark = {};  ///< Its `centre` is not yet set.
  bool is_italic = false;
  bool starts_line = false;
};

/// An entry for each overlay and each legend, and notes on whatever else is drawn. A family of
/// curves has its levels listed, unless all that are within the limits are among the `placed`
/// labels.
std::vector<KeyEntry> key_of(const Figure& figure, const std::vector<Label>& placed,
                             const Numbering& numbering);

}  // namespace dptrain::layout
