// How much room a text takes.

#include <array>

#include "output/figures/formula.hpp"
#include "output/figures/labels.hpp"

namespace dptrain::layout {

double text_width(std::string_view text) {
  // From the space to the tilde, in hundredths of the font size.
  constexpr std::array<std::uint8_t, 95> advances{
      32, 41, 46, 84, 64, 96, 78, 28, 40, 40, 50, 84, 32, 37,  32, 34, 64, 64, 64,
      64, 64, 64, 64, 64, 64, 64, 34, 34, 84, 84, 84, 54, 100, 69, 69, 70, 78, 64,
      58, 78, 76, 30, 30, 66, 56, 87, 75, 79, 61, 79, 70, 64,  62, 74, 69, 99, 69,
      62, 69, 40, 34, 40, 84, 50, 50, 62, 64, 55, 64, 62, 36,  64, 64, 28, 28, 58,
      28, 98, 64, 62, 64, 64, 42, 53, 40, 64, 60, 82, 60, 60,  53, 64, 34, 64, 84};
  double width = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte <= '~') {
      width += 0.01 * advances.at(byte < ' ' ? 0 : byte - ' ');
    } else if (text.substr(i).starts_with("\xE2\x82")) {
      width += 0.45;  // a subscript
    } else if (byte >= 0xC0) {
      width += byte >= 0xE0 ? 1 : 0.8;
    }
  }
  return width;
}

Box box_of(const Text& text, double font) {
  double width = text.is_formula ? 0 : text_width(text.text);
  if (text.is_formula) {
    for (const TextRun& run : parse_formula(text.text))
      width += text_width(run.text) * (run.level == 0 ? 1 : script_size);
  }
  Point half{0.5 * font * text.size * (width + 0.15), 0.55 * font * text.size};
  if (text.upright) std::swap(half.x, half.y);
  return {{text.centre.x - half.x, text.centre.x + half.x},
          {text.centre.y - half.y, text.centre.y + half.y}};
}

Box Sheet::box_of(const Text& text) const { return layout::box_of(text, font); }

}  // namespace dptrain::layout
