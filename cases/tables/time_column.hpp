#pragma once  // Released: add to it, but remove and reshape nothing.

// Where a table has its times.

#include "cases/tables/clock.hpp"
#include "cases/tables/expression.hpp"
#include "cases/tables/table.hpp"

namespace dptrain {

class TimeColumn {
 public:
  /// Looks for dates, clocks, and numbers under a name such as "time", in a table's first rows.
  /// A `mapping` names a header, two as "Date + Time", or gives arithmetic on columns. `format` is
  /// empty or one of `time_formats`.
  static std::optional<TimeColumn> find(const std::vector<Heading>& headings,
                                        const std::deque<Record>& sample,
                                        const std::string& mapping, const std::string& format);

  /// The heading or headings, in quotes.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<std::size_t>& columns() const { return columns_; }
  /// Why it cannot be used, once the clock has considered all that it needs; or nothing.
  [[nodiscard]] std::string problem() const;
  /// What was taken for granted, if anything.
  [[nodiscard]] std::string guess() const;
  LogClock& clock() { return clock_; }
  [[nodiscard]] const LogClock& clock() const { return clock_; }
  /// What the clock is to read in this row.
  [[nodiscard]] std::string text_in(const Record& row) const;

 private:
  TimeColumn(const std::vector<Heading>& headings, const std::deque<Record>& sample,
             std::vector<std::size_t> columns, std::optional<Expression> expression,
             const LogClock::Clues& clues);
  static TimeColumn at(const std::vector<Heading>& headings, const std::deque<Record>& sample,
                       std::vector<std::size_t> columns, LogClock::Clues clues);
  /// From the first time in the sample to the last.
  [[nodiscard]] double span_in(const std::deque<Record>& sample) const;
  [[nodiscard]] std::vector<std::string> texts_in(const std::deque<Record>& sample) const;

  std::vector<std::size_t> columns_;  // a date's and a clock's, or one
  std::optional<Expression> expression_;
  std::size_t width_;
  std::string name_;
  std::string example_;
  std::string problem_;
  std::string guess_;
  LogClock clock_;
};

}  // namespace dptrain
