#pragma once

// The zeros of a meter's differential sensors, and their drift, from periods when nothing flowed.
//
// A period's zero is the mean reading in it, less the head of what stood between the taps. Between
// periods it is interpolated linearly, and beyond them it is held. It replaces the sensor's
// `offset`.

#include "base/frame.hpp"
#include "solver/case/case.hpp"

namespace dptrain {

/// What fills the meter when nothing flows.
enum class Standing : std::uint8_t { unknown, liquid, gas };

class Zeros {
 public:
  struct Period {
    double place = 0;  ///< Its middle.
    double zero = 0;
    double count = 0;
    double squares = 0;  // of the readings about their mean
  };

  struct Drift {
    Sensor sensor;
    std::size_t column;
    double head;  ///< What it truly reads when nothing flows.
    std::vector<Period> periods = {};
    double flowing_sum = 0;
    double flowing_count = 0;
    /// The deviation that the correction leaves: from the noise in each zero, from the unknown
    /// course of the drift between them, and from holding the last.
    double residual_sd = 0;
  };

  Zeros(const Case& c, const std::vector<std::string>& columns, Standing standing);

  /// Takes a log's rows in the file's order. Rows without a place are passed over.
  void add(const Frame& rows, const std::vector<double>& places,
           const std::vector<double>& no_flow);
  void finish();

  /// Leaves in each reading only the `offset` that the case expects. A saturated one stays so.
  void correct(Frame& rows, const std::vector<double>& places) const;
  /// The case, with each `residual_sd` in its sensor's uncertainty.
  [[nodiscard]] Case with_residual_errors(Case c) const;

  [[nodiscard]] const std::vector<Drift>& drifts() const { return drifts_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void estimate_residual(Drift& drift);

  std::vector<Drift> drifts_;
  std::vector<std::string> warnings_;
  Interval places_{infinity, -infinity};
  bool was_still_ = false;
};

}  // namespace dptrain
