#pragma once

// A table's rows, each with its place in time and the seconds that it stands for.

#include "cases/tables/readings.hpp"
#include "cases/tables/spool.hpp"
#include "solver/log/timeline.hpp"

namespace dptrain {

struct TimedBlock : Block {
  /// As a `Moment`'s. Without times, a row's place is its number and it stands for 1.
  std::vector<double> places = {};
  std::vector<double> seconds = {};
};

class TimedRows {
 public:
  /// `by_time` gives only the numbers and times of the rows that have a place, earliest first.
  /// Otherwise every row comes whole, in the file's order.
  TimedRows(Readings& readings, double longest_step, bool by_time);

  /// Never an empty block.
  std::optional<TimedBlock> next();

  [[nodiscard]] std::size_t rows_read() const { return rows_read_; }
  [[nodiscard]] TimeSummary summary() const {
    return timeline_ ? timeline_->summary() : TimeSummary{};
  }

 private:
  struct Waiting {
    TimedBlock block;
    std::size_t first_row;
    std::size_t unsettled;
  };

  void read_more();
  void settle(const Moment& moment);
  std::optional<TimedBlock> next_as_read();
  std::optional<TimedBlock> next_reversed();

  Readings* readings_;
  double longest_step_;
  bool by_time_;
  std::optional<Timeline> timeline_;
  std::deque<Waiting> waiting_;
  TimedBlock sorted_;
  std::size_t rows_read_ = 0;
  bool has_ended_ = false;

  // The blocks of a log that has its newest row first.
  Spool spool_;
  std::vector<std::size_t> spooled_;
  TimedBlock shape_;
};

}  // namespace dptrain
