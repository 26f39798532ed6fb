#pragma once

#include <functional>

#include "output/figures/figure.hpp"
#include "output/pages/markup.hpp"

namespace dptrain {

/// Draws a figure into a page, half as wide as that unless it `is_wide`. One that cannot be drawn
/// leaves a warning instead.
void add_picture(Page& page, const std::string& caption, const std::function<Figure()>& make,
                 std::vector<std::string>& warnings, bool is_wide = false);

}  // namespace dptrain
