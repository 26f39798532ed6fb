#pragma once

// A table of points for a figure, and the columns by which they are marked.

#include <deque>

#include "jobs/jobs.hpp"

namespace dptrain {

/// Adds the keys of the columns that may hold the deviations of `key`. They point into `names`.
void add_deviation_keys(const Key& key, Keys& keys, std::deque<std::string>& names);

class PointTable {
 public:
  /// `extras` are read as numbers besides the case's own columns. Each of them, and each sensor,
  /// may have its standard deviation in `NAME_sd` or `NAME_total_sd`. With no path, it has the
  /// request's `measured` readings.
  PointTable(const Case& c, TableRequest table, const Keys& extras, const PlotRequest& request,
             std::vector<std::string>& warnings);

  [[nodiscard]] const Frame& numbers() const { return contents_.numbers; }
  /// Those without the columns of deviations.
  [[nodiscard]] Frame values() const;
  /// A column of text that was asked for in the table's request.
  [[nodiscard]] const Column* texts(std::string_view name) const;
  void adopt_units(Display& display) const;

  /// Names, colours and groups the figure's points, which are this table's rows.
  void mark(Figure& figure) const;

 private:
  [[nodiscard]] Column marking(const std::string& name, const char* flag, Figure& figure) const;

  void check_units(Figure& figure) const;

  const PlotRequest* request_;
  TableContents contents_;
};

}  // namespace dptrain
