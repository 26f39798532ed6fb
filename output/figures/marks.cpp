#include "output/figures/marks.hpp"

#include "output/figures/pens.hpp"

namespace dptrain::layout {

std::vector<Point> points_of(const Plot& plot, const Series& series, double font) {
  std::vector<Point> points;
  points.reserve(series.x.size());
  for (std::size_t i = 0; i < series.x.size(); ++i)
    points.emplace_back(plot.place(series.x[i], series.y[i] + series.stem)).x +=
        series.shift * font;
  return points;
}

std::optional<LineSegment> clipped(LineSegment segment, const Box& box) {
  const auto [from, to] = segment;
  if (!std::isfinite(from.x + from.y + to.x + to.y)) return std::nullopt;
  Interval part = fraction;
  const auto cut = [&](double start, double change, Interval side) {
    // A curve may run along the frame, but for rounding.
    side = {side.low - 1e-6, side.high + 1e-6};
    if (change == 0) return side.contains(start);
    const double a = (side.low - start) / change;
    const double b = (side.high - start) / change;
    part = {std::max(part.low, std::min(a, b)), std::min(part.high, std::max(a, b))};
    return part.low <= part.high;
  };
  if (!cut(from.x, to.x - from.x, box.x) || !cut(from.y, to.y - from.y, box.y)) return std::nullopt;
  return LineSegment{segment.at(part.low), segment.at(part.high)};
}

std::vector<LineSegment> segments_of(const Plot& plot, const Series& series, double font) {
  const std::vector<Point> points = points_of(plot, series, font);
  const std::size_t reach = series.stroke == Stroke::points ? 0 : 1;
  std::vector<LineSegment> segments;
  for (std::size_t i = reach; i < points.size(); ++i) {
    if (const auto shown = clipped({points[i - reach], points[i]}, plot.box))
      segments.push_back(*shown);
  }
  return segments;
}

std::vector<LineSegment> bars_of(const Plot& plot, const Series& series, double font) {
  std::vector<LineSegment> bars;
  const auto add_shown = [&](const LineSegment& part) {
    if (const auto shown = clipped(part, plot.box)) bars.push_back(*shown);
  };
  const auto add = [&](LineSegment bar, Point cap) {
    // Below zero, a logarithmic axis has no place for the bar's end.
    if (!std::isfinite(bar.from.x)) bar.from.x = plot.box.x.low - 2 * bar_cap;
    if (!std::isfinite(bar.from.y)) bar.from.y = plot.box.y.low - 2 * bar_cap;
    if (!(distance(bar.from, bar.to) > marker_radius)) return;
    const auto cap_at = [&](Point end) {
      return LineSegment{{end.x - cap.x, end.y - cap.y}, {end.x + cap.x, end.y + cap.y}};
    };
    for (const LineSegment& part : {bar, cap_at(bar.from), cap_at(bar.to)}) add_shown(part);
  };
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double x = series.x[i];
    const double y = series.y[i];
    const double across = series.x_error.empty() ? 0 : series.x_error[i];
    const double up = series.y_error.empty() ? 0 : series.y_error[i];
    if (series.stem != 0) {
      const Point top = plot.place(x, y + series.stem);
      add_shown({plot.place(x, y), {top.x + series.shift * font, top.y - 0.7 * marker_radius}});
    }
    if (!(across > 0 || up > 0) || !plot.box.contains(plot.place(x, y))) continue;
    if (across > 0) add({plot.place(x - across, y), plot.place(x + across, y)}, {0, bar_cap});
    if (up > 0) add({plot.place(x, y - up), plot.place(x, y + up)}, {bar_cap, 0});
  }
  return bars;
}

std::optional<LineSegment> leader_of(const Label& label) {
  if (!label.leader) return std::nullopt;
  const LineSegment whole{label.anchor, *label.leader};
  const double gap = label.series->stroke == Stroke::points ? marker_radius : 1.2;
  return LineSegment{whole.at(gap / distance(whole.from, whole.to)), whole.to};
}

}  // namespace dptrain::layout
