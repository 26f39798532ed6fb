#include "jobs/log.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace dptrain {
namespace {

constexpr const char* place_column = "@place";

/// "A to B", if it is a period and not a condition on the columns.
std::optional<std::pair<std::string, std::string>> ends_of(const std::string& text) {
  for (const std::string_view mark : {" to ", ".."}) {
    const std::size_t at = text.find(mark);
    if (at != std::string::npos && text.find_first_of("`'=<>") == std::string::npos)
      return std::pair(text.substr(0, at), text.substr(at + mark.size()));
  }
  return std::nullopt;
}

[[noreturn]] void refuse_period(const std::string& text, const std::string& reason) {
  throw InputError(fmt::format("--no-flow {}", quote(text)), reason);
}

std::string no_flow_condition(const TableRequest& request) {
  std::vector<std::string> conditions;
  for (const std::string& text : request.no_flow) {
    if (ends_of(text)) continue;
    if (text.find(':') < text.find_first_of("`'"))
      refuse_period(text, R"(write a period as "10:00 to 10:05")");
    conditions.push_back("(" + text + ")");
  }
  return fmt::format("{}", fmt::join(conditions, " or "));
}

Readings readings_for(const Case& c, TableRequest request) {
  if (const std::string condition = no_flow_condition(request); !condition.empty()) {
    request.options.columns.push_back(fmt::format("{}={} [1]", no_flow_name, condition));
    request.extras.push_back({no_flow_name});
  }
  return {c, request.path, request.options, request.extras};
}

std::vector<double> take_column(Frame& frame, std::string_view name) {
  const auto found = std::ranges::find(frame, name, &Column::name);
  if (found == frame.end()) return {};
  std::vector<double> numbers = std::move(found->numbers);
  frame.erase(found);
  return numbers;
}

}  // namespace

TableAccount account_of(const Readings& readings, std::size_t rows, const TimeSummary& time) {
  const Table& table = readings.table();
  TableAccount account{table.source(),      table.sheet(), table.header_line(),
                       table.is_tag_list(), rows,          table.lines_skipped()};
  const std::vector<std::string> units = readings.units();
  for (const LeftOut& cells : readings.left_out())
    account.columns.push_back({cells.name, units[account.columns.size()], cells.count});
  std::erase_if(account.columns, [](const auto& column) { return column.name == no_flow_name; });
  if (const TimeColumn* column = readings.time_column()) {
    account.time_name = column->name();
    account.style = column->clock().style();
    account.time = time;
  }
  return account;
}

Log::Log(const Case& c, const TableRequest& request, bool needs_time)
    : case_(c), readings_(readings_for(c, request)), names_(readings_.names()) {
  if (request.needs_sensors) check_sensors();
  if (find_named(c.sensors, "time") == nullptr) time_problem_ = readings_.read_times();
  if (!request.window.empty() && !c.sensors.empty())
    start_windows(request.window, !request.max_gap.empty());
  const auto is_period = [](const std::string& text) { return ends_of(text).has_value(); };
  const std::array<std::pair<const char*, bool>, 4> uses{
      {{"--window", by_time_},
       {"--no-flow", std::ranges::any_of(request.no_flow, is_period)},
       {"--max-gap", !request.max_gap.empty()},
       {"--time-format", !request.options.time_format.empty()}}};
  for (const auto& [flag, is_used] : uses) {
    if (!time_problem_.empty() && (is_used || needs_time))
      throw InputError(readings_.table().source(), time_problem_);
    if (is_used && !has_times())
      throw InputError(flag,
                       fmt::format("needs a column of times, and none was found; name it with "
                                   "--column time=HEADER{}",
                                   by_time_ ? ", or give a number of rows" : ""));
  }
  if (!request.max_gap.empty())
    longest_step_ = parse_quantity(
        request.max_gap, {.name = "gap", .dimension = Dimension::time, .allowed = positive},
        "--max-gap");
  if (request.no_flow.empty() && !request.standing.empty())
    throw InputError("--standing",
                     "says what fills the meter in the periods of --no-flow; give those");
  if (!request.no_flow.empty()) {
    read_periods(request.no_flow);
    take_zeros(request.standing);
  }
  if (windows_) {
    names_.push_back(first_sensor() + "_std");
    if (find_named(c.sensors, "samples") != nullptr || !has_column("samples"))
      names_.emplace_back("samples");
  }
  rows_ = std::make_unique<TimedRows>(readings_, longest_step_, by_time_);
}

void Log::check_sensors() const {
  if (case_.sensors.empty() || !first_sensor().empty()) return;
  std::vector<std::string> headings;
  for (const Heading& heading : readings_.table().headings()) {
    if (headings.size() < 12) headings.push_back(quote(heading.text));
  }
  throw InputError(
      readings_.table().source(),
      fmt::format("no column is named after a sensor ({}); the headings look like {}. Name one "
                  "with --column SENSOR=HEADER, or by its tag if the table lists tags",
                  fmt::join(names_of(case_.sensors), ", "), fmt::join(headings, ", ")));
}

void Log::start_windows(const std::string& window, bool is_weighted) {
  by_time_ = !split_quantity(window).second.empty();
  const Key length{.name = "window",
                   .dimension = Dimension::time,
                   .allowed = by_time_ ? positive : Interval{2, 1e15}};
  windows_.emplace(parse_quantity(window, length, "--window"), by_time_, first_sensor(),
                   is_weighted);
}

void Log::read_periods(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    const auto ends = ends_of(text);
    if (!ends) continue;
    LogClock& clock = readings_.time_column()->clock();
    const auto [start, starts_daily] = clock.typed(ends->first);
    auto [end, ends_daily] = clock.typed(ends->second);
    // A date need not be given twice.
    if (ends_daily && !starts_daily) end = start + time_of_day(end - clock.style().on_clock(start));
    if (std::isnan(start + end) || (starts_daily ? !ends_daily : end <= start))
      refuse_period(
          text,
          fmt::format("must be an earlier and a later time of the table's kind, as in {}",
                      clock.style().kind == TimeStyle::Kind::seconds ? R"("0 s to 5 min")"
                                                                     : R"("10:00 to 10:05")"));
    periods_.push_back({text, {start, end}, starts_daily});
  }
  if (!has_column(no_flow_name)) names_.emplace_back(no_flow_name);
}

const std::vector<double>& Log::mark_no_flow(TimedBlock& block) {
  Column* marks = find_named(block.numbers, no_flow_name);
  if (marks == nullptr)
    marks = &block.numbers.emplace_back(
        Column{std::string(no_flow_name), Dimension::none, std::vector(block.places.size(), 0.0)});
  for (double& mark : marks->numbers) mark = mark > 0 ? 1 : 0;
  for (Period& period : periods_) {
    const auto [start, end] = period.times;
    const TimeStyle& style = readings_.time_column()->clock().style();
    for (std::size_t i = 0; i < block.times.size(); ++i) {
      const double time = block.times[i];
      if (period.is_daily ? time_of_day(style.on_clock(time) - start) < time_of_day(end - start)
                          : time >= start && time < end) {
        marks->numbers[i] = 1;
        period.has_rows = true;
      }
    }
  }
  return marks->numbers;
}

void Log::take_zeros(const std::string& standing) {
  if (!standing.empty() && standing != "liquid" && standing != "gas")
    throw InputError("--standing", "must be liquid or gas");
  const Standing stated = standing == "gas" ? Standing::gas : Standing::liquid;
  Zeros zeros(case_, names_, standing.empty() ? Standing::unknown : stated);
  readings_.keep_rows();
  TimedRows rows(readings_, longest_step_, false);
  bool has_any = false;
  while (std::optional<TimedBlock> block = rows.next()) {
    const std::vector<double>& marks = mark_no_flow(*block);
    has_any = has_any || std::ranges::count(marks, 1) > 0;
    zeros.add(block->numbers, block->places, marks);
  }
  const TableAccount account = account_of(readings_, rows.rows_read(), rows.summary());
  for (const Period& period : periods_) {
    if (period.is_daily && readings_.time_column()->clock().changes_zone())
      refuse_period(period.text,
                    "the table's times change their zone; give each period with its date and zone");
    if (!period.has_rows)
      refuse_period(period.text,
                    fmt::format("no row is in it; the table runs {}", span_text(account)));
  }
  if (!has_any) throw InputError("--no-flow", "no row meets the condition");
  readings_.rewind();
  zeros.finish();
  case_ = zeros.with_residual_errors(std::move(case_));
  zeros_ = std::move(zeros);
}

bool Log::has_column(std::string_view name) const {
  return std::ranges::count(readings_.names(), folded(name), folded) > 0;
}

std::string Log::first_sensor() const {
  for (const Sensor& sensor : case_.sensors) {
    if (has_column(sensor.name)) return sensor.name;
  }
  return {};
}

std::vector<std::string> Log::bare_sensors() const {
  std::vector<std::string> bare;
  for (const auto& column : account().columns) {
    const Sensor* sensor = find_named(case_.sensors, column.name);
    if (sensor != nullptr && !sensor->is_absolute() && column.unit.empty())
      bare.push_back(column.name);
  }
  return bare;
}

/// Without a block, the last window is closed.
TimedBlock Log::windows_of(Windows& windows, std::optional<TimedBlock> block) {
  Frame rows = shape_;
  if (block) {
    rows = std::move(block->numbers);
    for (const Column& column : rows) {
      const Sensor* sensor = find_named(case_.sensors, column.name);
      if (sensor != nullptr && !is_low_range(*sensor, case_.sensors))
        saturated_ += static_cast<std::size_t>(std::ranges::count_if(
            column.numbers, [range = sensor->range()](double x) { return abs(x) >= range; }));
    }
    for (double& place : block->places)
      place = last_place_ = std::isnan(place) ? last_place_ : place;
    rows.push_back({place_column, Dimension::time, std::move(block->places)});
    rows.push_back({std::string(duration_column), Dimension::time, std::move(block->seconds)});
    if (has_times()) rows.push_back({"time", Dimension::time, std::move(block->times)});
    shape_ = select_rows(rows, {});
  }
  TimedBlock cut;
  if (rows.empty()) return cut;
  cut.numbers = windows.cut(rows, !block);
  cut.places = take_column(cut.numbers, place_column);
  cut.seconds = take_column(cut.numbers, duration_column);
  if (has_times()) cut.times = take_column(cut.numbers, "time");
  cut.cells = time_columns(readings_, cut.times);
  std::ranges::copy_if(cut.numbers, std::back_inserter(cut.cells),
                       [](const Column& column) { return column.name != no_flow_name; });
  return cut;
}

void Log::use_decimal_points(Frame& cells) const {
  for (Column& column : cells) {
    for (std::string& cell : column.texts) {
      if (cell.find(',') != std::string::npos && !std::isnan(readings_.table().number(cell)))
        std::ranges::replace(cell, ',', '.');
    }
  }
}

std::optional<TimedBlock> Log::next() {
  while (!has_ended_) {
    std::optional<TimedBlock> block = rows_->next();
    has_ended_ = !block;
    if (block && zeros_) zeros_->correct(block->numbers, block->places);
    if (block && zeros_) mark_no_flow(*block);
    if (windows_) block = windows_of(*windows_, std::move(block));
    if (!block || block->places.empty()) continue;
    if (!windows_) use_decimal_points(block->cells);
    has_given_ = true;
    return block;
  }
  if (!has_given_) refuse_empty();
  return std::nullopt;
}

void Log::refuse_empty() const {
  const std::string& source = readings_.table().source();
  if (rows_->rows_read() == 0)
    throw InputError(
        source, fmt::format("has no rows under its header, on line {}, or none that --where keeps",
                            readings_.table().header_line()));
  std::vector<Problem> problems{
      {source, fmt::format("its {} rows{} give no window that is half full", rows_->rows_read(),
                           has_times() ? ", " + span_text(account()) + "," : "")}};
  for (const std::string& warning : warnings(false)) problems.push_back({"", warning});
  throw InputError(problems);
}

TableAccount Log::account() const {
  return account_of(readings_, rows_->rows_read(), rows_->summary());
}

std::vector<Zeros::Drift> Log::drifts() const {
  return zeros_ ? zeros_->drifts() : std::vector<Zeros::Drift>();
}

std::vector<std::string> Log::warnings(bool has_totals) const {
  std::vector<std::string> warnings = readings_.notes();
  const auto warn = [&](const std::string& message) {
    warnings.push_back(fmt::format("{}: {}", readings_.table().source(), message));
  };
  const auto warn_of_rows = [&](std::size_t count, const std::string& fault) {
    if (count > 0) warn(fmt::format("{} {} {}", count, count == 1 ? "row is" : "rows are", fault));
  };
  if (has_totals && !time_problem_.empty()) warn("the times are not used: " + time_problem_);
  const TimeSummary time = has_totals || by_time_ ? rows_->summary() : TimeSummary{};
  const std::string fate = by_time_ ? "left out" : "not in the totals";
  warn_of_rows(time.untimed, "without a time that can be read, and " + fate);
  warn_of_rows(time.repeated, "the same as an earlier one, and " + fate);
  warn_of_rows(time.misplaced, "far out of order, or among thousands with one stamp, and " + fate +
                                   "; sort the table by time");
  if (time.restarts > 0)
    warn(fmt::format("the clock is set back {}; what follows is taken for a further run",
                     time.restarts == 1 ? "once" : fmt::format("{} times", time.restarts)));
  if (windows_)
    warn_of_rows(windows_->rows_dropped(), "in no window: unreadable, or too few at the end");
  if (windows_ && windows_->unsteady() > 0)
    warn(
        fmt::format("a differential swings by over half its mean in {} of the windows, whose "
                    "flows are then not the mean ones; try shorter windows",
                    windows_->unsteady()));
  if (saturated_ > 0)
    warn(
        fmt::format("{} readings at the end of their sensor's range are in the "
                    "windows' means, which are then too low",
                    saturated_));
  if (zeros_) std::ranges::copy(zeros_->warnings(), std::back_inserter(warnings));
  return warnings;
}

Frame time_columns(const Readings& readings, const std::vector<double>& times) {
  Frame columns;
  if (readings.time_column() == nullptr) return columns;
  const LogClock& clock = readings.time_column()->clock();
  if (clock.is_numeric() || clock.style().kind == TimeStyle::Kind::seconds) {
    columns.push_back({"time", Dimension::time, times});
    for (double& time : columns[0].numbers) time -= clock.origin();
  }
  if (clock.style().kind == TimeStyle::Kind::seconds) return columns;
  Column& texts = columns.emplace_back(text_column(columns.empty() ? "time" : "timestamp"));
  for (const double time : times) texts.texts.push_back(clock.style().text(time));
  return columns;
}

}  // namespace dptrain
