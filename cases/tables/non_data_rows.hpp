#pragma once

// Lines among a table's rows that are no data: the header again, with the settings that came before
// it; a comment; a rule; a total.

#include <set>

#include "cases/tables/rows.hpp"

namespace dptrain::tables {

class NonDataRows {
 public:
  /// The header is among the rows before `end`. `data` is the first row that has readings.
  NonDataRows(std::string source, const Rows& rows, std::size_t end, const Record& data);

  /// A header or a unit that is not the first one's is an `InputError`.
  bool skips(const Record& row, const std::vector<Heading>& headings);

  [[nodiscard]] std::size_t count() const { return count_; }
  /// Empty if nothing was skipped.
  [[nodiscard]] std::string note() const;

 private:
  [[nodiscard]] bool is_non_data(const Record& row, const std::vector<Heading>& headings) const;
  [[nodiscard]] bool is_summary(const Record& row, const std::vector<Heading>& headings) const;
  [[nodiscard]] bool repeats_header(const Record& row, const std::vector<Heading>& headings) const;

  std::string source_;
  std::set<std::vector<std::string>> opening_rows_;
  std::set<std::string> opening_labels_;  // their first cells
  bool is_labelled_ = false;              // the rows of data have names
  std::string first_label_;
  bool is_first_ = true;
  std::size_t count_ = 0;
  std::string first_;
};

}  // namespace dptrain::tables
