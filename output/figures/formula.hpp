#pragma once

// Axis labels with symbols, in the part of TeX that such labels need. Outside dollars a label is
// plain text. Between them letters are italic, and these have a meaning: _ and ^, braces, \mathrm,
// and the names of Greek letters and a few signs. Matplotlib reads the same labels.

#include <string>
#include <string_view>
#include <vector>

namespace dptrain {

/// A stretch of a label in one style.
struct TextRun {
  std::string text;
  int level = 0;  ///< -1 for a subscript, and 1 for a superscript.
  bool is_italic = false;
};

/// Against the text that they are set beside.
inline constexpr double script_size = 0.75;

/// A formula that cannot be read is an `InputError` at `place`.
std::vector<TextRun> parse_formula(std::string_view label, const std::string& place = {});

}  // namespace dptrain
