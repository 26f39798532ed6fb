// Escapes a figure's texts for gnuplot and for SVG.

#include "output/figures/lettering.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "output/display.hpp"

namespace dptrain {
namespace {

constexpr std::string_view placeholder = "DPTRAINTEXT";

/// With `replacement` wherever `part` stood.
std::string with_each(std::string text, std::string_view part, std::string_view replacement) {
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos;
       at += replacement.size())
    text.replace(at, part.size(), replacement);
  return text;
}

/// With only the characters that both XML and Pango allow.
std::string drawable(std::string_view text) {
  // The JSON writer puts U+FFFD for whatever is not UTF-8.
  using Text = nlohmann::json;
  auto result =
      Text::parse(Text(printable(text)).dump(-1, ' ', false, Text::error_handler_t::replace))
          .get<std::string>();
  for (const std::string_view non_character : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"})
    result = with_each(std::move(result), non_character, "\xEF\xBF\xBD");
  return result;
}

std::string as_xml(const std::string& text) {
  const std::string xml =
      with_each(with_each(with_each(text, "&", "&amp;"), "<", "&lt;"), "]]>", "]]&gt;");
  // A viewer would close up a run of spaces.
  return text.find("  ") == std::string::npos
             ? xml
             : fmt::format(R"(<tspan xml:space="preserve">{}</tspan>)", xml);
}

std::string in_octal(std::string_view text) {
  std::string escapes;
  for (const char c : drawable(text))
    escapes += fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  return escapes;
}

}  // namespace

std::string Lettering::withhold(std::string xml) {
  withheld_.push_back(std::move(xml));
  return fmt::format("'{}{}'", placeholder, withheld_.size() - 1);
}

std::string Lettering::constant(std::string_view text) {
  return is_svg_ ? withhold(as_xml(drawable(text))) : fmt::format("\"{}\"", in_octal(text));
}

std::string Lettering::styled(const std::vector<TextRun>& runs, double font) {
  std::string text;
  double height = 0;
  for (const TextRun& run : runs) {
    const double size = run.level == 0 ? font : script_size * font;
    if (is_svg_) {
      const double rise = font * (run.level > 0 ? 0.38 : 0.22) * run.level;
      text +=
          fmt::format(R"(<tspan xml:space="preserve" dy="{:.2f}" font-size="{:.2f}"{}>{}</tspan>)",
                      height - rise, size, run.is_italic ? R"( font-style="italic")" : "",
                      as_xml(drawable(run.text)));
      height = rise;
    } else {
      // In single quotes the escapes last until enhanced mode has looked for its own signs.
      if (run.level != 0) text += run.level > 0 ? '^' : '_';
      text += fmt::format("{{/{}={:.2f} {}}}", run.is_italic ? ":Italic" : "", size,
                          in_octal(run.text));
    }
  }
  return is_svg_ ? withhold(text) : fmt::format("'{}'", text);
}

std::string Lettering::filled(const std::string& picture) const {
  if (!is_svg_) return picture;
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = picture.find(placeholder, done)) != std::string::npos;) {
    const std::size_t digits = at + placeholder.size();
    const std::size_t end = picture.find_first_not_of("0123456789", digits);
    result.append(picture, done, at - done);
    result += withheld_.at(std::stoul(picture.substr(digits, end - digits)));
    done = end;
  }
  return result.append(picture, done);
}

}  // namespace dptrain
