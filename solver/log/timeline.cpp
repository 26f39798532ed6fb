#include "solver/log/timeline.hpp"

#include <algorithm>
#include <array>

namespace dptrain {
namespace {

/// A step of more than this many usual ones is a gap, so two rows together may be missing.
constexpr double steps_in_gap = 3.5;
/// The usual step is the median of this many on each side, and so follows a change of rate.
constexpr std::size_t steps_to_each_side = 7;
/// The clock was set back if a stamp comes again with other readings, or if this many rows run
/// forwards, all behind the latest time.
constexpr std::size_t rows_of_restart = 8;
/// A row is in a hole if it is this many of its own steps from any other. One among others is at
/// most half a step from one.
constexpr double hole_clearance = 0.6;
/// Downloads may overlap by this many rows.
constexpr std::size_t rows_remembered = 400'000;

}  // namespace

Timeline::Timeline(bool is_newest_first, std::size_t horizon, double longest_step)
    : sign_(is_newest_first ? -1 : 1), horizon_(horizon), longest_step_(longest_step) {
  summary_.is_newest_first = is_newest_first;
  if (!std::isnan(longest_step)) ahead_ = is_newest_first ? 0 : 1;
}

void Timeline::add(double time, std::uint64_t hash) {
  coming_.push_back({sign_ * time, hash, rows_++});
  if (coming_.size() >= rows_of_restart) admit();
}

void Timeline::finish() {
  while (!coming_.empty()) admit();
  end_run();
}

bool Timeline::next(Moment& moment) {
  if (settled_.empty()) return false;
  moment = settled_.front();
  settled_.pop_front();
  return true;
}

bool Timeline::is_repeat(const Entry& entry) const {
  if (is_coarse_ && entry.key == history_.back().key) return false;
  const auto same_time = std::ranges::equal_range(history_, entry.key, {}, &Entry::key);
  return std::ranges::find(same_time, entry.hash, &Entry::hash) != same_time.end();
}

bool Timeline::is_restart() const {
  const double latest = history_.back().key;
  const double key = coming_.front().key;
  if (key == latest) return false;
  const auto later = std::ranges::lower_bound(history_, key, {}, &Entry::key);
  if (later->key == key && !is_coarse_) return true;
  const auto is_behind = [&](const Entry& entry) { return entry.key < latest; };
  if (coming_.size() < rows_of_restart || !std::ranges::all_of(coming_, is_behind) ||
      !std::ranges::is_sorted(coming_, {}, &Entry::key))
    return false;
  // Rows that fill a hole, while they still can, are only out of order.
  const double clearance = hole_clearance * (coming_[1].key - key);
  const bool is_in_hole =
      later != history_.begin() && std::min(later->key - key, key - later[-1].key) > clearance;
  return key <= last_key_ || !is_in_hole;
}

void Timeline::admit() {
  const Entry entry = coming_.front();
  std::size_t* refused = std::isnan(entry.key) ? &summary_.untimed : nullptr;
  if (!history_.empty() && entry.key <= history_.back().key) {
    if (is_repeat(entry)) {
      refused = &summary_.repeated;
    } else if (is_restart()) {
      end_run();
      ++summary_.restarts;
    } else if (entry.key <= last_key_) {
      refused = &summary_.misplaced;
    } else if (entry.key == history_.back().key) {
      is_coarse_ = true;
    }
  }
  coming_.pop_front();
  if (refused != nullptr) {
    ++*refused;
    settled_.push_back({entry.row});
  } else {
    for (std::deque<Entry>* sorted : {&open_, &history_}) {
      const bool is_latest = sorted->empty() || sorted->back().key <= entry.key;
      sorted->insert(
          is_latest ? sorted->end() : std::ranges::upper_bound(*sorted, entry.key, {}, &Entry::key),
          entry);
    }
    if (history_.size() > rows_remembered) history_.pop_front();
    open_rows_.push_back(entry.row);
  }
  // Neither a long run of refused rows, nor one row far in the future, may hold the stream up.
  while (!open_.empty() &&
         entry.row > std::min(open_rows_.front() + horizon_, open_.back().row + 4 * horizon_))
    settle_earliest();
}

double Timeline::usual_step() const {
  std::array<double, 2 * steps_to_each_side + 1> steps{};
  auto* end = std::ranges::copy(steps_, steps.begin()).out;
  auto here = open_.begin();
  for (std::size_t k = 0; k <= steps_to_each_side; ++k) {
    const auto next =
        std::find_if(here, open_.end(), [&](const Entry& e) { return e.key > here->key; });
    if (next == open_.end()) break;
    *end++ = next->key - here->key;
    here = next;
  }
  if (end == steps.begin()) return 0;
  auto* const middle = steps.begin() + (end - steps.begin() - 1) / 2;
  std::nth_element(steps.begin(), middle, end);
  return *middle;
}

void Timeline::settle_earliest() {
  const double key = open_.front().key;
  const auto after = std::ranges::find_if(open_, [&](const Entry& e) { return e.key > key; });
  const double usual = std::fmin(usual_step(), longest_step_);
  const double longest = std::isnan(longest_step_) ? steps_in_gap * usual : longest_step_;
  const double step = after == open_.end() ? infinity : after->key - key;
  const double behind = (1 - ahead_) * usual;
  if (std::isnan(last_key_)) {  // the start of a run
    shift_ = std::isnan(end_) ? 0 : end_ + behind - key;
    end_ = key + shift_ - behind;
  }
  // The row before has left `end_` where this one starts, unless there is a gap between.
  if (follows_gap_) {
    const double start = std::max(end_, key + shift_ - behind);
    summary_.gap_seconds += start - end_;
    summary_.gaps += start > end_ ? 1 : 0;
    end_ = start;
  }
  follows_gap_ = step > longest;
  const double end =
      std::max(end_, key + shift_ + ahead_ * (step > longest ? std::min(usual, step) : step));
  const auto count = static_cast<std::size_t>(after - open_.begin());
  for (std::size_t k = 0; k < count; ++k) {
    settled_.push_back(
        {open_.front().row, sign_ * (key + shift_), (end - end_) / static_cast<double>(count)});
    open_.pop_front();
    open_rows_.pop_front();
  }
  summary_.seconds += end - end_;
  summary_.first = std::min(summary_.first, sign_ * key);
  summary_.last = std::max(summary_.last, sign_ * key);
  end_ = end;
  last_key_ = key;
  if (std::isfinite(step)) steps_.push_back(step);
  if (steps_.size() > steps_to_each_side) steps_.pop_front();
}

void Timeline::end_run() {
  while (!open_.empty()) settle_earliest();
  history_.clear();
  last_key_ = not_a_number;
  follows_gap_ = false;
}

}  // namespace dptrain
