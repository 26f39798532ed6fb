#include "output/figures/pens.hpp"

#include <fmt/format.h>

#include <array>

namespace dptrain::layout {
namespace {

constexpr std::array<unsigned, 8> ink_colours{0x0072B2, 0xD55E00, 0x009E73, 0xB0558A,
                                              0xC98A00, 0x3A9AD0, 0x000000, 0x8C8C8C};
constexpr unsigned white = 0xFFFFFF;
constexpr unsigned neutral_fill = 0xDCE6EE;
/// Dark enough to show in grey print, and light enough for curves to show on it.
constexpr double tint_of_area = 0.5;

std::string mixed(double share, unsigned from, unsigned to) {
  std::string text = "#";
  for (const unsigned shift : {16U, 8U, 0U})
    text +=
        fmt::format("{:02X}", std::lround(blend(share, static_cast<double>(from >> shift & 255U),
                                                static_cast<double>(to >> shift & 255U))));
  return text;
}

std::vector<double> dashes_of(std::size_t variant) {
  const std::array<std::vector<double>, 7> patterns{
      {{}, {4, 2}, {1, 1.6}, {6, 1.6, 1, 1.6}, {9, 2.5}, {5, 1.5, 1, 1.5, 1, 1.5}, {2.2, 3.2}}};
  return patterns.at((variant - 1) % patterns.size());
}

}  // namespace

std::string colour_of(Ink ink) {
  return fmt::format("#{:06X}", ink_colours.at(static_cast<std::size_t>(ink)));
}

Pen pen_of(Stroke stroke, Ink ink, std::size_t variant) {
  // Of each `Stroke`.
  constexpr std::array widths{0.9, 0.9, 1.4, 1.6, 0.7, 0.0, 0.45, 0.7};
  const auto number = static_cast<std::size_t>(ink);
  if (stroke == Stroke::area)
    return {ink == Ink::black ? mixed(1, white, neutral_fill)
                              : mixed(tint_of_area, white, ink_colours.at(number))};
  Pen pen{colour_of(ink), widths.at(static_cast<std::size_t>(stroke))};
  if (stroke == Stroke::points) {
    constexpr std::size_t shapes = 6;
    const std::size_t shape = variant > 0 ? variant - 1 : number;
    return {
        pen.colour, pen.width, {}, static_cast<Marker>(shape % shapes), shape / shapes % 2 == 1};
  }
  if (variant > 0) pen.dashes = dashes_of(variant);
  if (stroke == Stroke::dashed) pen.dashes = dashes_of(2);
  if (stroke == Stroke::dotted) pen.dashes = {1.2, 2};
  return pen;
}

Pen fine_pen(Ink ink) { return {colour_of(ink), 0.45}; }

std::string colour_at(double share) {
  // Smith and van der Walt's viridis.
  constexpr std::array<unsigned, 9> stops{0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                          0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};
  const double along = between(share, 0, 0.9999) * (stops.size() - 1);
  const auto before = static_cast<std::size_t>(along);
  return mixed(along - std::floor(along), stops.at(before), stops.at(before + 1));
}

}  // namespace dptrain::layout
