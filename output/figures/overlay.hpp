#pragma once

// Telling apart the cases of an overlay, and the groups of a table's points.

#include "output/figures/figure.hpp"

namespace dptrain {

/// Each has a colour and a pattern of dashes of its own.
inline constexpr std::size_t most_overlays = 7;

/// The series as one of the case at `index` among `count`. Since dashes then name the case, a
/// dashed family becomes a thin one.
Series overlaid(Series series, const std::string& name, std::size_t index, std::size_t count);

/// A warning for each case that is drawn just as an earlier one is, and so hides it.
std::vector<std::string> coinciding_overlays(const Figure& figure);

// These act on the series of the layer "points", which have a point for each row of the column.

/// Gives each value of the column a marker. Many numbers are put in round ranges.
void group_points(Figure& figure, const Column& column);
/// Colours the points by a column of numbers.
void colour_points(Figure& figure, const Column& column);

}  // namespace dptrain
