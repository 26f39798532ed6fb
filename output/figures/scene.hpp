#pragma once

// A figure for another program to draw, which is how Python hands one to Matplotlib.

#include "output/figures/layout.hpp"

namespace dptrain {

/// As JSON: the title, the key and the panels, in the units shown and with every pen chosen. The
/// axes are fitted, and the labels placed, for panels of these sizes in points. NaN becomes null.
std::string scene_text(const Figure& figure, const std::vector<layout::Point>& sizes, double font);

/// The whole figure as bytes, for this version of the program alone to read back.
std::string packed(const Figure& figure);
Figure unpacked_figure(const std::string& bytes);

}  // namespace dptrain
