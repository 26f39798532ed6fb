// Chooses the units that read well, and formats numbers in them.

#include "output/display.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dptrain {

bool Display::has_shown(Dimension dimension) const {
  return shown && (*shown >> static_cast<int>(dimension) & 1U) != 0;
}

DisplayUnit Display::unit(Dimension dimension) const {
  if (shown) *shown |= std::uint64_t{1} << static_cast<int>(dimension);
  if (chosen.contains(dimension)) return chosen.at(dimension);
  switch (dimension) {
    case Dimension::none:
      return {};
    case Dimension::pressure:
    case Dimension::pressure_difference:
      return {"kPa", 1e3};
    case Dimension::angle:
      return {"deg", degree};
    default:
      return {std::string(base_unit(dimension))};
  }
}

Display Display::for_flow(double mass_flow) const {
  Display display = *this;
  if (mass_flow > 0 && mass_flow < 0.1)
    display.chosen.try_emplace(Dimension::mass_flow, DisplayUnit{"kg/h", 1.0 / 3600});
  return display;
}

std::string Display::number(double si, Dimension dimension, int digits) const {
  const double value = unit(dimension)(si);
  if (std::isnan(value)) return "–";
  if (std::isinf(value)) return "∞";
  return abs(value) >= power(10, digits) - 0.5 && abs(value) < 1e7
             ? fmt::format("{:.0f}", value)
             : fmt::format("{:.{}g}", value + 0.0, digits);
}

std::string Display::show(double si, Dimension dimension, int digits) const {
  const std::string symbol = unit(dimension).symbol;
  return number(si, dimension, digits) + (symbol.empty() || std::isnan(si) ? "" : " " + symbol);
}

std::string Display::show_range(Interval si, Dimension dimension, int digits) const {
  return number(si.low, dimension, digits) + " to " + show(si.high, dimension, digits);
}

std::string Display::heading(std::string_view name, Dimension dimension) const {
  const std::string symbol = unit(dimension).symbol;
  return symbol.empty() ? std::string(name) : fmt::format("{} [{}]", name, symbol);
}

std::string percent(double share, int digits) {
  return Display().number(100 * share, Dimension::none, digits) + (std::isnan(share) ? "" : " %");
}

std::string in_words(std::string_view name) {
  std::string words(name);
  if (words.find('.') == std::string::npos) std::ranges::replace(words, '_', ' ');
  return words;
}

std::size_t text_length(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7F; }, ' ');
  return result;
}

}  // namespace dptrain
