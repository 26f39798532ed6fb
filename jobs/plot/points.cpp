#include "jobs/plot/points.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>

#include "jobs/written_units.hpp"
#include "output/figures/overlay.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// `synthesize` writes this column, and `invert` passes it on.
constexpr const char* sign_of_synthetic = "true_status";

/// Whether points are so far from the curves that they may be in another unit.
bool is_far_from(Interval points, Interval curves) {
  const double largest = std::max(abs(points.low), abs(points.high));
  const double reach = std::max(abs(curves.low), abs(curves.high));
  return points.width() >= 0 && curves.width() >= 0 && largest > 0 &&
         (largest > 10 * reach || largest < std::max(0.5 * curves.low, 2e-3 * reach));
}

/// The first axis along which that is so. A parity plot's lines follow its points.
const FigureAxis* axis_with_far_points(const Figure& figure) {
  for (const Panel& panel : figure.panels) {
    if (panel.name == "parity") {
      const auto is_far = [](const Series& series) {
        return series.layer == "points" && is_far_from(span_of(series.x), span_of(series.y));
      };
      return std::ranges::any_of(panel.series, is_far) ? &panel.x : nullptr;
    }
    for (const auto along : {&Series::x, &Series::y}) {
      std::vector<double> points;
      std::vector<double> curves;
      for (const Series& series : panel.series)
        std::ranges::copy(series.*along,
                          std::back_inserter(series.layer == "points" ? points : curves));
      if (is_far_from(span_of(points), span_of(curves)))
        return along == &Series::x ? &panel.x : &panel.y;
    }
    // The opened panel repeats its readings.
    if (panel.name == "plain") break;
  }
  return nullptr;
}

}  // namespace

void add_deviation_keys(const Key& key, Keys& keys, std::deque<std::string>& names) {
  for (const char* suffix : deviation_suffixes)
    keys.push_back({.name = names.emplace_back(std::string(key.name) + suffix),
                    .dimension = difference_of(key.dimension)});
}

PointTable::PointTable(const Case& c, TableRequest table, const Keys& extras,
                       const PlotRequest& request, std::vector<std::string>& warnings)
    : request_(&request), contents_{request.space.measured, {}, {}, {}} {
  if (table.path.empty()) return;
  Keys measured = extras;
  for (const Sensor& sensor : c.sensors)
    measured.push_back({.name = sensor.name, .dimension = sensor.dimension()});
  std::deque<std::string> names;
  table.extras = extras;
  for (const Key& key : measured) add_deviation_keys(key, table.extras, names);
  table.needs_sensors = !c.sensors.empty();
  table.kept_texts.insert(table.kept_texts.end(),
                          {request.group, request.colour, sign_of_synthetic});
  contents_ = read_table(c, table);
  std::ranges::move(contents_.warnings, std::back_inserter(warnings));
  for (const Key& key : measured) {
    const std::string name(key.name);
    const auto unit_of = [&](const std::string& column) {
      const Column* found = find_named(contents_.numbers, column);
      return found == nullptr ? std::nullopt
                              : std::optional(contents_.units.at(
                                    static_cast<std::size_t>(found - contents_.numbers.data())));
    };
    const std::string unit = unit_of(name).value_or("");
    if (unit_of(name + "_sd") == "" && !unit.empty() && unit != base_unit(key.dimension))
      warnings.push_back(fmt::format("{}: {}_sd has no unit, and is read in {}, though {} is in {}",
                                     table.path, name, base_unit(key.dimension), name, unit));
    if (std::ranges::any_of(stated_deviations(numbers(), name), [](double sd) { return sd < 0; }))
      throw InputError(table.path, fmt::format("a standard deviation of {} is negative", name));
  }
}

Frame PointTable::values() const {
  Frame frame = numbers();
  std::erase_if(frame, [&](const Column& column) {
    return std::ranges::any_of(deviation_suffixes, [&](std::string_view suffix) {
      return column.name.ends_with(suffix) &&
             find_named(numbers(), column.name.substr(0, column.name.size() - suffix.size())) !=
                 nullptr;
    });
  });
  return frame;
}

const Column* PointTable::texts(std::string_view name) const {
  const auto found = std::ranges::find_if(contents_.texts, [&](const Column& column) {
    return same_name(column.name, name) || same_name(parse_heading(column.name).name, name);
  });
  return found == contents_.texts.end() ? nullptr : &*found;
}

void PointTable::adopt_units(Display& display) const {
  for (std::size_t k = 0; k < contents_.units.size(); ++k)
    adopt_unit(display, contents_.units[k], numbers()[k].dimension);
}

/// As numbers if it holds nothing else, or if it is for the colours.
Column PointTable::marking(const std::string& name, const char* flag, Figure& figure) const {
  for (const std::string& heading : {name, "true_" + name}) {
    if (const Column* known = find_named(numbers(), heading))
      return {in_words(without_true(known->name)), known->dimension, known->numbers};
  }
  const Column* cells = texts(name);
  if (cells == nullptr)
    throw InputError(
        flag, fmt::format("the table has no column {}{}; {}", quote(name),
                          request_->points.window.empty() ? "" : " that --window keeps",
                          suggestion(name, contents_.headings.empty() ? names_of(numbers())
                                                                      : contents_.headings)));
  Column parsed{cells->name};
  std::size_t others = 0;
  for (const std::string& cell : cells->texts)
    others += std::isnan(parsed.numbers.emplace_back(parse_number(cell))) && !cell.empty() ? 1 : 0;
  if (others == 0) return parsed;
  if (flag != std::string_view("--colour")) return *cells;
  figure.warnings.push_back(
      fmt::format("--colour: {} cells of {} are no numbers, and their points are left white",
                  others, quote(name)));
  return parsed;
}

void PointTable::check_units(Figure& figure) const {
  std::vector<std::string> bare;
  for (std::size_t k = 0; k < contents_.units.size(); ++k) {
    if (contents_.units[k].empty()) bare.push_back(numbers()[k].name);
  }
  const FigureAxis* axis = bare.empty() ? nullptr : axis_with_far_points(figure);
  if (axis != nullptr)
    figure.warnings.push_back(fmt::format(
        "is a unit missing? The points are far out in {}, and these columns are read in SI: {}",
        axis->name, fmt::join(bare, ", ")));
}

void PointTable::mark(Figure& figure) const {
  const std::string usual = texts(sign_of_synthetic) == nullptr ? "" : "synthetic";
  const std::string name = request_->points_name.empty() ? usual : as_utf8(request_->points_name);
  bool has_points = false;
  bool is_named = false;
  for (Panel& panel : figure.panels) {
    for (Series& series : panel.series) {
      if (series.layer != "points") continue;
      for (std::size_t i = 0; i < series.x.size(); ++i)
        has_points = has_points || std::isfinite(series.x[i] + series.y[i]);
      if (name.empty() || !request_->group.empty() ||
          !(series.legend.empty() || series.legend == "measured"))
        continue;
      series.legend = name;
      is_named = true;
    }
  }
  if (!has_points)
    throw InputError("--points", "no row of the table has all that a point of this figure needs");
  check_units(figure);
  std::vector<std::string> note;
  if (!name.empty() && !is_named) note.push_back(name);
  if (!request_->colour.empty())
    colour_points(figure, marking(request_->colour, "--colour", figure));
  if (!request_->group.empty()) {
    const Column column = marking(request_->group, "--group", figure);
    group_points(figure, column);
    note.push_back("by " + figure.display.heading(column.name, column.dimension));
  }
  for (Panel& panel : figure.panels) {
    for (Series& series : panel.series) {
      if (series.layer == "points" && !note.empty())
        series.note = fmt::format("points: {}", fmt::join(note, ", "));
    }
  }
}

}  // namespace dptrain
