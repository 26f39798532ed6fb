#include "cases/tables/tag_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/quantile.hpp"
#include "cases/tables/header.hpp"
#include "cases/tables/spool.hpp"
#include "cases/tables/time_column.hpp"
#include "cases/units.hpp"

namespace dptrain::tables {
namespace {

constexpr std::size_t most_tags = 200;
constexpr std::size_t most_names_remembered = 10'000;
/// A value serves times within this share of its tag's usual step: all, unless one is missing.
constexpr double value_reach = 0.75;
constexpr std::size_t steps_sampled = 200;

std::optional<std::size_t> column_called(const std::vector<std::string>& cells,
                                         std::initializer_list<std::string_view> names) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (std::ranges::count(names, folded(parse_heading(cells[i]).name)) > 0) return i;
  }
  return std::nullopt;
}

/// One tag's times and values.
class TagSeries {
 public:
  struct Sample {
    std::size_t line = 0;
    std::vector<std::string> texts = {};  ///< Its time and its value.
    double time = not_a_number;
  };

  explicit TagSeries(Heading heading) : heading_(std::move(heading)) {}

  [[nodiscard]] const Heading& heading() const { return heading_; }
  [[nodiscard]] std::size_t size() const { return count_; }

  void add(std::size_t line, std::string time, std::string value) {
    spool_.append(line, {std::move(time), std::move(value)});
    ++count_;
  }

  void start(const LogClock& clock) {
    clock_ = clock;
    std::vector<double> steps;
    Sample sample;
    for (double last = not_a_number; steps.size() < steps_sampled && next(sample);
         last = sample.time) {
      if (abs(sample.time - last) > 0) steps.push_back(abs(sample.time - last));
    }
    reach_ = steps.empty() ? infinity : value_reach * quantile(steps, 0.5);
    clock_ = clock;
    place_ = 0;
  }

  bool next(Sample& sample) {
    if (place_ == spool_.size() || !clock_) return false;
    sample.line = spool_.read(place_, sample.texts);
    sample.time = (*clock_)(sample.texts[0]);
    return true;
  }

  /// The times must be asked for in the list's own order.
  std::string value_at(double time) {
    if (std::isnan(time)) return {};
    while ((coming_.line > 0 || next(coming_)) &&
           !(abs(coming_.time - time) > abs(held_.time - time))) {
      if (!std::isnan(coming_.time)) held_ = coming_;
      coming_.line = 0;
    }
    return abs(held_.time - time) <= reach_ ? held_.texts[1] : "";
  }

 private:
  Heading heading_;
  Spool spool_;
  std::size_t count_ = 0;
  std::optional<LogClock> clock_;
  std::size_t place_ = 0;
  double reach_ = 0;
  Sample held_;
  Sample coming_;
};

class TagRows {
 public:
  TagRows(const TagLayout& layout, Rows rows, const RowSource& rest, const Table::Wanted& wanted,
          std::string source)
      : layout_(layout), source_(std::move(source)), header_line_(rows[layout.row].line) {
    const Record header = rows[layout.row];
    rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(layout.row) + 1);
    const std::vector<Heading> headings = headings_of(header, [](const Heading&) { return false; });
    std::optional<TimeColumn> time = TimeColumn::find(headings, rows, "", "");
    if (!time || !time->clock().is_readable())
      throw InputError(fmt::format("{}:{}", source_, header.line),
                       "a list of tags and values needs a column of times, called time");
    if (time->columns().size() == 1) time_heading_ = headings[time->columns().front()].text;
    common_unit_ = headings[layout.value].unit;
    unit_column_ = column_called(header.cells, {"unit", "units", "uom", "engunits", "eng_units"});
    quality_column_ = column_called(header.cells, {"quality"});
    is_status_ = !quality_column_;
    if (is_status_) quality_column_ = column_called(header.cells, {"status"});
    has_opc_codes_ =
        std::ranges::any_of(rows, [&](const Record& row) { return quality_of(row) == "192"; });
    const auto take = [&](const Record& row) {
      std::string text = time->text_in(row);
      time->clock().consider(text);
      add(row, std::move(text), wanted);
    };
    std::ranges::for_each(rows, take);
    for (Record row; rest(row);) take(row);
    for (TagSeries& series : tags_) series.start(time->clock());
    lead_ = &*std::ranges::max_element(tags_, {}, &TagSeries::size);
  }

  bool read(Record& record) {
    if (header_line_ > 0) {
      record = {std::exchange(header_line_, 0), {time_heading_}};
      for (const TagSeries& series : tags_) record.cells.push_back(series.heading().text);
      return true;
    }
    TagSeries::Sample sample;
    if (!lead_->next(sample)) return false;
    record = {sample.line, {sample.texts[0]}};
    for (TagSeries& series : tags_)
      record.cells.push_back(&series == lead_ ? sample.texts[1] : series.value_at(sample.time));
    return true;
  }

 private:
  [[nodiscard]] std::string quality_of(const Record& row) const {
    return quality_column_ ? cell_at(row, *quality_column_) : "";
  }

  /// OPC's codes are 192 for good and under 64 for bad, but others use 0 for good. A status may
  /// say other things than a quality does, so it must name its fault.
  [[nodiscard]] bool is_bad(const std::string& quality) const {
    if (!is_label(quality)) return has_opc_codes_ && parse_number(quality) < 64;
    const std::string text = folded(quality);
    const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
    if (std::ranges::any_of(std::array{"bad", "fail", "error", "timeout", "invalid", "not"}, has))
      return true;
    return !is_status_ &&
           std::ranges::none_of(
               std::array{"good", "gut", "ok", "valid", "normal", "true", "uncertain"}, has);
  }

  void add(const Record& row, std::string time, const Table::Wanted& wanted) {
    const std::string& name = cell_at(row, layout_.tag);
    if (ignored_.contains(name)) return;
    Heading tag = parse_heading(name);
    const std::string& unit = unit_column_ ? cell_at(row, *unit_column_) : common_unit_;
    if (tag.unit.empty() && !unit.empty()) tag = parse_heading(fmt::format("{} [{}]", name, unit));
    auto series = std::ranges::find_if(
        tags_, [&](const TagSeries& known) { return same_name(known.heading().name, tag.name); });
    const std::string place = fmt::format("{}:{}", source_, row.line);
    if (series == tags_.end()) {
      if (name.empty() || !wanted(parse_heading(name))) {
        if (ignored_.size() < most_names_remembered) ignored_.insert(name);
        return;
      }
      if (tags_.size() == most_tags)
        throw InputError(place, fmt::format("at most {} tags can be read", most_tags));
      series = tags_.emplace(tags_.end(), tag);
    }
    std::string value = cell_at(row, layout_.value);
    if (!tag.unit.empty() && tag.unit != series->heading().unit) value += " " + tag.unit;
    if (layout_.value < row.formats.size() && row.formats[layout_.value].is_percent)
      value = percent_text(value);
    if (is_bad(quality_of(row))) value = "quality " + quality_of(row);
    series->add(row.line, std::move(time), std::move(value));
  }

  TagLayout layout_;
  std::string source_;
  std::size_t header_line_;
  std::string time_heading_ = "time";
  std::string common_unit_;
  std::optional<std::size_t> unit_column_;
  std::optional<std::size_t> quality_column_;
  bool is_status_ = false;
  bool has_opc_codes_ = false;
  std::set<std::string> ignored_;
  std::vector<TagSeries> tags_;
  TagSeries* lead_ = nullptr;
};

}  // namespace

std::optional<TagLayout> find_tag_list(const Rows& rows, const Table::Wanted& wanted) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto value = column_called(rows[i].cells, {"value", "val", "reading", "wert", "_value"});
    if (!value || rows[i].cells.size() < 3) continue;
    std::map<std::size_t, std::set<std::string>> tags;  // by column
    for (std::size_t k = i + 1; k < rows.size(); ++k) {
      if (!is_numeral(cell_at(rows[k], *value))) continue;
      for (std::size_t column = 0; column < std::min(rows[k].cells.size(), rows[i].cells.size());
           ++column) {
        const Heading cell = parse_heading(rows[k].cells[column]);
        if (column != *value && !cell.name.empty() && wanted(cell)) tags[column].insert(cell.name);
      }
    }
    const auto best =
        std::ranges::max_element(tags, {}, [](const auto& t) { return t.second.size(); });
    if (best == tags.end()) return std::nullopt;
    return TagLayout{i, best->first, *value, best->second.size()};
  }
  return std::nullopt;
}

RowSource gather_tags(const TagLayout& layout, Rows rows, const RowSource& rest,
                      const Table::Wanted& wanted, const std::string& source) {
  const auto tags = std::make_shared<TagRows>(layout, std::move(rows), rest, wanted, source);
  return [tags](Record& row) { return tags->read(row); };
}

}  // namespace dptrain::tables
