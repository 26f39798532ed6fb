#pragma once  // Released: add to it, but remove and reshape nothing.

// A report, described once and written for a terminal, as Markdown or as HTML.

#include <string>
#include <variant>
#include <vector>

#include "base/frame.hpp"
#include "output/display.hpp"

namespace dptrain {

struct Title {
  std::string text;
  int level = 2;
};

enum class Tone : std::uint8_t { plain, good, bad };

struct Paragraph {
  std::string text;
  Tone tone = Tone::plain;
};

/// The first row is the header. A column that holds only numbers is set to the right.
struct TextTable {
  std::vector<std::vector<std::string>> rows;
};

struct Picture {
  std::string svg;
  std::string caption;
  bool is_inline = false;  ///< Part of the page, and as wide: it can then answer the pointer.
  bool is_wide = false;    ///< As wide as the page, though it is not inline.
};

using Page = std::vector<std::variant<Title, Paragraph, TextTable, Picture>>;

void append(Page& page, const Page& more);

TextTable table_of(const Frame& frame, const Display& display);

/// Text that stays text in HTML and SVG.
std::string escaped(std::string_view text);

/// Pictures appear in HTML only.
std::string to_terminal(const Page& page, bool colour);
std::string to_markdown(const Page& page);
/// One self-contained file, named after the page's first title.
std::string to_html(const Page& page);

}  // namespace dptrain
