// The numbers of the formats, and the letters of their codes, are those of ECMA-376, part 1, 18.8.

#include "cases/tables/number_format.hpp"

#include "base/error.hpp"
#include "cases/tables/stamps.hpp"
#include "cases/text.hpp"

namespace dptrain::xlsx {
namespace {

/// Under a format without a date, a smaller serial number is a time that has elapsed.
constexpr double least_hidden_date = 3000;

}  // namespace

NumberFormat NumberFormat::built_in(int id) {
  const auto in = [id](int first, int last) { return id >= first && id <= last; };
  if (in(9, 10)) return {Kind::percent};
  if (id == 22) return {Kind::date_and_clock};
  if (in(18, 21) || in(32, 33) || in(45, 47)) return {Kind::clock};
  if (in(14, 17) || in(27, 36) || in(50, 58)) return {Kind::date};
  return {};
}

NumberFormat NumberFormat::of_code(std::string_view code) {
  std::string symbols;
  std::string literal;
  // The sections after the first are for negative numbers, zero and text.
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const char c = code[i];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', i + 1), code.size());
      const std::string_view inside = code.substr(i + 1, end - i - 1);
      if (c == '"') literal += inside;
      if (c == '[' && inside.find_first_not_of("hHmMsS") == std::string_view::npos) symbols += 'h';
      i = end;
    } else if (c == '\\') {
      literal += code.substr(++i, 1);
    } else if (c == '_' || c == '*') {
      ++i;  // padding
    } else {
      symbols += c;
    }
  }
  symbols = folded(symbols);
  const auto has = [&](const char* letters) {
    return symbols.find_first_of(letters) != std::string::npos;
  };
  if (has("%")) return {Kind::percent};
  // After a last comma, the number is shown in thousands, and the literal is the unit of that.
  if (symbols.substr(0, symbols.find_last_not_of('_') + 1).ends_with(',')) literal.clear();
  if (has("#?") || symbols.starts_with('0') || symbols.starts_with("general") || !has("ydmhs"))
    return {Kind::number, std::string(trimmed(literal))};
  if (!has("hs")) return {Kind::date};
  return {has("yd") ? Kind::date_and_clock : Kind::clock};
}

std::string NumberFormat::time_text(double serial, bool counts_from_1904) const {
  if (serial < (kind == Kind::clock ? least_hidden_date : 1))
    return clock_text(std::round(1e3 * seconds_in_day * serial) / 1e3);
  const double time = excel_time(serial, counts_from_1904);
  if (date_text(time).empty()) return {};
  return kind == Kind::date && time_of_day(time) == 0 ? date_text(time)
                                                      : TimeStyle{TimeStyle::Kind::date}.text(time);
}

}  // namespace dptrain::xlsx
