// Finds room for the labels of a panel's curves.

#include <algorithm>

#include "output/figures/layout.hpp"

namespace dptrain::layout {
namespace {

/// Points about `spacing` apart along the visible part of a series.
std::vector<Point> trace(const Plot& plot, const Series& series, double spacing) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const Point to = plot.place(series.x[i], series.y[i]);
    const Point from = i > 0 && series.stroke != Stroke::points
                           ? plot.place(series.x[i - 1], series.y[i - 1])
                           : to;
    const int steps = static_cast<int>(std::fmin(
                          std::fmax(std::hypot(to.x - from.x, to.y - from.y) / spacing, 0), 500)) +
                      1;
    for (int k = 1; k <= steps; ++k) {
      const double t = static_cast<double>(k) / steps;
      const Point p = k == steps ? to : Point{blend(t, from.x, to.x), blend(t, from.y, to.y)};
      if (plot.box.contains(p) &&
          (points.empty() ||
           std::hypot(p.x - points.back().x, p.y - points.back().y) > 0.7 * spacing))
        points.push_back(p);
    }
  }
  return points;
}

}  // namespace

void place_labels(const Plot& plot, Sheet& sheet) {
  const std::vector<Series>& all = plot.panel->series;
  std::vector<std::vector<Point>> traces;
  traces.reserve(all.size());
  for (const Series& series : all) traces.push_back(trace(plot, series, 0.3 * sheet.font));
  for (std::size_t s = 0; s < all.size(); ++s) {
    if (all[s].label.empty()) continue;
    std::optional<Text> best;
    double least = infinity;
    // Each family of curves favours its own stretch, so that its labels line up.
    const double favoured = all[s].stroke == Stroke::dashed ? 0.12 : 0.8;
    for (std::size_t i = 0; i < traces[s].size(); ++i) {
      for (const double lift :
           all[s].stroke == Stroke::points ? std::vector{1.0, 2.0, 3.0} : std::vector{0.0}) {
        Text text{all[s].label, {traces[s][i].x, traces[s][i].y + lift * sheet.font},
                  all[s].ink,   false,
                  true,         0.85};
        const double half = 0.5 * sheet.box_of(text).x.width() + 1;
        if (lift != 0)
          text.centre.x = between(text.centre.x, plot.box.x.low + half, plot.box.x.high - half);
        const Box box = sheet.box_of(text);
        const bool inside = plot.box.contains({box.x.low, box.y.low}) &&
                            plot.box.contains({box.x.high, box.y.high});
        if (!inside || std::ranges::any_of(sheet.texts, [&](const Text& other) {
              return box.overlaps(sheet.box_of(other));
            }))
          continue;
        double cost =
            6 * abs(static_cast<double>(i) / static_cast<double>(traces[s].size()) - favoured);
        // Covering a curve of the same family would leave doubt as to which is meant.
        for (std::size_t other = 0; other < all.size() && cost < least; ++other) {
          if (other != s)
            cost += (all[other].legend == all[s].legend ? 2 : 0.7) *
                    static_cast<double>(std::ranges::count_if(
                        traces[other], [&](Point p) { return box.contains(p); }));
        }
        if (cost < least) best = text;
        least = std::min(least, cost);
      }
    }
    if (best) sheet.texts.push_back(*best);
  }
}

}  // namespace dptrain::layout
