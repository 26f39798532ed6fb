// A figure's data as a table, and round values for its axes and contours.

#include "output/figures/figure.hpp"

namespace dptrain {

Frame figure_data(const Figure& figure) {
  Frame data{text_column("series"),
             text_column("label"),
             text_column("x_axis"),
             {"x"},
             text_column("y_axis"),
             {"y"},
             {"value"}};
  const Display& display = figure.display;
  for (const Panel& panel : figure.panels) {
    const auto add = [&](const std::string& series, const std::string& label, double x, double y,
                         double value) {
      data[0].texts.push_back(series);
      data[1].texts.push_back(label);
      data[2].texts.push_back(display.heading(panel.x.name, panel.x.dimension));
      data[3].numbers.push_back(display.unit(panel.x.dimension)(x));
      data[4].texts.push_back(display.heading(panel.y.name, panel.y.dimension));
      data[5].numbers.push_back(display.unit(panel.y.dimension)(y));
      data[6].numbers.push_back(value);
    };
    if (const auto& shading = panel.shading) {
      for (std::size_t i = 0; i < shading->values.size(); ++i) {
        add(display.heading(shading->scale.name, shading->scale.dimension), "",
            shading->x[i / shading->y.size()], shading->y[i % shading->y.size()],
            display.unit(shading->scale.dimension)(shading->values[i]));
      }
    }
    for (const Series& series : panel.series) {
      for (std::size_t i = 0; i < series.x.size(); ++i) {
        if (std::isfinite(series.x[i] + series.y[i]))
          add(series.legend, series.label, series.x[i], series.y[i], not_a_number);
      }
    }
  }
  return data;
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
