#pragma once

// A figure's panels with their axes fitted to the data and to the labels around it.

#include <functional>

#include "output/figures/labels.hpp"

namespace dptrain::layout {

struct FittedPlots {
  std::vector<Plot> plots;
  std::vector<Label> labels = {};
  Numbering numbering = {};
};

/// There is a box for each panel. `set_sides` may move the boxes' sides to suit the ticks, and is
/// called whenever those have changed.
FittedPlots fit_plots(const Figure& figure, const std::vector<Box>& boxes, double font,
                      const std::function<void(std::vector<Plot>&)>& set_sides = {});

}  // namespace dptrain::layout
