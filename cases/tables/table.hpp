#pragma once  // Released: add to it, but remove and reshape nothing.

// Tables as people and instruments save them, read one row at a time.

#include <deque>
#include <functional>

#include "cases/tables/xlsx.hpp"
#include "cases/text.hpp"

namespace dptrain {

/// A unit that stands near a heading, and is that column's if it is of the right kind.
struct UnitHint {
  std::string unit;
  std::size_t line = 0;
  bool is_guess = false;  ///< It may as well belong to something else.
};

struct Heading {
  std::string text;  ///< As written.
  std::string name;  ///< Without the unit.
  std::string unit;  ///< From brackets after the name, or from the row below.
  bool wanted = false;
  std::vector<UnitHint> hints = {};  ///< The likeliest first.
};

/// Splits "dp1 [kPa]" or "dp1 (kPa)".
Heading parse_heading(std::string_view text);

struct Record {
  std::size_t line = 0;
  std::vector<std::string> cells;
  std::vector<CellFormat> formats = {};  ///< Only while a workbook's row is being read.
};

class Table {
 public:
  using Wanted = std::function<bool(const Heading&)>;

  /// Reads a CSV or xlsx file, or standard input for "-". The header is the line with the most
  /// `wanted` headings over numbers, and without a `worksheet` the sheet is the first with such a
  /// line. `decimal_mark` is '.', ',' or 0 to work it out.
  Table(const std::string& path, const Wanted& wanted, char decimal_mark = 0,
        const std::string& worksheet = {});
  Table(std::unique_ptr<std::istream> input, std::string source, const Wanted& wanted,
        char decimal_mark = 0);
  Table(Table&& other) noexcept;
  Table& operator=(Table&& other) noexcept;
  ~Table();

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] const std::vector<Heading>& headings() const { return headings_; }
  /// Empty unless it is a workbook.
  [[nodiscard]] const std::string& sheet() const { return sheet_; }
  [[nodiscard]] std::size_t header_line() const { return header_line_; }
  /// Whether the file has a line for each tag and time, which have been gathered into rows.
  [[nodiscard]] bool is_tag_list() const { return is_tag_list_; }
  /// The first rows, until they are read.
  [[nodiscard]] const std::deque<Record>& sample() const { return sample_; }
  /// Doubts about the layout, and what has been skipped so far.
  [[nodiscard]] std::vector<std::string> notes() const;
  /// How many lines among the rows were headers, rules or totals.
  [[nodiscard]] std::size_t lines_skipped() const;

  /// Gives a column the unit of one of its hints.
  void set_unit(std::size_t column, const UnitHint& hint);

  /// The next row of data. It may have more cells than there are headings, but not fewer.
  bool next(Record& record);
  /// The number in a cell, or NaN. "30%" is 0.3.
  [[nodiscard]] double number(const std::string& cell) const;

  /// Called before the first row, it keeps the rows that are read in a temporary file, so that
  /// `rewind` can go back to the first. That works on standard input too.
  void keep_rows();
  void rewind();

 private:
  struct Parts;

  void open_text(std::unique_ptr<std::istream> input, const Wanted& wanted);
  void open_sheet(const std::string& name, const Wanted& wanted);
  void start(const Wanted& wanted);
  bool read(Record& record);
  void show_numbers(Record& record) const;
  void check_sample();
  void choose_decimal_mark();

  std::string source_;
  std::unique_ptr<Parts> parts_;
  std::deque<Record> sample_;  // read ahead
  std::vector<Heading> headings_;
  std::string sheet_;
  std::size_t header_line_ = 0;
  bool is_tag_list_ = false;
  std::vector<std::string> notes_;
  char delimiter_ = ',';
  char decimal_mark_;
};

}  // namespace dptrain
