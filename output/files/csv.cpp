// Writes a `Frame` as CSV.

#include "output/files/csv.hpp"

#include <array>
#include <charconv>

namespace dptrain {
namespace {

bool is_formula(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  if (text.empty() || std::string_view("=+-@\t\r").find(text.front()) == std::string_view::npos)
    return false;
  double number = 0;
  const auto [end, error] = std::from_chars(text.data() + 1, text.data() + text.size(), number);
  return !((text.front() == '-' || text.front() == '+') && error == std::errc() &&
           end == text.data() + text.size() && std::isfinite(number));
}

void append_text(std::string& line, std::string_view text) {
  const bool quoted = text.find_first_of(",;\t\"\n\r") != std::string_view::npos;
  if (quoted) line += '"';
  if (is_formula(text)) line += '\'';
  if (!quoted) {
    line += text;
    return;
  }
  for (std::size_t i = 0; i < text.size(); ++i) {
    line.append(text[i] == '"' ? 2 : 1, text[i]);
    // A spreadsheet set to split at semicolons may start a cell here.
    if ((text[i] == ';' || text[i] == '\t') && is_formula(text.substr(i + 1))) line += '\'';
  }
  line += '"';
}

void append_number(std::string& line, double number) {
  if (std::isnan(number)) {
    line += "nan";
    return;
  }
  std::array<char, 32> digits{};
  line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

}  // namespace

std::string csv_header(const Frame& frame, const Display& display) {
  std::string line;
  for (const Column& column : frame) {
    append_text(line, display.chosen.contains(column.dimension)
                          ? display.heading(column.name, column.dimension)
                          : column.name);
    line += &column == &frame.back() ? '\n' : ',';
  }
  return line;
}

std::string csv_rows(const Frame& frame, const Display& display) {
  std::vector<DisplayUnit> units;
  for (const Column& column : frame)
    units.push_back(display.chosen.contains(column.dimension) ? display.unit(column.dimension)
                                                              : DisplayUnit{});
  std::string text;
  text.reserve(row_count(frame) * frame.size() * 16);
  for (std::size_t row = 0; row < row_count(frame); ++row) {
    for (std::size_t k = 0; k < frame.size(); ++k) {
      if (frame[k].is_text) {
        append_text(text, frame[k].texts[row]);
      } else {
        append_number(text, units[k](frame[k].numbers[row]));
      }
      text += k + 1 == frame.size() ? '\n' : ',';
    }
  }
  return text;
}

}  // namespace dptrain
