#pragma once  // Released: add to it, but remove and reshape nothing.

// A table's columns, matched to the sensors and parameters of a case.

#include <optional>

#include "base/frame.hpp"
#include "cases/tables/expression.hpp"
#include "cases/tables/missing.hpp"
#include "cases/tables/table.hpp"
#include "cases/tables/time_column.hpp"
#include "cases/units.hpp"
#include "solver/case/case.hpp"

namespace dptrain {

struct TableOptions {
  /// Each reads "NAME=HEADER [UNIT]". The unit is optional, and the header may be an `Expression`.
  std::vector<std::string> columns = {};
  std::string where = {};  ///< An `Expression` that picks the rows.
  char decimal_mark = 0;
  std::string worksheet = {};        ///< By default, the first that is shown and has readings.
  std::string time_format = {};      ///< One of `time_formats`, if the table leaves it in doubt.
  std::vector<double> missing = {};  ///< Numbers that stand for no reading, besides the usual ones.
};

/// The name and the header of one of `TableOptions::columns`.
std::pair<std::string, std::string> split_mapping(const std::string& mapping);

/// What a column of this name holds, if it means anything to the case: a sensor's reading, its
/// standard deviation within a window (`NAME_std`), or a parameter.
std::optional<Key> column_key(const Case& c, std::string_view name);

/// For a column that has no `column_key`: which parameter its name is nearly, or nothing. A name
/// that starts as one of the inlet's, the outlet's or an element's is an `InputError` at `place`.
std::string misspelling(const Case& c, const std::string& name, const std::string& place);

/// A run of rows.
struct Block {
  Frame numbers;                   ///< The columns that mean something, in SI; NaN for a bad cell.
  Frame cells;                     ///< Every column, as text.
  std::vector<std::size_t> lines;  ///< Where each row is in the file.
  std::vector<double> times = {};  ///< After `Readings::read_times`; NaN for a bad cell.
};

class Readings {
 public:
  /// `extras` are further columns to read as numbers, if they are there.
  Readings(const Case& c, const std::string& path, const TableOptions& options, Keys extras = {});

  [[nodiscard]] const Table& table() const { return table_; }
  /// The names of the columns of `Block::numbers`.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Doubts about the columns, such as a unit in `TableOptions` that is not the heading's.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// Those, and what has been skipped or left out so far.
  [[nodiscard]] std::vector<std::string> notes() const;
  /// For each of `names`, the cells so far that held no reading.
  [[nodiscard]] const std::vector<LeftOut>& left_out() const { return left_out_; }
  /// For each of `names`, the unit that the table or the user gave it; empty if neither did.
  [[nodiscard]] std::vector<std::string> units() const;

  /// Looks for the times, before any row is read, so that each block has them. Returns why they
  /// cannot be read, if the table has some. Dates that could have the day or the month first are
  /// read as far as it takes to tell.
  std::string read_times();
  /// Null if there are none.
  TimeColumn* time_column() { return time_ ? &*time_ : nullptr; }
  [[nodiscard]] const TimeColumn* time_column() const { return time_ ? &*time_ : nullptr; }

  /// As those of `Table`.
  void keep_rows() { table_.keep_rows(); }
  void rewind();

  /// At most `rows` more rows; none at the end.
  Block read(std::size_t rows);
  Block read_all();

 private:
  struct Source {
    std::string name;
    Key key;
    Unit unit;
    std::size_t column = 0;
    std::optional<Expression> expression = {};
    bool states_unit = false;
  };

  void add_mapped(const Case& c, const std::string& mapping);
  void add(Source source);
  const Heading& with_unit(std::size_t column, Dimension dimension);
  void add_numbers(Record& record, Block& block);
  [[nodiscard]] std::optional<Key> key_of(const Case& c, std::string_view name) const;
  [[nodiscard]] double value(const Source& source, const Expression::Row& row) const;
  void check_units(const Frame& numbers) const;

  Keys extras_;
  Table table_;
  std::vector<Source> sources_;
  std::optional<Expression> where_;
  std::vector<std::pair<std::size_t, Sentinels>> sentinels_;  // by column
  std::vector<LeftOut> left_out_;
  std::string time_mapping_;
  std::string time_format_;
  std::optional<TimeColumn> time_;
  bool checked_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace dptrain
