#pragma once

// The few shapes of a sheet's own pictures. Their look is in the page's style, by class.

#include <fmt/format.h>

#include "output/pages/markup.hpp"

namespace dptrain::svg {

inline constexpr double width = 900;

/// `style` is a list of classes. The text is centred on `x`, unless one of them says otherwise.
inline std::string text(double x, double y, std::string_view words, std::string_view style = "") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" class="{}">{}</text>)", x, y, style,
                     escaped(words));
}

inline std::string path(std::string_view steps, std::string_view style) {
  return fmt::format(R"(<path d="{}" class="{}"/>)", steps, style);
}

inline std::string line(double x1, double y1, double x2, double y2, std::string_view style) {
  return path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", x1, y1, x2, y2), style);
}

inline std::string box(double x, double y, double across, double down, std::string_view style,
                       double corner = 0) {
  return fmt::format(
      R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="{:.1f}" class="{}"/>)", x,
      y, across, down, corner, style);
}

inline std::string picture(double height, std::string_view title, std::string_view shapes) {
  return fmt::format("<svg viewBox=\"0 0 {:g} {:.0f}\" role=\"img\" aria-label=\"{}\">\n{}</svg>",
                     width, height, escaped(title), shapes);
}

}  // namespace dptrain::svg
