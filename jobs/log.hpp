#pragma once

// A table of readings as the jobs take it: timed, with its zeros taken out, and cut into windows.

#include "jobs/jobs.hpp"
#include "jobs/timed_rows.hpp"
#include "output/pages/log_pages.hpp"
#include "solver/inverse/windows.hpp"

namespace dptrain {

/// What was read of a table: its sheet, its header, its units and its span of time.
TableAccount account_of(const Readings& readings, std::size_t rows, const TimeSummary& time = {});

/// Times as a table of results has them: `time` is a number if the table's was a count of seconds
/// or other units, and else text. If such a number is a date, `timestamp` follows with its text.
Frame time_columns(const Readings& readings, const std::vector<double>& times);

class Log {
 public:
  /// With periods of no flow, this reads the whole table once. A window of time needs times that
  /// can be read, and so does a caller that `needs_time`, if the table has any.
  Log(const Case& c, const TableRequest& request, bool needs_time = false);

  /// The case, with the residual errors of the zeros.
  [[nodiscard]] const Case& meter() const { return case_; }
  /// Of the columns of `numbers`.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// The differentials whose numbers came with no unit.
  [[nodiscard]] std::vector<std::string> bare_sensors() const;
  [[nodiscard]] const Readings& readings() const { return readings_; }
  [[nodiscard]] bool has_times() const { return readings_.time_column() != nullptr; }

  /// Rows or windows. The `cells` are what a table of results is to start with. A table that gives
  /// none at all is an `InputError`.
  std::optional<TimedBlock> next();

  // Once the last block has been taken:
  [[nodiscard]] TableAccount account() const;
  /// Faults of the times count only if windows or totals rest on them.
  [[nodiscard]] std::vector<std::string> warnings(bool has_totals) const;
  [[nodiscard]] std::vector<Zeros::Drift> drifts() const;

 private:
  struct Period {
    std::string text;
    Interval times;
    bool is_daily = false;
    bool has_rows = false;
  };

  [[nodiscard]] bool has_column(std::string_view name) const;
  /// The first that has a column, if any has.
  [[nodiscard]] std::string first_sensor() const;
  void check_sensors() const;
  void start_windows(const std::string& window, bool is_weighted);
  void read_periods(const std::vector<std::string>& texts);
  void take_zeros(const std::string& standing);
  const std::vector<double>& mark_no_flow(TimedBlock& block);
  TimedBlock windows_of(Windows& windows, std::optional<TimedBlock> block);
  void use_decimal_points(Frame& cells) const;
  [[noreturn]] void refuse_empty() const;

  Case case_;
  Readings readings_;
  std::vector<std::string> names_;
  std::string time_problem_;
  double longest_step_ = not_a_number;
  std::vector<Period> periods_;
  std::optional<Zeros> zeros_;
  std::optional<Windows> windows_;
  bool by_time_ = false;
  std::unique_ptr<TimedRows> rows_;
  Frame shape_;  // of what the windows are cut from
  double last_place_ = 0;
  std::size_t saturated_ = 0;  // samples in windows
  bool has_given_ = false;
  bool has_ended_ = false;
};

}  // namespace dptrain
