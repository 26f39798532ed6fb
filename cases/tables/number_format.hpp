#pragma once

// What a spreadsheet's number format says about the number in its cell.

#include <cstdint>
#include <string>
#include <string_view>

namespace dptrain::xlsx {

struct NumberFormat {
  enum class Kind : std::uint8_t { number, percent, date, date_and_clock, clock };

  Kind kind = Kind::number;
  std::string literal = {};  ///< Text that is shown beside a number, such as its unit.

  /// One of those that a workbook names by number alone.
  static NumberFormat built_in(int id);
  /// From a code such as `0.0%` or `dd/mm/yyyy hh:mm`.
  static NumberFormat of_code(std::string_view code);

  [[nodiscard]] bool is_time() const { return kind >= Kind::date; }
  /// A serial number in ISO 8601's form, with all that it holds, even if the format hides some.
  [[nodiscard]] std::string time_text(double serial, bool counts_from_1904) const;
};

}  // namespace dptrain::xlsx
