#pragma once

// What a log held and what passed in it, for people and as JSON.

#include <nlohmann/json.hpp>

#include "base/times.hpp"
#include "output/pages/markup.hpp"
#include "solver/log/timeline.hpp"
#include "solver/log/totals.hpp"
#include "solver/log/zeros.hpp"

namespace dptrain {

/// How a table was read.
struct TableAccount {
  struct Used {
    std::string name;
    std::string unit;  ///< Empty if none was given.
    std::size_t left_out = 0;
  };

  std::string source;
  std::string sheet;
  std::size_t header_line = 0;
  bool is_tag_list = false;
  std::size_t rows = 0;
  std::size_t lines_skipped = 0;
  std::vector<Used> columns = {};
  std::string time_name = {};  ///< Empty if there are no times.
  TimeStyle style = {};
  TimeSummary time = {};
};

/// "from 10:00:00 to 10:04:00"
std::string span_text(const TableAccount& account);
/// All of it, in one line.
std::string account_text(const TableAccount& account);

struct LogResults {
  const Case* meter;
  TableAccount account;
  InvertSummary summary;
  Totals totals;
  std::vector<Zeros::Drift> drifts;

  /// The time that the rows stand for, and that is not in the totals.
  [[nodiscard]] double unanswered_seconds() const;
  /// That, and the gaps.
  [[nodiscard]] double missing_seconds() const {
    return unanswered_seconds() + account.time.gap_seconds;
  }
};

std::size_t answered_rows(const InvertSummary& summary);

/// The counts in the order of `row_status_names`.
std::array<std::size_t, row_status_names.size()> status_counts(const InvertSummary& summary);

/// Nothing, if the log covers no time.
Page totals_page(const LogResults& results, const Display& display);
/// That nothing flowed, or that much of the time is missing from the totals.
std::vector<std::string> warnings_of(const LogResults& results);
/// Each cause's share in the totals' variance.
Page totals_budget_page(const LogResults& results);
Page statuses_page(const LogResults& results);
/// Nothing, if no zero was taken.
Page zeros_page(const LogResults& results, const Display& display);

// ../files/log_json.cpp

nlohmann::ordered_json json_of(const TableAccount& account);
nlohmann::ordered_json json_of_totals(const LogResults& results);
nlohmann::ordered_json json_of_zeros(const LogResults& results);

}  // namespace dptrain
