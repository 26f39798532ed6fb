// Matches a table's headings to a case, and reads its rows in SI.

#include "cases/tables/readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "cases/tables/rows.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_block_bytes = 4'000'000;

/// Whether it says where the log's times are, and gives no column of numbers.
bool is_time_mapping(const Case& c, const Keys& extras, const std::string& mapping) {
  return same_name(split_mapping(mapping).first, "time") && find_named(extras, "time") == nullptr &&
         find_named(c.sensors, "time") == nullptr;
}

/// With "dp1=PT1", the extra `dp1_sd` may be in a column `PT1_sd`: each such name and heading.
std::vector<std::pair<std::string, std::string>> mapped_deviations(const TableOptions& options,
                                                                   const Keys& extras) {
  std::vector<std::pair<std::string, std::string>> found;
  for (const std::string& mapping : options.columns) {
    const auto [name, text] = split_mapping(mapping);
    for (const char* suffix : deviation_suffixes) {
      if (find_named(extras, name + suffix) != nullptr)
        found.emplace_back(name + suffix, parse_heading(text).name + suffix);
    }
  }
  return found;
}

Table::Wanted wanted_headings(const Case& c, const TableOptions& options, const Keys& extras) {
  std::vector<std::string> names = names_of(extras);
  std::ranges::move(Expression::names_in(options.where), std::back_inserter(names));
  for (const std::string& mapping : options.columns) {
    if (is_time_mapping(c, extras, mapping)) continue;
    const Heading heading = parse_heading(split_mapping(mapping).second);
    names.insert(names.end(), {heading.text, heading.name});
    if (heading.text.find_first_of("*/+-^") != std::string::npos)
      std::ranges::move(Expression::names_in(heading.text), std::back_inserter(names));
  }
  for (const auto& [name, heading] : mapped_deviations(options, extras)) names.push_back(heading);
  return [&c, names](const Heading& heading) {
    const auto is_it = [&](const std::string& name) {
      return same_name(name, heading.name) || same_name(name, heading.text);
    };
    return std::ranges::any_of(names, is_it) || column_key(c, heading.text) ||
           column_key(c, heading.name);
  };
}

/// Whether a heading's unit is known, and is not the one that is used.
bool contradicts(const std::string& stated, Unit used, Dimension dimension, bool offset_counts) {
  if (stated.empty() || !is_unit(stated)) return false;
  const std::optional<Unit> unit = find_unit(stated, dimension);
  if (!unit) return stated != "-";
  if (!offset_counts) used.offset = unit->offset;
  return !same_size(*unit, used);
}

}  // namespace

std::pair<std::string, std::string> split_mapping(const std::string& mapping) {
  const std::size_t equals = mapping.find('=');
  if (equals == std::string::npos)
    throw InputError("--column",
                     fmt::format("{} must read NAME=HEADER or NAME=HEADER [UNIT]", quote(mapping)));
  return {std::string(trimmed(std::string_view(mapping).substr(0, equals))),
          std::string(trimmed(std::string_view(mapping).substr(equals + 1)))};
}

std::optional<Key> column_key(const Case& c, std::string_view name) {
  if (const Sensor* sensor = find_named(c.sensors, name))
    return Key{.name = {},
               .dimension = sensor->dimension(),
               .usual = sensor->is_absolute() ? condition_keys().front().usual : Interval{}};
  if (name.ends_with("_std") && find_named(c.sensors, name.substr(0, name.size() - 4)) != nullptr)
    return Key{.name = {}, .dimension = Dimension::pressure_difference};
  if (same_name(name, "samples") &&
      std::ranges::any_of(c.sensors, [](const Sensor& s) { return s.noise.stated(); }))
    return Key{.name = {}};
  name = without_true(name);
  const bool dotted = name.find('.') != std::string_view::npos &&
                      std::isnan(split_quantity(name).first) &&
                      name.find_first_of(",;\t") == std::string_view::npos;
  if (!dotted && find_named(condition_keys(), name) == nullptr) return std::nullopt;
  const std::optional<Parameter> parameter = Parameter::find(c, name);
  return parameter ? std::optional(parameter->key()) : std::nullopt;
}

std::string misspelling(const Case& c, const std::string& name, const std::string& place) {
  const std::size_t dot = name.find('.');
  if (dot == std::string::npos) return {};
  try {
    static_cast<void>(Parameter(c, name));
    return {};
  } catch (const InputError& error) {
    // A slip in a parameter's key would pass through and leave the case's value in force.
    const std::string owner = name.substr(0, dot);
    const std::string message = error.what();
    if (same_name(owner, "inlet") || same_name(owner, "outlet") ||
        find_named(c.train, owner) != nullptr)
      throw InputError(place,
                       fmt::format("{} Correct the heading, or take the dot out of it", message));
    return message.find("did you mean") == std::string::npos ? "" : message;
  }
}

Readings::Readings(const Case& c, const std::string& path, const TableOptions& options, Keys extras)
    : extras_(std::move(extras)),
      table_(path, wanted_headings(c, options, extras_), options.decimal_mark, options.worksheet),
      time_format_(options.time_format) {
  for (const std::string& mapping : options.columns) {
    if (is_time_mapping(c, extras_, mapping)) {
      time_mapping_ = split_mapping(mapping).second;
    } else {
      add_mapped(c, mapping);
    }
  }
  for (const auto& [name, heading] : mapped_deviations(options, extras_)) {
    if (find_named(sources_, name) == nullptr && find_named(table_.headings(), heading) != nullptr)
      add_mapped(c, fmt::format("{}={}", name, heading));
  }
  const std::vector<Source> mapped = sources_;
  for (std::size_t i = 0; i < table_.headings().size(); ++i) {
    Heading heading = table_.headings()[i];
    if (find_named(c.sensors, heading.text) != nullptr)
      heading = {heading.text, heading.text, {}, true};
    const auto taken = [&](const Source& s) {
      return same_name(s.name, heading.name) || (!s.expression && s.column == i);
    };
    const std::optional<Key> key = heading.wanted ? key_of(c, heading.name) : std::nullopt;
    if (key && std::ranges::none_of(mapped, taken)) {
      if (table_.headings()[i].unit.empty()) heading.unit = with_unit(i, key->dimension).unit;
      add({heading.name, *key,
           parse_unit(heading.unit, key->dimension,
                      fmt::format("{}: column {}", table_.source(), quote(heading.text))),
           i, std::nullopt, !heading.unit.empty()});
    }
    if (key || c.train.empty() || std::ranges::any_of(mapped, taken)) continue;
    if (const std::string doubt = misspelling(c, heading.name, table_.source()); !doubt.empty())
      warnings_.push_back(fmt::format("{}: a column is not used: {}", table_.source(), doubt));
  }
  if (!options.where.empty()) where_.emplace(options.where, names_of(table_.headings()));
  for (std::size_t i = 0; i < table_.headings().size(); ++i) {
    if (!table_.headings()[i].wanted) continue;
    Sentinels& sentinels = sentinels_.emplace_back(i, Sentinels(options.missing)).second;
    for (const Record& row : table_.sample())
      sentinels.is_sentinel(table_.number(tables::cell_at(row, i)));
  }
}

/// A heading without a unit takes the first of its hints that is of this dimension.
const Heading& Readings::with_unit(std::size_t column, Dimension dimension) {
  const Heading& heading = table_.headings()[column];
  const auto hint = std::ranges::find_if(
      heading.hints, [&](const UnitHint& h) { return find_unit(h.unit, dimension).has_value(); });
  if (heading.unit.empty() && hint != heading.hints.end()) table_.set_unit(column, *hint);
  return heading;
}

std::string Readings::read_times() {
  time_ = TimeColumn::find(table_.headings(), table_.sample(), time_mapping_, time_format_);
  if (!time_ || table_.sample().empty()) return {};
  LogClock& clock = time_->clock();
  if (clock.is_unsettled()) {
    table_.keep_rows();
    for (Record row; clock.is_unsettled() && table_.next(row);) clock.consider(time_->text_in(row));
    table_.rewind();
  }
  std::string problem = time_->problem();
  if (const std::string guess = time_->guess(); problem.empty() && !guess.empty())
    warnings_.push_back(fmt::format("{}: {}", table_.source(), guess));
  if (!problem.empty()) time_.reset();
  return problem;
}

void Readings::rewind() {
  table_.rewind();
  if (time_) time_->clock().restart();
  for (LeftOut& cells : left_out_) cells = {cells.name};
}

std::vector<std::string> Readings::notes() const {
  std::vector<std::string> notes = warnings_;
  std::ranges::move(table_.notes(), std::back_inserter(notes));
  for (const LeftOut& cells : left_out_) {
    if (cells.count > 0) notes.push_back(cells.note(table_.source()));
  }
  return notes;
}

std::vector<std::string> Readings::units() const {
  std::vector<std::string> symbols;
  symbols.reserve(sources_.size());
  for (const Source& source : sources_)
    symbols.push_back(source.states_unit ? source.unit.symbol : "");
  return symbols;
}

std::optional<Key> Readings::key_of(const Case& c, std::string_view name) const {
  const Key* extra = find_named(extras_, name);
  return extra != nullptr ? *extra : column_key(c, name);
}

void Readings::add(Source source) {
  if (find_named(sources_, source.name) != nullptr)
    throw InputError(table_.source(),
                     fmt::format("two columns are called {}; rename one", quote(source.name)));
  if (source.key.dimension == Dimension::angle && source.unit.symbol == "rad" &&
      !source.expression && table_.headings()[source.column].unit.empty())
    source.key.usual = {-1.6, 1.6};
  left_out_.push_back({source.name});
  sources_.push_back(std::move(source));
}

void Readings::add_mapped(const Case& c, const std::string& mapping) {
  const auto [name, text] = split_mapping(mapping);
  const std::string place = fmt::format("--column {}", quote(mapping));
  const std::optional<Key> key = key_of(c, name);
  if (!key)
    throw InputError(place, fmt::format("{} is no sensor or parameter; {}", quote(name),
                                        suggestion(name, names_of(c.sensors))));
  const std::vector<Heading>& headings = table_.headings();
  Heading asked = parse_heading(text);
  auto found = std::ranges::find_if(
      headings, [&](const Heading& h) { return same_name(h.text, asked.text); });
  if (found == headings.end())
    found = std::ranges::find_if(headings, [&](const Heading& h) {
      return same_name(h.name, asked.name) || same_name(h.text, asked.name);
    });
  const auto compare = [&](const Heading& heading, const Unit& used, bool offset_counts) {
    if (!contradicts(heading.unit, used, key->dimension, offset_counts)) return;
    warnings_.push_back(fmt::format("{}: the column {} is read in {}, though its heading says {}",
                                    place, quote(heading.name), used.symbol, heading.unit));
  };
  if (found != headings.end()) {
    const auto column = static_cast<std::size_t>(found - headings.begin());
    if (asked.unit.empty()) with_unit(column, key->dimension);
    const Unit unit =
        parse_unit(asked.unit.empty() ? found->unit : asked.unit, key->dimension, place);
    compare(*found, unit, true);
    return add(
        {name, *key, unit, column, std::nullopt, !asked.unit.empty() || !found->unit.empty()});
  }
  if (!text.ends_with(']')) asked = {text, text, {}};
  const Unit unit = parse_unit(asked.unit, key->dimension, place);
  add({name, *key, unit, 0, Expression(asked.name, names_of(headings)), !asked.unit.empty()});
  // A product may convert a unit, a comparison has none, and a sum may add the atmosphere; but a
  // sum keeps the scale.
  if (asked.name.find_first_of("*/^<>=") != std::string::npos) return;
  for (const std::string& term : Expression::names_in(asked.name)) {
    if (const Heading* heading = find_named(headings, term)) compare(*heading, unit, false);
  }
}

std::vector<std::string> Readings::names() const { return names_of(sources_); }

double Readings::value(const Source& source, const Expression::Row& row) const {
  if (row.cells.size() > table_.headings().size()) return not_a_number;
  if (source.expression) return source.unit.to_si((*source.expression)(row));
  const std::string& cell = row.cells[source.column];
  const double number = cell.ends_with('%') ? not_a_number : table_.number(cell);
  if (!std::isnan(number)) return source.unit.to_si(number);
  // A cell's own unit takes the place of the column's.
  const std::size_t start = cell.find_first_not_of("0123456789+-.,eE");
  if (start == 0 || start == std::string::npos) return not_a_number;
  const std::optional<Unit> own = find_unit(cell.substr(start), source.key.dimension);
  return own ? own->to_si(table_.number(cell.substr(0, start))) : not_a_number;
}

void Readings::add_numbers(Record& record, Block& block) {
  std::vector<std::pair<std::size_t, std::string>> hidden;
  for (auto& [column, sentinels] : sentinels_) {
    if (sentinels.is_sentinel(table_.number(record.cells[column])))
      hidden.emplace_back(column, std::exchange(record.cells[column], {}));
  }
  const Expression::Row row{record.cells,
                            [&](const std::string& cell) { return table_.number(cell); }};
  for (std::size_t i = 0; i < sources_.size(); ++i)
    block.numbers[i].numbers.push_back(value(sources_[i], row));
  for (auto& [column, cell] : hidden) record.cells[column] = std::move(cell);
  const bool is_too_long = record.cells.size() > table_.headings().size();
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    if (std::isfinite(block.numbers[i].numbers.back())) continue;
    block.numbers[i].numbers.back() = not_a_number;
    const std::string cell =
        sources_[i].expression ? "no result" : record.cells[sources_[i].column];
    left_out_[i].add(record.line, is_too_long ? "more cells than headings" : cell);
  }
}

void Readings::check_units(const Frame& numbers) const {
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const Source& source = sources_[i];
    const std::vector<double>& values = numbers[i].numbers;
    const auto odd = [&](double x) {
      return x > 0 && !(source.key.usual.contains(x) && source.key.allowed.contains(x));
    };
    const bool stated = source.expression || source.states_unit || source.unit.scale != 1 ||
                        source.unit.offset != 0 || !table_.headings()[source.column].unit.empty();
    if (stated || 2 * std::ranges::count_if(values, odd) <= std::ssize(values)) continue;
    checked_value(*std::ranges::find_if(values, odd), "", source.key,
                  fmt::format("{}: column {}", table_.source(), quote(source.name)));
  }
}

Block Readings::read(std::size_t rows) {
  Block block;
  for (const Source& source : sources_)
    block.numbers.push_back({source.name, source.key.dimension});
  for (const Heading& heading : table_.headings()) block.cells.push_back(text_column(heading.text));
  Record record;
  Expression::Row row{{}, [&](const std::string& cell) { return table_.number(cell); }};
  for (std::size_t bytes = 0;
       block.lines.size() < rows && bytes < most_block_bytes && table_.next(record);) {
    row.cells = record.cells;
    // The clock must see every row, to count the midnights.
    const double time = time_ ? time_->clock()(time_->text_in(record)) : not_a_number;
    if (where_ && !((*where_)(row) > 0)) continue;
    block.lines.push_back(record.line);
    add_numbers(record, block);
    if (time_) block.times.push_back(time);
    // Surplus cells stay with the last column, so that nothing is lost.
    for (std::size_t i = block.cells.size(); i < record.cells.size(); ++i)
      record.cells[block.cells.size() - 1] += " | " + record.cells[i];
    for (std::size_t i = 0; i < block.cells.size(); ++i) {
      bytes += record.cells[i].size() + sizeof(std::string);
      block.cells[i].texts.push_back(std::move(record.cells[i]));
    }
  }
  if (!std::exchange(checked_, true)) check_units(block.numbers);
  return block;
}

Block Readings::read_all() {
  Block all = read(1000);
  for (Block more = read(1000); !more.lines.empty(); more = read(1000)) {
    append_rows(all.numbers, more.numbers);
    append_rows(all.cells, more.cells);
    all.lines.insert(all.lines.end(), more.lines.begin(), more.lines.end());
    all.times.insert(all.times.end(), more.times.begin(), more.times.end());
  }
  return all;
}

}  // namespace dptrain
