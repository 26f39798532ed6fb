// The errors of each phase over the envelope. Each point carries its own read-out, which the page's
// style shows while the pointer is on it, so the sheet needs no script.

#include <fmt/ranges.h>

#include "output/pages/design_pages.hpp"
#include "output/pages/svg.hpp"

namespace dptrain {
namespace {

constexpr std::array<double, 2> panel_starts{75, 525};
constexpr double panel_width = 364;
constexpr Interval panel_span{28, 288};
constexpr double key_row = 352;
constexpr double readout_row = 386;
constexpr double readout_line = 18;
constexpr double readout_lines = 5;

/// By the error over its target. They darken in order, so that a grey print tells them apart.
constexpr std::array<std::pair<const char*, const char*>, 4> grades{
    {{"met", "on target"},
     {"near", "up to twice the target"},
     {"missed", "more"},
     {"blind", "× not measurable"}}};

const char* grade_of(double error, double target) {
  if (error <= target && std::isfinite(error)) return grades[0].first;
  if (!(error < measurable_error)) return grades[3].first;
  return grades.at(error <= 2 * target ? 1 : 2).first;
}

std::string cell_text(double error) {
  if (!(error < measurable_error)) return "×";
  return fmt::format("{:.{}f}", 100 * error, error < 0.0995 ? 1 : 0);
}

std::string readout_of(const Appraisal& appraisal, const ForecastPoint& point,
                       const Display& display) {
  const Case& c = appraisal.meter;
  const auto flow = [&](Condition condition) {
    return display.show(point.flow[condition], key_of(condition).dimension, 3);
  };
  const auto [liquid, gas] = phase_flows(c);
  std::vector<std::string> readings;
  readings.reserve(point.readings.size());
  for (std::size_t k = 0; k < point.readings.size(); ++k) {
    const Sensor& sensor = c.sensors[k];
    readings.push_back(fmt::format("{} {}", sensor.name,
                                   abs(point.readings[k]) < sensor.range()
                                       ? display.show(point.readings[k], sensor.dimension(), 3)
                                       : "over range"));
  }
  std::vector<std::string> lines{
      fmt::format("Liquid {}, gas {}, gas fraction {}", flow(liquid), flow(gas),
                  flow(Condition::gas_fraction)),
      readings.empty()
          ? "This flow does not pass"
          : fmt::format("Readings: {}; loss {}", fmt::join(readings, ", "),
                        display.show(point.pressure_loss, Dimension::pressure_difference, 3))};
  for (const Stage stage : appraisal.forecast.stages) {
    const PointErrors& errors = point.at(stage);
    std::string& line = lines.emplace_back(
        fmt::format("{}: liquid {}, gas {}; limited by {}", stage_text(appraisal.forecast, stage),
                    accuracy_text(errors.flows.liquid), accuracy_text(errors.flows.gas),
                    cause_text(errors.obstacle, errors.dominant_source)));
    line[0] = 'A';
  }
  std::string shapes = svg::box(0, readout_row - readout_line, svg::width,
                                readout_line * (readout_lines + 0.5), "paper");
  for (std::size_t i = 0; i < lines.size(); ++i)
    shapes += svg::text(10, readout_row + readout_line * static_cast<double>(i), lines[i],
                        i == 0 ? "left bold" : "left");
  return "<g class=\"readout\">" + shapes + "</g>";
}

}  // namespace

std::string envelope_map(const Appraisal& appraisal, const Display& display) {
  const Forecast& forecast = appraisal.forecast;
  const std::vector<Axis>& axes = forecast.axes;
  const double across = panel_width / static_cast<double>(axes[0].points);
  const double down = panel_span.width() / static_cast<double>(axes[1].points);
  const auto left_of = [&](std::size_t panel, std::size_t i) {
    return panel_starts.at(panel) + across * static_cast<double>(i);
  };
  const auto top_of = [&](std::size_t k) {
    return panel_span.high - down * static_cast<double>(k + 1);
  };
  const auto dimension = [&](std::size_t axis) {
    return Parameter(appraisal.meter, axes[axis].name).key().dimension;
  };
  const auto title = [&](std::size_t axis) {
    return display.heading(parameter_text(axes[axis].name), dimension(axis));
  };
  std::string shapes;
  for (const std::size_t panel : {0, 1}) {
    const double middle = panel_starts.at(panel) + 0.5 * panel_width;
    shapes += svg::text(middle, panel_span.low - 10,
                        panel == 0 ? "Error in liquid, %" : "Error in gas, %", "bold") +
              svg::text(middle, panel_span.high + 36, title(0)) +
              fmt::format(R"svg(<g transform="translate({:g} {:g}) rotate(-90)">{}</g>)svg",
                          panel_starts.at(panel) - 56, 0.5 * (panel_span.low + panel_span.high),
                          svg::text(0, 0, title(1)));
    for (std::size_t i = 0; i < axes[0].points; i += 3)
      shapes += svg::text(left_of(panel, i) + 0.5 * across, panel_span.high + 16,
                          display.number(axes[0].at(i), dimension(0), 3));
    for (std::size_t k = 0; k < axes[1].points; k += 3)
      shapes += svg::text(panel_starts.at(panel) - 5, top_of(k) + 0.5 * down + 4,
                          display.number(axes[1].at(k), dimension(1), 3), "right");
  }
  double x = panel_starts[0];
  for (const auto& [style, words] : grades) {
    shapes += svg::box(x, key_row - 12, 24, 15, style) + svg::text(x + 30, key_row, words, "left");
    x += 200;
  }
  shapes += svg::text(10, readout_row, "Point at a cell for its flows, readings and errors.",
                      "left hint") +
            "\n";
  for (std::size_t n = 0; n < forecast.points.size(); ++n) {
    const ForecastPoint& point = forecast.points[n];
    const PhaseErrors& errors = point.at(forecast.planned).flows;
    shapes += "<g class=\"point\">";
    for (const std::size_t panel : {0, 1}) {
      const double error = panel == 0 ? errors.liquid : errors.gas;
      const char* grade =
          grade_of(error, panel == 0 ? forecast.target.liquid : forecast.target.gas);
      const double left = left_of(panel, n / axes[1].points);
      const double top = top_of(n % axes[1].points);
      shapes += svg::box(left, top, across, down, fmt::format("cell {}", grade)) +
                svg::text(left + 0.5 * across, top + 0.5 * down + 4, cell_text(error), "small");
    }
    shapes += readout_of(appraisal, point, display) + "</g>\n";
  }
  return svg::picture(readout_row + readout_line * (readout_lines - 0.4),
                      "Errors over the envelope", shapes);
}

}  // namespace dptrain
