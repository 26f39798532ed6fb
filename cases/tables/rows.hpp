#pragma once

// A file's lines as rows of cells, before anything is known of what they mean.

#include "cases/tables/table.hpp"

namespace dptrain::tables {

inline constexpr std::size_t most_cells = 16384;
/// Of the rows or the lines that are read ahead.
inline constexpr std::size_t most_bytes_ahead = 8'000'000;

using Rows = std::deque<Record>;

/// Gives the next row that is not blank, or returns false.
using RowSource = std::function<bool(Record&)>;

/// Adds to `rows` until they number `count`, or take much memory.
void read_ahead(const RowSource& read, Rows& rows, std::size_t count);

/// As delimiters, these two stand for columns that are aligned by any spaces, or by two or more.
inline constexpr char any_spaces = ' ';
inline constexpr char wide_spaces = '\v';

inline bool is_aligned(char delimiter) {
  return delimiter == any_spaces || delimiter == wide_spaces;
}

class TextRows {
 public:
  TextRows(std::unique_ptr<std::istream> input, const std::string& source);

  /// The first lines as this delimiter would part them, without using them up.
  Rows preview(char delimiter, std::size_t lines);
  /// Aligned cells are matched to the headings on `header_line`.
  void choose(char delimiter, std::size_t header_line);
  bool read(Record& record);

 private:
  using Span = std::pair<std::size_t, std::size_t>;

  bool read_line(std::string& line);
  void split_aligned(const std::string& line, std::vector<std::string>& cells) const;

  std::string source_;
  LineReader reader_;
  std::deque<std::string> held_;  // read ahead
  std::size_t held_bytes_ = 0;
  bool is_previewing_ = false;
  char delimiter_ = ',';
  std::size_t line_ = 0;
  std::vector<Span> columns_;
};

bool read_sheet_row(Worksheet& sheet, Record& record);

/// As in "+ 10.62".
inline bool has_padded_sign(std::string_view cell) {
  return cell.starts_with("+ ") || cell.starts_with("- ");
}
/// Such a cell, with its sign moved up to its figures.
inline std::string without_padding(const std::string& cell) {
  return cell[0] + std::string(trimmed(std::string_view(cell).substr(1)));
}

/// The number in a cell, with either decimal mark, or NaN.
double number_in(std::string_view cell);
/// Whether it is such a number, or one with a padded sign or in per cent.
bool is_numeral(const std::string& cell);
/// Whether it is words, and not blank, a number or a time.
bool is_label(std::string_view cell);
/// A workbook's share as the percentage that it is shown as.
std::string percent_text(std::string_view share);
/// Blank beyond the row's end.
const std::string& cell_at(const Record& row, std::size_t column);
/// How many cells it has without the blank ones at its end.
std::size_t filled_width(const Record& row);

}  // namespace dptrain::tables
