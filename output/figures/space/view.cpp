#include "output/figures/space/view.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantile.hpp"

namespace dptrain::space {

Series View::series_of(const Curve& curve) const {
  Series series = curve.style;
  for (const Reading& reading : curve.readings) series.add(across(reading), up(reading));
  return series;
}

View ratio_view(const SensorNames& names) {
  return {{names[1] + " / " + names[0]}, [](const Reading& r) { return r.second / r.first; }};
}

std::optional<View> excess_view(const std::vector<Reading>& reference,
                                const std::string& reference_name, Interval span,
                                const SensorNames& names, bool is_relative, Dimension dimension) {
  std::vector<Reading> nodes = reference;
  std::erase_if(nodes, [&](const Reading& r) {
    return std::isnan(r.first + r.second) || (is_relative && !(r.first > 0 && r.second > 0));
  });
  if (nodes.size() < 3) return std::nullopt;
  if (nodes.front().first > nodes.back().first) std::ranges::reverse(nodes);
  const auto stalls = [](const Reading& a, const Reading& b) { return a.first >= b.first; };
  const double slack = 0.01 * span.width();
  if (std::ranges::adjacent_find(nodes, stalls) != nodes.end() ||
      nodes.front().first > span.low + slack || nodes.back().first < span.high - slack)
    return std::nullopt;
  const auto up = [nodes, is_relative](const Reading& r) {
    const auto after =
        std::ranges::lower_bound(nodes.begin() + 1, nodes.end() - 1, r.first, {}, &Reading::first);
    const Reading& a = after[-1];
    const Reading& b = after[0];
    if (!is_relative)
      return r.second - blend((r.first - a.first) / (b.first - a.first), a.second, b.second);
    // Between the nodes, and past the last, a power law.
    const double t = log(r.first / a.first) / log(b.first / a.first);
    return 100 * (r.second / (a.second * power(b.second / a.second, t)) - 1);
  };
  const std::string name = "excess of " + names[1];
  return View{is_relative ? FigureAxis{name + " [%]"} : FigureAxis{name, dimension}, up,
              fmt::format("excess: over {}, at the same {}", reference_name, names[0])};
}

double thickness_of(const std::vector<Curve>& curves, const View& view) {
  std::vector<Series> all;
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Curve& curve : curves) {
    const Series& series = all.emplace_back(view.series_of(curve));
    xs.insert(xs.end(), series.x.begin(), series.x.end());
    ys.insert(ys.end(), series.y.begin(), series.y.end());
  }
  const Interval across = span_of(xs);
  if (!(across.width() > 0)) return 0;
  std::vector<double> heights;
  for (const double share : spread({0.025, 0.975}, 20)) {
    const double x = blend(share, across.low, across.high);
    std::vector<double> crossings;
    for (const Series& s : all) {
      for (std::size_t i = 1; i < s.x.size(); ++i) {
        if ((s.x[i - 1] - x) * (s.x[i] - x) < 0)
          crossings.push_back(blend((x - s.x[i - 1]) / (s.x[i] - s.x[i - 1]), s.y[i - 1], s.y[i]));
      }
    }
    heights.push_back(span_of(crossings).width());
  }
  const double thickness = quantile(heights, 0.5) / span_of(ys).width();
  return std::isfinite(thickness) ? thickness : 0;
}

}  // namespace dptrain::space
