// A figure's data as a table, and round values for its axes and contours.

#include "output/figures/figure.hpp"

#include <algorithm>

namespace dptrain {

Frame figure_data(const Figure& figure) {
  Frame data{text_column("series"),
             text_column("label"),
             text_column("x_axis"),
             {"x"},
             text_column("y_axis"),
             {"y"},
             {"value"},
             text_column("overlay"),
             {"x_error"},
             {"y_error"}};
  const Display& display = figure.display;
  for (const Panel& panel : figure.panels) {
    const DisplayUnit across = display.unit(panel.x.dimension);
    const DisplayUnit up = display.unit(panel.y.dimension);
    const std::string x_heading = display.heading(panel.x.name, panel.x.dimension);
    const std::string y_heading = display.heading(panel.y.name, panel.y.dimension);
    const auto add = [&](const Series& series, const DisplayUnit& colour) {
      for (std::size_t i = 0; i < series.x.size(); ++i) {
        if (!std::isfinite(series.x[i] + series.y[i])) continue;
        const auto at = [&](const std::vector<double>& numbers) {
          return numbers.empty() ? not_a_number : numbers[i];
        };
        data[0].texts.push_back(series.legend);
        data[1].texts.push_back(series.label);
        data[2].texts.push_back(x_heading);
        data[3].numbers.push_back(across(series.x[i]));
        data[4].texts.push_back(y_heading);
        data[5].numbers.push_back(up(series.y[i]));
        data[6].numbers.push_back(colour(at(series.values)));
        data[7].texts.push_back(series.overlay);
        data[8].numbers.push_back(at(series.x_error) / across.scale);
        data[9].numbers.push_back(at(series.y_error) / up.scale);
      }
    };
    if (panel.shading) {
      const auto& shading = *panel.shading;
      Series nodes{.legend = display.heading(shading.scale.name, shading.scale.dimension),
                   .values = shading.values};
      for (std::size_t i = 0; i < shading.values.size(); ++i)
        nodes.add(shading.x[i / shading.y.size()], shading.y[i % shading.y.size()]);
      add(nodes, display.unit(shading.scale.dimension));
    }
    const auto& scale = panel.colour;
    const DisplayUnit colour = scale ? display.unit(scale->dimension) : DisplayUnit{};
    for (const Series& series : panel.series) add(series, colour);
  }
  // The last three columns are there only if the figure has something for them.
  if (!(span_of(data[8].numbers).width() >= 0 || span_of(data[9].numbers).width() >= 0))
    data.resize(8);
  if (std::ranges::all_of(data[7].texts, &std::string::empty)) data.erase(data.begin() + 7);
  return data;
}

Interval span_of(const std::vector<double>& values) {
  Interval span{infinity, -infinity};
  for (const double value : values) {
    if (std::isfinite(value)) span = {std::min(span.low, value), std::max(span.high, value)};
  }
  return span;
}

std::vector<double> round_values(Interval range, double count) {
  if (!(range.width() > 1e-12 * abs(range.high)) || std::isinf(range.width())) return {range.low};
  const double rough = range.width() / count;
  double step = power(10, std::floor(std::log10(rough)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step < 0.9 * rough ? factor : 1;
  std::vector<double> values;
  for (auto n = std::llround(std::ceil(range.low / step - 1e-9));
       static_cast<double>(n) <= range.high / step + 1e-9; ++n)
    values.push_back(between(static_cast<double>(n) * step, range.low, range.high));
  return values;
}

}  // namespace dptrain
