#pragma once

// Tables as people save them, read one row at a time.

#include <deque>
#include <functional>

#include "cases/tables/xlsx.hpp"
#include "cases/text.hpp"

namespace dptrain {

struct Heading {
  std::string text;  ///< As written.
  std::string name;  ///< Without the unit.
  std::string unit;  ///< From brackets after the name, or from the row below.
  bool wanted = false;
};

/// Splits "dp1 [kPa]" or "dp1 (kPa)".
Heading parse_heading(std::string_view text);

struct Record {
  std::size_t line = 0;
  std::vector<std::string> cells;
};

class Table {
 public:
  using Wanted = std::function<bool(const Heading&)>;

  /// Reads a CSV or xlsx file, or standard input for "-". The header is the line, among the first
  /// 200, with the most `wanted` headings. `decimal_mark` is '.', ',' or 0 to work it out.
  Table(const std::string& path, const Wanted& wanted, char decimal_mark = 0);
  Table(std::unique_ptr<std::istream> input, std::string source, const Wanted& wanted,
        char decimal_mark = 0);

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] const std::vector<Heading>& headings() const { return headings_; }

  /// The next row that is not blank. It may have more cells than there are headings, but not fewer.
  bool next(Record& record);
  /// The number in a cell, or NaN.
  [[nodiscard]] double number(const std::string& cell) const;

 private:
  void start(const Wanted& wanted);
  void find_text_header(const Wanted& wanted);
  void find_sheet_header(const Wanted& wanted);
  bool read(Record& record);
  bool read_line(std::string& line);
  void take_unit_row();
  void check_sample();
  void choose_decimal_mark();

  std::string source_;
  std::unique_ptr<LineReader> text_;
  std::unique_ptr<Worksheet> sheet_;
  std::deque<std::string> lines_;  // read ahead
  std::deque<Record> sample_;      // likewise
  std::vector<Heading> headings_;
  char delimiter_ = ',';
  char decimal_mark_;
};

}  // namespace dptrain
