#pragma once

// Downsampling of a log of any length, as it streams past, to as many points as a figure can show.

#include <map>
#include <span>

#include "base/frame.hpp"

namespace dptrain {

/// Means over equal spans of time, which double whenever there are too many.
class Trace {
 public:
  /// Each row is at one of the `places`, unless that is NaN, and stands for one of the `durations`.
  /// A column of text becomes one of numbers for each text in it: 1 where it stands, and else 0.
  void add(const Frame& rows, std::span<const double> places, std::span<const double> durations);

  /// A column `time` and then the means, in order of time. A row of NaN stands in each gap, and a
  /// lone span is given by its two ends.
  [[nodiscard]] Frame means() const;
  /// Whether any point is the mean of several rows.
  [[nodiscard]] bool is_averaged() const { return static_cast<double>(spans_.size()) < rows_; }

 private:
  struct Sum {
    double total = 0;
    double count = 0;
  };
  struct Span {
    Interval extent{infinity, -infinity};
    double longest = 0;  // of its rows' durations
    double rows = 0;
    std::vector<Sum> sums;  // by column

    void merge(const Span& other);
  };

  std::size_t column_for(const std::string& name, Dimension dimension, bool is_share);
  void coarsen();

  Frame columns_;  // without rows; `is_text` marks the share of a text
  std::map<double, Span> spans_;
  double origin_ = not_a_number;
  double width_ = 1e-6;
  double rows_ = 0;
};

Frame every_nth_row(const Frame& rows, std::size_t stride, std::size_t first = 0);

/// Decimates the rows that stream past, to an evenly spread few hundred at most.
class RowSample {
 public:
  void add(const Frame& rows);
  [[nodiscard]] const Frame& rows() const { return rows_; }

 private:
  Frame rows_;
  std::size_t seen_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace dptrain
