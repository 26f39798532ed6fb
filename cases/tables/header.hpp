#pragma once

// Which of a file's first rows is the header, and what the rows around it say of the units.

#include <array>

#include "cases/tables/rows.hpp"

namespace dptrain::tables {

struct Header {
  /// Compared in this order. With no wanted heading, more headings of any sort are better.
  struct Merit {
    bool has_data = false;  ///< Numbers stand under it before another header does.
    std::size_t wanted = 0;
    bool is_plain = false;  ///< Its first row of numbers has no label, as a setting would.
    std::size_t width = 0;

    auto operator<=>(const Merit&) const = default;
  };

  std::size_t row = 0;
  std::vector<Heading> headings = {};
  Merit merit = {};
  std::size_t first_data = 0;
};

std::vector<Heading> headings_of(const Record& row, const Table::Wanted& wanted);

/// Whether a unit is absent, or is that of a pure number.
inline bool says_nothing(const std::string& unit) {
  return unit.empty() || unit == "1" || unit == "-";
}

/// Whether a wanted column holds a number.
bool has_reading(const Record& row, const std::vector<Heading>& headings);
/// Whether it is a line of dashes or the like.
bool is_rule(const Record& row);

/// With `is_ragged`, a row's cells may not yet stand under their headings.
Header find_header(const Rows& rows, const Table::Wanted& wanted, bool is_ragged = false);

/// Gives the headings the units of the row below, and hints from the rows above. Returns the first
/// row that is no part of the header.
std::size_t read_units(const Rows& rows, Header& header, const std::string& source);

}  // namespace dptrain::tables
