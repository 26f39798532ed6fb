#include "output/figures/overlay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_groups = 12;  // as many as there are markers
constexpr std::size_t most_numbers_as_groups = 7;
/// The colours of a space's own curves come last.
constexpr std::array group_inks{Ink::black, Ink::green,     Ink::purple, Ink::orange,
                                Ink::sky,   Ink::vermilion, Ink::blue};

constexpr const char* no_group = "not stated";

struct PointGroup {
  std::string name;
  std::vector<std::size_t> rows = {};
};

std::vector<PointGroup> groups_of_texts(const Column& column) {
  std::vector<PointGroup> groups;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const std::string name = column.texts[row].empty() ? no_group : column.texts[row];
    auto group = std::ranges::find(groups, name, &PointGroup::name);
    if (group == groups.end()) group = groups.insert(group, {name});
    group->rows.push_back(row);
    if (groups.size() > most_groups)
      throw InputError("--group",
                       fmt::format("{} has more than {} different texts; keep some with --where",
                                   quote(column.name), most_groups));
  }
  return groups;
}

std::vector<PointGroup> groups_of_numbers(const Column& column, const Display& display) {
  const DisplayUnit unit = display.unit(column.dimension);
  std::vector<double> shown = column.numbers;
  std::ranges::transform(shown, shown.begin(), unit);
  // The lowest value of each group.
  std::vector<double> starts = shown;
  std::erase_if(starts, [](double x) { return !std::isfinite(x); });
  std::ranges::sort(starts);
  starts.erase(std::ranges::unique(starts).begin(), starts.end());
  const bool in_ranges = starts.size() > most_numbers_as_groups;
  double step = 0;
  if (in_ranges) {
    const Interval span{starts.front(), starts.back()};
    const std::vector<double> round = round_values({0, span.width()}, 5);
    step = round.at(1) - round.at(0);
    starts.clear();
    for (auto n = std::llround(std::floor(span.low / step + 1e-9));
         static_cast<double>(n) < span.high / step - 1e-9; ++n)
      starts.push_back(static_cast<double>(n) * step);
  }
  const auto text = [](double x) { return Display().number(x, Dimension::none, 6); };
  std::vector<PointGroup> groups;
  groups.reserve(starts.size() + 1);
  for (const double start : starts)
    groups.push_back({text(start) + (in_ranges ? " to " + text(start + step) : "")});
  groups.push_back({no_group});
  for (std::size_t row = 0; row < shown.size(); ++row) {
    const auto after = std::ranges::upper_bound(starts, shown[row] + 2e-9 * step) - starts.begin();
    groups[std::isfinite(shown[row]) ? static_cast<std::size_t>(after) - 1 : starts.size()]
        .rows.push_back(row);
  }
  std::erase_if(groups, [](const PointGroup& group) { return group.rows.empty(); });
  return groups;
}

Series rows_of(Series series, const std::vector<std::size_t>& rows) {
  for (std::vector<double>* numbers :
       {&series.x, &series.y, &series.x_error, &series.y_error, &series.values}) {
    if (numbers->empty()) continue;
    std::vector<double> kept;
    kept.reserve(rows.size());
    for (const std::size_t row : rows) kept.push_back(numbers->at(row));
    *numbers = std::move(kept);
  }
  return series;
}

}  // namespace

Series overlaid(Series series, const std::string& name, std::size_t index, std::size_t count) {
  if (count == 1) return series;
  series.overlay = name;
  series.ink = nth_ink(index);
  series.variant = index + 1;
  if (series.stroke == Stroke::dashed) series.stroke = Stroke::thin;
  return series;
}

std::vector<std::string> coinciding_overlays(const Figure& figure) {
  std::vector<std::pair<std::string, std::vector<double>>> drawn;
  for (const Panel& panel : figure.panels) {
    for (const Series& series : panel.series) {
      if (series.overlay.empty()) continue;
      if (drawn.size() < series.variant) drawn.resize(series.variant);
      auto& [name, numbers] = drawn[series.variant - 1];
      name = series.overlay;
      numbers.insert(numbers.end(), series.x.begin(), series.x.end());
      numbers.insert(numbers.end(), series.y.begin(), series.y.end());
    }
  }
  const auto same = [](double a, double b) { return !(abs(a - b) > 1e-9 * abs(a)); };
  std::vector<std::string> warnings;
  for (auto later = drawn.begin(); later != drawn.end(); ++later) {
    const auto earlier = std::find_if(drawn.begin(), later, [&](const auto& other) {
      return !other.second.empty() && std::ranges::equal(other.second, later->second, same);
    });
    if (earlier != later)
      warnings.push_back(
          fmt::format("{} gives the same curves as {}", later->first, earlier->first));
  }
  return warnings;
}

void group_points(Figure& figure, const Column& column) {
  const std::vector<PointGroup> groups =
      column.is_text ? groups_of_texts(column) : groups_of_numbers(column, figure.display);
  for (Panel& panel : figure.panels) {
    const auto rest = std::ranges::stable_partition(
        panel.series, [](const Series& series) { return series.layer != "points"; });
    const std::vector<Series> sets(rest.begin(), rest.end());
    panel.series.erase(rest.begin(), rest.end());
    const bool has_overlays = std::ranges::any_of(
        panel.series, [](const Series& series) { return !series.overlay.empty(); });
    std::size_t count = 0;
    for (const Series& set : sets) {
      for (const auto& [name, rows] : groups) {
        Series& points = panel.series.emplace_back(rows_of(set, rows));
        points.legend = sets.size() > 1 ? fmt::format("{}, {}", set.legend, name) : name;
        // Colour may already have another meaning.
        points.ink =
            panel.colour || has_overlays ? Ink::black : group_inks.at(count % group_inks.size());
        points.variant = ++count;
      }
    }
  }
}

void colour_points(Figure& figure, const Column& column) {
  if (column.is_text || !(span_of(column.numbers).width() >= 0))
    throw InputError("--colour",
                     fmt::format("{} holds no numbers; --group takes texts", quote(column.name)));
  for (Panel& panel : figure.panels) {
    std::size_t count = 0;
    for (Series& series : panel.series) {
      if (series.layer != "points") continue;
      panel.colour = FigureAxis{column.name, column.dimension};
      series.values = column.numbers;
      series.ink = Ink::black;
      series.variant = ++count;
    }
  }
}

}  // namespace dptrain
