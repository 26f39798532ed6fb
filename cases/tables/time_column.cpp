#include "cases/tables/time_column.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "cases/tables/rows.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

using Places = std::vector<std::size_t>;

/// Rows enough to tell what a column holds, and columns enough to hold a log's time.
constexpr std::size_t rows_tried = 24;
constexpr std::size_t columns_tried = 256;
/// Two columns keep the same time if their spans are within this factor. Units differ by 60 or
/// more.
constexpr double most_disagreement = 20;

constexpr std::array<std::string_view, 20> time_names{
    "time",        "timestamp", "datetime", "date",  "dateandtime", "xvalue",     "elapsed",
    "elapsedtime", "epoch",     "unixtime", "utc",   "timeutc",     "localtime",  "relativetime",
    "timeelapsed", "seconds",   "zeit",     "datum", "uhrzeit",     "zeitstempel"};

/// In small letters, without its unit or anything between its words.
std::string squeezed(const Heading& heading) {
  std::string name = folded(heading.name);
  if (!time_unit_of(heading.name, "").empty()) name.erase(name.find_last_of("_/"));
  std::erase_if(name, [](char c) { return c < 'a' || c > 'z'; });
  return name;
}

bool is_called_time(const Heading& heading) {
  const std::string name = squeezed(heading);
  if (name == "t") return !time_unit_of(heading.name, heading.unit).empty();
  const bool has_digits = heading.name.find_first_of("0123456789") != std::string::npos;
  return !has_digits && std::ranges::count(time_names, name) > 0;
}

bool is_called_date(const Heading& heading) {
  const std::string name = squeezed(heading);
  return name.starts_with("date") || name == "datum";
}

/// The heading's own unit of time, or one that stands over it; or nothing.
std::string unit_of(const Heading& heading) {
  std::string unit = time_unit_of(heading.name, heading.unit);
  for (const UnitHint& hint : heading.hints) {
    if (unit.empty() && heading.unit.empty() && !hint.is_guess) unit = time_unit_of("", hint.unit);
  }
  return unit;
}

/// What most of a column's cells are.
enum class Holds : std::uint8_t { other, numbers, dates, clocks, stamps };

Holds holdings_of(const std::deque<Record>& sample, std::size_t column, const Heading& heading) {
  std::map<Holds, std::size_t> counts;
  StampReader stamp_in;
  for (std::size_t i = 0; i < std::min(sample.size(), rows_tried); ++i) {
    const std::string& cell = tables::cell_at(sample[i], column);
    if (cell.empty()) continue;
    const bool is_number = tables::is_numeral(cell);
    const std::optional<LogStamp> stamp =
        is_number && !is_called_date(heading) ? std::nullopt : stamp_in(cell);
    Holds holds = is_number ? Holds::numbers : Holds::other;
    if (stamp) holds = stamp->has_clock() ? Holds::clocks : Holds::dates;
    if (stamp && stamp->has_date() && stamp->has_clock()) holds = Holds::stamps;
    ++counts[holds];
  }
  // Midnight may be written as a date alone, and header lines may stand among the rows.
  if (counts[Holds::stamps] > 0) counts[Holds::stamps] += std::exchange(counts[Holds::dates], 0);
  counts[Holds::other] /= 3;
  return std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })
      ->first;
}

/// The columns that most likely hold the time; none, if none does.
Places likeliest(const std::vector<Heading>& headings, const std::deque<Record>& sample) {
  std::vector<Holds> holds(std::min(headings.size(), columns_tried));
  for (std::size_t i = 0; i < holds.size(); ++i) holds[i] = holdings_of(sample, i, headings[i]);
  // Of those that hold the same, one that is named for it comes first.
  const auto first = [&](Holds wanted, bool must_be_named) {
    Places found;
    for (std::size_t i = 0; i < holds.size(); ++i) {
      if (holds[i] != wanted) continue;
      if (is_called_time(headings[i])) return Places{i};
      if (found.empty() && !must_be_named) found = {i};
    }
    return found;
  };
  const Heading* plain = find_named(headings, "time");
  const auto place =
      plain == nullptr ? holds.size() : static_cast<std::size_t>(plain - headings.data());
  if (place < holds.size() && (holds[place] == Holds::numbers || holds[place] == Holds::stamps))
    return {place};
  Places dates = first(Holds::dates, false);
  if (dates.empty()) dates = first(Holds::stamps, false);
  const Places clocks = first(Holds::clocks, false);
  if (!dates.empty() && !clocks.empty() && (holds[dates[0]] == Holds::dates || clocks[0] == place))
    return {dates[0], clocks[0]};
  for (const Places& found :
       {first(Holds::stamps, false), first(Holds::numbers, true), clocks, dates}) {
    if (!found.empty()) return found;
  }
  return plain == nullptr ? Places{} : Places{place};
}

Places place_of(const std::vector<Heading>& headings, std::string_view text) {
  text = trimmed(text);
  if (text.size() > 1 && text.front() == '`') text = text.substr(1, text.size() - 2);
  const std::string name = parse_heading(text).name;
  for (const auto member : {&Heading::text, &Heading::name}) {
    for (std::size_t i = 0; i < headings.size(); ++i) {
      if (same_name(headings[i].*member, member == &Heading::text ? text : name) && !name.empty())
        return {i};
    }
  }
  return {};
}

}  // namespace

std::optional<TimeColumn> TimeColumn::find(const std::vector<Heading>& headings,
                                           const std::deque<Record>& sample,
                                           const std::string& mapping, const std::string& format) {
  if (!format.empty() && std::ranges::count(time_formats, format) == 0)
    throw InputError("--time-format",
                     fmt::format("must be one of {}", fmt::join(time_formats, ", ")));
  LogClock::Clues clues{.format = format};
  Places columns = mapping.empty() ? likeliest(headings, sample) : place_of(headings, mapping);
  if (const std::vector<std::string> terms = split(mapping, '+');
      columns.empty() && terms.size() == 2) {
    for (const std::string& term : terms) {
      for (const std::size_t column : place_of(headings, term)) {
        if (holdings_of(sample, column, headings[column]) >= Holds::dates)
          columns.push_back(column);
      }
    }
    if (columns.size() < 2) columns.clear();
  }
  const Heading asked = parse_heading(mapping);
  const std::string place = fmt::format("--column {}", quote("time=" + mapping));
  if (columns.empty()) {
    if (mapping.empty()) return std::nullopt;
    const bool has_unit = mapping.ends_with(']');
    clues.unit = parse_unit(has_unit ? asked.unit : "", Dimension::time, place).symbol;
    return TimeColumn(headings, sample, {},
                      Expression(has_unit ? asked.name : mapping, names_of(headings)), clues);
  }
  if (!asked.unit.empty() && asked.unit != headings[columns.front()].unit && columns.size() == 1)
    clues.unit = parse_unit(asked.unit, Dimension::time, place).symbol;
  TimeColumn found = at(headings, sample, columns, clues);
  const Heading& heading = headings[columns.front()];
  if (!mapping.empty() || !format.empty() ||
      found.clock_.style().kind != TimeStyle::Kind::seconds || !found.clock_.is_numeric() ||
      !unit_of(heading).empty())
    return found;
  // Bare numbers are seconds, unless a column of dates says otherwise.
  for (std::size_t i = 0; i < std::min(headings.size(), columns_tried); ++i) {
    const Holds holds = holdings_of(sample, i, headings[i]);
    if (holds == Holds::stamps) {
      TimeColumn stamps = at(headings, sample, {i}, clues);
      const double ratio = found.span_in(sample) / stamps.span_in(sample);
      if (std::isfinite(ratio) && (ratio > most_disagreement || ratio < 1 / most_disagreement))
        return stamps;
    } else if (i != columns.front() && is_called_date(headings[i]) && holds != Holds::other) {
      found.guess_ = fmt::format(
          "are taken for seconds, and {} is not used; --column time=… can give a unit or "
          "arithmetic",
          quote(headings[i].name));
    }
  }
  return found;
}

TimeColumn TimeColumn::at(const std::vector<Heading>& headings, const std::deque<Record>& sample,
                          Places columns, LogClock::Clues clues) {
  const Heading& heading = headings[columns.front()];
  const std::string words = folded(heading.text);
  if (clues.unit.empty()) clues.unit = unit_of(heading);
  clues.is_called_date = is_called_date(heading);
  clues.is_elapsed = words.find("elapsed") != std::string::npos;
  clues.has_no_hours =
      words.find("mm:ss") != std::string::npos && words.find("h:") == std::string::npos;
  TimeColumn found(headings, sample, std::move(columns), std::nullopt, clues);
  const bool is_plain =
      found.clock_.is_numeric() && found.clock_.style().kind == TimeStyle::Kind::seconds;
  if (is_plain && clues.unit.empty() && !heading.unit.empty() && clues.format.empty())
    found.problem_ = fmt::format(
        R"({} is no unit of time that is known; give one, as in --column "time={} [s]")",
        quote(heading.unit), heading.name);
  std::vector<std::string> texts = found.texts_in(sample);
  if (found.columns_.size() == 1 &&
      holdings_of(sample, found.columns_.front(), heading) == Holds::dates &&
      std::ranges::adjacent_find(texts) != texts.end())
    found.problem_ = fmt::format(
        R"(rows share a date in {}, and no clock was found; name it with --column "time=DATE + CLOCK")",
        found.name_);
  return found;
}

double TimeColumn::span_in(const std::deque<Record>& sample) const {
  LogClock clock = clock_;
  Interval times{infinity, -infinity};
  for (const std::string& text : texts_in(sample)) {
    const double time = clock(text);
    times = {std::fmin(times.low, time), std::fmax(times.high, time)};
  }
  return times.width();
}

std::string TimeColumn::problem() const {
  if (!clock_.is_readable())
    return fmt::format(
        "{} in {} is no time that can be read; write it as 2026-03-04 10:00:00, or name "
        "another column with --column time=HEADER",
        quote(example_), name_);
  if (!problem_.empty() || clock_.doubt().empty()) return problem_;
  return fmt::format(
      "{} may have the day or the month first, and no date in the table tells "
      "which; give --time-format day-first or --time-format month-first",
      quote(clock_.doubt()));
}

std::string TimeColumn::guess() const {
  const std::string guess = guess_.empty() ? clock_.guess() : guess_;
  return guess.empty() ? "" : fmt::format("the times in {} {}", name_, guess);
}

TimeColumn::TimeColumn(const std::vector<Heading>& headings, const std::deque<Record>& sample,
                       Places columns, std::optional<Expression> expression,
                       const LogClock::Clues& clues)
    : columns_(std::move(columns)),
      expression_(std::move(expression)),
      width_(headings.size()),
      clock_(texts_in(sample), clues) {
  for (const std::size_t column : columns_)
    name_ += (name_.empty() ? "" : " and ") + quote(headings[column].name);
  if (expression_) name_ = "--column";
  if (!sample.empty()) example_ = texts_in({sample.front()}).front();
}

std::vector<std::string> TimeColumn::texts_in(const std::deque<Record>& sample) const {
  std::vector<std::string> texts;
  texts.reserve(sample.size());
  for (Record row : sample) {
    row.cells.resize(width_);
    texts.push_back(text_in(row));
  }
  return texts;
}

std::string TimeColumn::text_in(const Record& row) const {
  if (expression_) return fmt::format("{}", (*expression_)({row.cells, tables::number_in}));
  const std::string& first = tables::cell_at(row, columns_.front());
  if (columns_.size() == 1) return first;
  const std::string& second = tables::cell_at(row, columns_.back());
  if (second.empty()) return {};
  // A spreadsheet's date may come with a clock that shows midnight.
  return (first.ends_with("00:00:00") && first.size() > 9 ? first.substr(0, first.size() - 9)
                                                          : first) +
         " " + second;
}

}  // namespace dptrain
