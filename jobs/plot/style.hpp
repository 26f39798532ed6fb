#pragma once

// The user's choices of a figure's panels, layers and axes.

#include "jobs/jobs.hpp"

namespace dptrain {

/// What `FigureStyle::hide` takes, besides the names of panels.
inline constexpr std::array<std::string_view, 13> layer_names{
    "gas",  "flow",     "limit", "fold",      "ellipses", "points", "bars",
    "taps", "elements", "band",  "reference", "labels",   "key"};

/// A choice that this figure cannot follow is an `InputError`, and one with nothing to act on adds
/// to its warnings.
void apply_style(Figure& figure, const FigureStyle& style);

/// In SI. A bare number is in the unit that `display` shows.
double value_on_axis(const std::string& text, const FigureAxis& axis, const Display& display,
                     const char* flag);
/// Of a list with commas, in rising order and each once.
std::vector<double> levels_on_axis(const std::string& list, const FigureAxis& axis,
                                   const Display& display, const char* flag);

}  // namespace dptrain
