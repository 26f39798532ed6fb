#pragma once  // Released: add to it, but remove and reshape nothing.

// The forward model over a grid, or over the rows of a table.

#include "base/frame.hpp"
#include "solver/map/sweep.hpp"
#include "solver/run/warnings.hpp"

namespace dptrain {

inline constexpr std::size_t most_map_points = 1'000'000'000;
inline constexpr std::size_t default_axis_points = 101;

/// The size of a grid; more than `most_map_points` is an `InputError`.
std::size_t point_count(const std::vector<Axis>& axes);

/// The envelope as two axes. A case without one is an `InputError`.
std::vector<Axis> envelope_axes(const Case& c, std::size_t points);

/// The ranges of mass flow and of gas fraction that hold the envelope.
std::array<Interval, 2> envelope_extremes(const Case& c);

/// The case's `map`, or else its envelope.
std::vector<Axis> map_axes(const Case& c);

/// The coordinates of a run of grid points, as `Sweep` takes them. The last axis runs fastest.
std::vector<double> grid_points(const std::vector<Axis>& axes, std::size_t first,
                                std::size_t count);

/// The values along each axis; the columns differ in length.
Frame axis_columns(const Case& c, const std::vector<Axis>& axes);

/// The points of `grid_points`, as a column for each axis.
Frame grid_columns(const Case& c, const std::vector<Axis>& axes, std::size_t first,
                   std::size_t count);

/// Each sensor, `pressure_loss`, `mach` (the highest), any boundary value that is solved for, and
/// last `status`, as the number of a `Status`.
Frame result_columns(const Case& c, const Sweep& sweep, const SweepResults& results);

/// A column of `Status` numbers as their names.
Column status_texts(const Column& numbers);

struct MapSummary {
  std::array<std::size_t, status_names.size()> counts{};  ///< Of the points with each `Status`.
  EngineUse use;
  std::vector<std::string> warnings;
};

/// Takes the results from the point `first` on. It runs on any thread, and returns what is left to
/// do in the order of the grid.
using MapSink = std::function<std::function<void()>(std::size_t first, Frame results)>;

MapSummary compute_map(const Case& c, const std::vector<Axis>& axes, const Execution& execution,
                       const MapSink& sink);

/// The same at listed points: each column of `points` is named after a parameter.
MapSummary compute_points(const Case& c, const Frame& points, const Execution& execution,
                          const MapSink& sink);

/// A sink that gathers everything in `frame`.
MapSink gather_into(Frame& frame, std::size_t expected_rows = 0);

/// Adds the range warnings of one operating point, if it has an answer.
void add_warnings(const Case& c, WarningList& warnings);

/// Moves the mass flow, which is input `flow` of each point, to the largest that passes, within a
/// share `tolerance`. It stops at `reach` times the starting flow; NaN means that no flow passes.
std::vector<double> critical_flows(Sweep& sweep, std::vector<double> points, std::size_t width,
                                   std::size_t flow, double tolerance, double reach = 1e6);

}  // namespace dptrain
