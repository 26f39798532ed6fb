#pragma once

// Greedy placement of labels, so that they cover nothing.
//
// All that a panel draws is marked on a fine grid. Each label then tries places around its anchor,
// from near to far, and takes the best that is clear of the grid, the frame and the other labels.
// One that stands off, or that could be taken for a neighbour's, gets a line to its anchor. The
// labels of a family of curves are tried from each end of the curves and in each order, and the
// best set is kept. A label with no place is left to the key.

#include "output/figures/layout.hpp"

namespace dptrain::layout {

/// Named things that carry a number, their place in this list from 1, because their names are in
/// the key.
using Numbering = std::vector<const Series*>;

/// Labels keep this far inside a frame, which clears its ticks.
inline constexpr double frame_clearance = 3.2;

/// `room` may be larger than the plot, to learn how much wider its axes should be.
std::vector<Label> labels_for(const Plot& plot, const Box& room, double font,
                              const Numbering& numbering = {});

Box box_of(const Text& text, double font);

}  // namespace dptrain::layout
