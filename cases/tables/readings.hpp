#pragma once

// A table's columns, matched to the sensors and parameters of a case.

#include <optional>

#include "base/frame.hpp"
#include "cases/tables/expression.hpp"
#include "cases/tables/table.hpp"
#include "cases/units.hpp"
#include "solver/case/case.hpp"

namespace dptrain {

struct TableOptions {
  /// Each reads "NAME=HEADER [UNIT]". The unit is optional, and the header may be an `Expression`.
  std::vector<std::string> columns = {};
  std::string where = {};  ///< An `Expression` that picks the rows.
  char decimal_mark = 0;
};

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
  };

  void add_mapped(const Case& c, const std::string& mapping);
  void add(Source source);
  [[nodiscard]] std::optional<Key> key_of(const Case& c, std::string_view name) const;
  [[nodiscard]] double value(const Source& source, const Expression::Row& row) const;
  void check_units(const Frame& numbers) const;

  Keys extras_;
  Table table_;
  std::vector<Source> sources_;
  std::optional<Expression> where_;
  bool checked_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace dptrain
