#include "jobs/timed_rows.hpp"

#include <algorithm>
#include <cstring>

#include "solver/inverse/invert.hpp"

namespace dptrain {
namespace {

/// A row may be this many blocks out of order, and as many rows may share one stamp.
constexpr std::size_t blocks_in_horizon = 4;

bool is_newest_first(const std::vector<double>& times) {
  int rises = 0;
  double last = not_a_number;
  for (const double time : times) {
    rises += static_cast<int>(time > last) - static_cast<int>(time < last);
    if (!std::isnan(time)) last = time;
  }
  // A shuffled table rises about as often as it falls, and is sorted either way.
  return rises < 0;
}

std::uint64_t row_hash(const Frame& numbers, std::size_t row) {
  constexpr std::uint64_t mixer = 0x100000001B3;
  std::uint64_t hash = 0;
  for (const Column& column : numbers)
    hash = hash * mixer + std::hash<double>()(column.numbers[row]);
  return hash;
}

std::vector<std::vector<double>*> lists_in(TimedBlock& block) {
  std::vector<std::vector<double>*> lists{&block.times, &block.places, &block.seconds};
  for (Column& column : block.numbers) lists.push_back(&column.numbers);
  return lists;
}

}  // namespace

TimedRows::TimedRows(Readings& readings, double longest_step, bool by_time)
    : readings_(&readings), longest_step_(longest_step), by_time_(by_time) {}

void TimedRows::read_more() {
  TimedBlock block{readings_->read(rows_in_block)};
  const std::size_t count = block.lines.size();
  const bool has_times = readings_->time_column() != nullptr;
  has_ended_ = count == 0;
  if (has_times && !timeline_)
    timeline_.emplace(is_newest_first(block.times), blocks_in_horizon * count, longest_step_);
  block.seconds.assign(count, 1);
  for (std::size_t i = 0; i < count; ++i) {
    block.places.push_back(static_cast<double>(rows_read_ + i + 1));
    if (timeline_) timeline_->add(block.times[i], row_hash(block.numbers, i));
  }
  if (by_time_) block.cells.clear();
  if (count > 0) waiting_.push_back({std::move(block), rows_read_, has_times ? count : 0});
  rows_read_ += count;
  if (!timeline_) return;
  if (has_ended_) timeline_->finish();
  for (Moment moment; timeline_ && timeline_->next(moment);) settle(moment);
}

void TimedRows::settle(const Moment& moment) {
  auto& [block, first_row, unsettled] =
      std::ranges::upper_bound(waiting_, moment.row, {}, &Waiting::first_row)[-1];
  const std::size_t i = moment.row - first_row;
  block.places[i] = moment.place;
  block.seconds[i] = moment.seconds;
  --unsettled;
  if (!by_time_ || std::isnan(moment.place)) return;
  if (sorted_.numbers.empty()) sorted_.numbers = select_rows(block.numbers, {});
  for (std::size_t k = 0; k < block.numbers.size(); ++k)
    sorted_.numbers[k].numbers.push_back(block.numbers[k].numbers[i]);
  sorted_.times.push_back(block.times[i]);
  sorted_.places.push_back(moment.place);
  sorted_.seconds.push_back(moment.seconds);
}

std::optional<TimedBlock> TimedRows::next_as_read() {
  for (;; read_more()) {
    while (!waiting_.empty() && waiting_.front().unsettled == 0) {
      TimedBlock block = std::move(waiting_.front().block);
      waiting_.pop_front();
      if (!by_time_) return block;
    }
    if (!sorted_.places.empty()) return std::exchange(sorted_, {});
    if (has_ended_) return std::nullopt;
  }
}

std::optional<TimedBlock> TimedRows::next_reversed() {
  if (spooled_.empty()) return std::nullopt;
  std::vector<std::string> bytes;
  const std::size_t count = spool_.read(spooled_.back(), bytes);
  spooled_.pop_back();
  TimedBlock block = shape_;
  const std::vector<std::vector<double>*> lists = lists_in(block);
  for (std::size_t k = 0; k < lists.size(); ++k) {
    lists[k]->resize(count);
    std::memcpy(lists[k]->data(), bytes[k].data(), bytes[k].size());
    std::ranges::reverse(*lists[k]);
  }
  return block;
}

std::optional<TimedBlock> TimedRows::next() {
  while (std::optional<TimedBlock> block = next_as_read()) {
    if (!by_time_ || !summary().is_newest_first) return block;
    std::vector<std::string> bytes;
    for (const std::vector<double>* list : lists_in(*block))
      bytes.emplace_back(reinterpret_cast<const char*>(list->data()),
                         list->size() * sizeof(double));
    spooled_.push_back(spool_.size());
    spool_.append(block->places.size(), bytes);
    shape_.numbers = select_rows(block->numbers, {});
  }
  return next_reversed();
}

}  // namespace dptrain
