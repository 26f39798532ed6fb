#pragma once

// A series as lines and markers on the sheet, for whatever draws them or must keep clear of them.

#include "output/figures/layout.hpp"

namespace dptrain::layout {

struct LineSegment {
  Point from;
  Point to;

  /// From 0 at its start to 1 at its end.
  [[nodiscard]] Point at(double t) const {
    return {blend(t, from.x, to.x), blend(t, from.y, to.y)};
  }
};

inline double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

/// Its points, with its `shift` and `stem`. One that cannot be placed is not finite.
std::vector<Point> points_of(const Plot& plot, const Series& series, double font);

/// The part of a line that is inside a box, if any is, by Liang and Barsky's clipping.
std::optional<LineSegment> clipped(LineSegment segment, const Box& box);

/// The parts of a curve that show, in order. A marker is a segment of no length.
std::vector<LineSegment> segments_of(const Plot& plot, const Series& series, double font);

/// Its stems, and its error bars with their caps.
std::vector<LineSegment> bars_of(const Plot& plot, const Series& series, double font);

/// From a label's anchor to the label, with a gap at the anchor.
std::optional<LineSegment> leader_of(const Label& label);

}  // namespace dptrain::layout
