#pragma once

// The sizes in which pipe, tube, valves and transmitters are sold.

#include <string>
#include <vector>

#include "base/key.hpp"

namespace dptrain {

inline constexpr double metres_per_inch = 0.0254;

struct LineSize {
  std::string name;  ///< Empty for a bore that is no standard size.
  double bore = 0;
  double wall = not_a_number;
};

/// A nominal size of ASME B36.10M and B36.19M.
struct NominalPipe {
  double inches = 0;
  int dn = 0;
  double outside = 0;      ///< In inches.
  std::vector<int> walls;  ///< In thousandths of an inch, for each of `schedules()`; or 0.
};

const std::vector<NominalPipe>& nominal_pipes();
const std::vector<std::string>& schedules();
/// It has no bore if that schedule is not made in that size.
LineSize pipe_size(const NominalPipe& pipe, std::size_t schedule);

/// By its outside diameter, which is named in inches or in millimetres. Without a `wall` it has the
/// usual one, or no bore if it is no usual size.
LineSize tube_size(double outside, bool in_inches, double wall = not_a_number);

/// Inch tubes up to a half, and then pipes of schedule 40, in rising order of bore.
const std::vector<LineSize>& usual_lines();
/// The standard size that has this bore, if one has.
LineSize line_with_bore(double bore);

/// The catalogue values of Kv in this range: 1, 1.6, 2.5, 4 and 6.3 times a power of ten.
std::vector<double> catalogue_kvs(Interval range);
/// The least standard range that holds this reading: 1, 1.6, 2.5, 4 or 6 times a power of ten, from
/// 10 mbar up.
double transmitter_range(double reading);
/// In the unit that it is sold by.
std::string range_text(double range);

/// The inside gap of a tube that is pressed between flats until it has this share of its area. It
/// keeps its perimeter, and its edges stay round.
double crimp_gap(double bore, double area_ratio);

}  // namespace dptrain
