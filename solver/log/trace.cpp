#include "solver/log/trace.hpp"

#include <algorithm>

namespace dptrain {
namespace {

constexpr std::size_t most_spans = 1000;
constexpr std::size_t most_rows_sampled = 400;
constexpr std::size_t most_columns = 40;

}  // namespace

void Trace::Span::merge(const Span& other) {
  extent = {std::min(extent.low, other.extent.low), std::max(extent.high, other.extent.high)};
  longest = std::max(longest, other.longest);
  rows += other.rows;
  sums.resize(std::max(sums.size(), other.sums.size()));
  for (std::size_t k = 0; k < other.sums.size(); ++k)
    sums[k] = {sums[k].total + other.sums[k].total, sums[k].count + other.sums[k].count};
}

std::size_t Trace::column_for(const std::string& name, Dimension dimension, bool is_share) {
  const auto found = std::ranges::find(columns_, name, &Column::name);
  const auto place = static_cast<std::size_t>(found - columns_.begin());
  if (found == columns_.end() && place < most_columns)
    columns_.push_back({.name = name, .dimension = dimension, .is_text = is_share});
  return place;
}

void Trace::coarsen() {
  std::map<double, Span> wider;
  for (const auto& [key, span] : spans_) wider[std::floor(key / 2)].merge(span);
  spans_ = std::move(wider);
  width_ *= 2;
}

void Trace::add(const Frame& rows, std::span<const double> places,
                std::span<const double> durations) {
  std::vector<std::size_t> targets;
  targets.reserve(rows.size());
  for (const Column& column : rows)
    targets.push_back(column.is_text ? 0 : column_for(column.name, column.dimension, false));
  Span row;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!std::isfinite(places[i])) continue;
    row.extent = {places[i] - durations[i] / 2, places[i] + durations[i] / 2};
    row.longest = durations[i];
    row.rows = 1;
    row.sums.assign(most_columns + 1, {});
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k].is_text) {
        row.sums[column_for(rows[k].texts[i], Dimension::none, true)].total = 1;
      } else if (!std::isnan(rows[k].numbers[i])) {
        row.sums[targets[k]] = {rows[k].numbers[i], 1};
      }
    }
    row.sums.resize(columns_.size());
    if (rows_++ == 0) origin_ = places[i];
    spans_[std::floor((places[i] - origin_) / width_)].merge(row);
    while (spans_.size() > most_spans) coarsen();
  }
}

Frame Trace::means() const {
  Frame means{{"time", Dimension::time}};
  for (const Column& column : columns_) means.push_back({column.name, column.dimension});
  const auto add = [&](double time, const Span* span) {
    means[0].numbers.push_back(time);
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const Sum sum = span != nullptr && k < span->sums.size() ? span->sums[k] : Sum{};
      const double count = columns_[k].is_text && span != nullptr ? span->rows : sum.count;
      means[k + 1].numbers.push_back(count > 0 ? sum.total / count : not_a_number);
    }
  };
  const auto are_apart = [&](const Span& a, const Span& b) {
    return b.extent.low - a.extent.high > std::max({a.longest, b.longest, width_ / 2});
  };
  bool starts_piece = true;
  for (auto here = spans_.begin(); here != spans_.end(); ++here) {
    const Span& span = here->second;
    const auto next = std::next(here);
    const bool ends_piece = next == spans_.end() || are_apart(span, next->second);
    if (starts_piece && ends_piece) {
      add(span.extent.low, &span);
      add(span.extent.high, &span);
    } else {
      add(0.5 * (span.extent.low + span.extent.high), &span);
    }
    if (ends_piece && next != spans_.end()) add(not_a_number, nullptr);
    starts_piece = ends_piece;
  }
  return means;
}

Frame every_nth_row(const Frame& rows, std::size_t stride, std::size_t first) {
  std::vector<std::size_t> chosen;
  for (std::size_t i = first; i < row_count(rows); i += stride) chosen.push_back(i);
  return select_rows(rows, chosen);
}

void RowSample::add(const Frame& rows) {
  append_rows(rows_, every_nth_row(rows, stride_, (stride_ - seen_ % stride_) % stride_));
  seen_ += row_count(rows);
  for (; row_count(rows_) > most_rows_sampled; stride_ *= 2) rows_ = every_nth_row(rows_, 2);
}

}  // namespace dptrain
