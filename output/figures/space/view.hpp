#pragma once

// Ways to look at a measurement space. All have the first reading across; they differ in what is
// up.

#include <functional>

#include "output/figures/figure.hpp"
#include "output/figures/space/model.hpp"

namespace dptrain::space {

/// A series that is not yet in any view.
struct Curve {
  Series style;
  std::vector<Reading> readings;
};

struct View {
  FigureAxis axis;
  std::function<double(const Reading&)> up;
  std::string note = {};
  bool is_against_flow = false;  ///< With one sensor, the flow is across.

  [[nodiscard]] double across(const Reading& reading) const {
    return is_against_flow ? reading.flow : reading.first;
  }
  [[nodiscard]] Series series_of(const Curve& curve) const;
};

/// The names of the two sensors.
using SensorNames = std::array<std::string, 2>;

View ratio_view(const SensorNames& names);

/// The second reading's excess over what a curve of the space has at the same first reading: in
/// per cent if `is_relative`, and otherwise as a difference of `dimension`. Nothing unless that
/// curve's first reading runs steadily across all of `span`.
std::optional<View> excess_view(const std::vector<Reading>& reference,
                                const std::string& reference_name, Interval span,
                                const SensorNames& names, bool is_relative, Dimension dimension);

/// The usual height of the band that these curves fill, as a share of the height of the plot.
double thickness_of(const std::vector<Curve>& curves, const View& view);

}  // namespace dptrain::space
