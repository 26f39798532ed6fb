#pragma once

// The texts of a figure, kept out of gnuplot's syntax. No character of one is written to the
// script. For PNG and PDF each byte goes as an octal escape, which gnuplot decodes only after it
// has looked for macros, backquotes and the ends of strings. gnuplot's SVG driver would still take
// part of a text for markup, so it gets a numbered placeholder, and the text goes into the finished
// picture.

#include <string>
#include <string_view>
#include <vector>

#include "output/figures/formula.hpp"

namespace dptrain {

class Lettering {
 public:
  explicit Lettering(bool is_svg) : is_svg_(is_svg) {}

  /// The string constant that stands for `text` in the script.
  std::string constant(std::string_view text);
  /// The same for a text in several styles, which is for gnuplot's enhanced mode unless in SVG.
  std::string styled(const std::vector<TextRun>& runs, double font);

  /// What gnuplot drew, with the texts in place of any placeholders.
  [[nodiscard]] std::string filled(const std::string& picture) const;

 private:
  std::string withhold(std::string xml);

  bool is_svg_;
  std::vector<std::string> withheld_;  // as XML
};

}  // namespace dptrain
