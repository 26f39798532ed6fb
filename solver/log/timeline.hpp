#pragma once

// The weights of a log's rows in an integral over time: how much time each stands for.
//
// A row stands for half of the step to each neighbour, which is the trapezoid rule, and rows with
// one stamp share it. A step far longer than those around it is a gap; beside a gap, and at the two
// ends, a row stands for half a usual step. Rows that are a little out of order are put in order.
// A row that comes again, as where two downloads overlap, stands for nothing. Where the clock is
// set back and runs on from there, a new run starts, and is laid after the last.
//
// All this is done on a stream: a row is settled once a fixed number of others have followed it.

#include <cstdint>
#include <deque>

#include "base/number.hpp"

namespace dptrain {

struct Moment {
  std::size_t row = 0;          ///< Counted from 0.
  double place = not_a_number;  ///< Its time, with the runs laid end to end; NaN if it has none.
  double seconds = 0;
};

struct TimeSummary {
  double first = infinity;  ///< The earliest time, and the latest.
  double last = -infinity;
  double seconds = 0;  ///< That the rows stand for.
  double gap_seconds = 0;
  std::size_t gaps = 0;
  std::size_t restarts = 0;  ///< Of the clock.
  // Rows that stand for nothing.
  std::size_t repeated = 0;
  std::size_t misplaced = 0;  ///< Too far out of order to be put right.
  std::size_t untimed = 0;
  bool is_newest_first = false;
};

class Timeline {
 public:
  /// A row may be `horizon` rows from its place. A step longer than `longest_step` is a gap, and a
  /// row then holds until the next, as in a log of changes. If that is NaN, the steps around
  /// decide.
  Timeline(bool is_newest_first, std::size_t horizon, double longest_step = not_a_number);

  /// Rows with the same readings have the same `hash`.
  void add(double time, std::uint64_t hash);
  /// No more rows will come.
  void finish();
  /// Each row once it is settled. Those with a place come in order of time, forwards or backwards.
  bool next(Moment& moment);

  [[nodiscard]] const TimeSummary& summary() const { return summary_; }

 private:
  /// Its key is its time, negated if the newest is first.
  struct Entry {
    double key;
    std::uint64_t hash;
    std::size_t row;
  };

  void admit();
  [[nodiscard]] bool is_repeat(const Entry& entry) const;
  [[nodiscard]] bool is_restart() const;
  [[nodiscard]] double usual_step() const;
  void settle_earliest();
  void end_run();

  double sign_;
  std::size_t horizon_;
  double longest_step_;
  double ahead_ = 0.5;  // the share of the step to the next key that a row stands for
  TimeSummary summary_;
  std::size_t rows_ = 0;

  std::deque<Entry> coming_;           // not yet admitted to a run
  std::deque<Entry> open_;             // of this run and in order, but not settled
  std::deque<Entry> history_;          // of this run and in order, to know a repeat by
  std::deque<std::size_t> open_rows_;  // a row for each in `open_`, oldest first
  std::deque<double> steps_;           // the last few
  std::deque<Moment> settled_;
  double last_key_ = not_a_number;  // that was settled in this run
  double end_ = not_a_number;       // of the time that the rows stand for so far
  double shift_ = 0;                // from a key to its place
  bool follows_gap_ = false;        // the next row to be settled
  bool is_coarse_ = false;          // rows that differ share a stamp
};

}  // namespace dptrain
