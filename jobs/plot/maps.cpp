#include "jobs/plot/maps.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "jobs/plot/style.hpp"
#include "solver/map/map.hpp"

namespace dptrain {
namespace {

constexpr std::size_t computed_points = 241;
constexpr std::size_t stored_points = 400;

GridSlice transposed(GridSlice slice) {
  std::vector<std::size_t> rows;
  for (std::size_t k = 0; k < slice.axes[1].size(); ++k) {
    for (std::size_t i = 0; i < slice.axes[0].size(); ++i)
      rows.push_back(i * slice.axes[1].size() + k);
  }
  return {{slice.axes[1], slice.axes[0]}, select_rows(slice.values, rows)};
}

class MapPlot {
 public:
  MapPlot(const PlotSource& source, const PlotRequest& request, const Context& context,
          std::vector<std::string>& warnings)
      : source_(&source),
        request_(&request),
        context_(&context),
        warnings_(&warnings),
        display_(context.display) {}

  Figure figure() {
    const std::optional<CaseFile>& file = source_->file;
    GridSlice slice;
    if (file) {
      slice = source_->is_stored_map ? stored(file->value) : computed(file->value);
    } else {
      slice = slice_of_table(
          source_->path, *request_, [&](const Frame& axes) { return pick(axes, true); }, display_,
          *warnings_);
    }
    if (request_->axes.size() == 2 && !same_name(slice.axes[0].name, request_->axes[0]))
      slice = transposed(slice);
    std::string quantity = request_->quantity;
    if (!file) quantity = slice.values.front().name;
    if (file && quantity.empty())
      quantity = file->value.sensors.empty() ? "pressure_loss" : file->value.sensors.front().name;
    Figure figure = map_figure(slice, quantity, display_);
    std::ranges::move(notes_, std::back_inserter(figure.panels.front().notes));
    return figure;
  }

 private:
  GridSlice stored(const Case& c) {
    // A dataset's unit does not say whether a gauge's offset applies to it.
    const auto with_dimensions = [&](Frame columns) {
      for (Column& column : columns) {
        if (const auto key = column_key(c, column.name)) column.dimension = key->dimension;
      }
      return columns;
    };
    const GridSlice slice =
        read_slice(
            source_->path, [&](const Frame& axes) { return pick(with_dimensions(axes), true); },
            stored_points)
            .slice;
    return {with_dimensions(slice.axes), with_dimensions(slice.values)};
  }

  GridSlice computed(const Case& c) {
    std::vector<Axis> axes = map_axes(c);
    for (Axis& axis : axes) {
      if (axis.points > 1 && axis.listed.empty()) axis.points = computed_points;
    }
    const Frame columns = axis_columns(c, axes);
    const std::vector<AxisPick> picks = pick(columns, false);
    GridSlice slice;
    for (std::size_t k = 0; k < axes.size(); ++k) {
      if (picks[k].is_shown) slice.axes.push_back(columns[k]);
      if (!picks[k].is_shown) axes[k] = {axes[k].name, {held_[k], held_[k]}, 1, false, {held_[k]}};
    }
    std::ranges::move(compute_map(c, axes, context_->execution, gather_into(slice.values)).warnings,
                      std::back_inserter(*warnings_));
    return slice;
  }

  /// For each axis, the value that --at gives it, or NaN.
  [[nodiscard]] std::vector<double> asked_values(const Frame& axes) const {
    std::vector values(axes.size(), not_a_number);
    for (const std::string& text : request_->at) {
      const std::vector<std::string> parts = split(text, '=');
      if (parts.size() != 2)
        throw InputError("--at", fmt::format("{} must read AXIS=VALUE", quote(text)));
      const Column& axis = require_named(axes, parts[0], "--at", "axis");
      double& value = values[static_cast<std::size_t>(&axis - axes.data())];
      if (!std::isnan(value) || std::ranges::count(request_->axes, folded(axis.name), folded) > 0)
        throw InputError("--at", fmt::format("{} is named twice, here or in --axes", axis.name));
      value = value_on_axis(parts[1], {axis.name, axis.dimension}, display_, "--at");
    }
    return values;
  }

  std::size_t nearest(const Column& axis, double value) {
    const auto found =
        std::ranges::min_element(axis.numbers, {}, [&](double x) { return abs(x - value); });
    const Interval span = span_of(axis.numbers);
    if (abs(*found - value) > 1e-6 * abs(value)) {
      if (!span.contains(value))
        throw InputError("--at", fmt::format("the map has {} from {}", axis.name,
                                             display_.show_range(span, axis.dimension)));
      warnings_->push_back(fmt::format("--at: the nearest {} in the map is {}", axis.name,
                                       display_.show(*found, axis.dimension)));
    }
    return static_cast<std::size_t>(found - axis.numbers.begin());
  }

  /// A map that `is_saved` can be held only at one of its points.
  std::vector<AxisPick> pick(const Frame& axes, bool is_saved) {
    for (const Column& axis : axes) {
      if (axis.dimension == Dimension::mass_flow)
        display_ = display_.for_flow(span_of(axis.numbers).high);
    }
    const std::vector<std::string>& named = request_->axes;
    if (named.size() > 2 || (named.size() == 2 && same_name(named[0], named[1])))
      throw InputError("--axes", "takes one axis, or two that differ");
    for (const std::string& name : named) {
      if (require_named(axes, name, "--axes", "axis").size() < 2)
        throw InputError("--axes", fmt::format("{} has only one point", quote(name)));
    }
    held_ = asked_values(axes);
    std::vector<AxisPick> picks;
    for (const Column& axis : axes) {
      double& value = held_[picks.size()];
      const bool is_free = axis.size() > 1 && std::isnan(value);
      const bool is_shown =
          named.empty() ? is_free && std::ranges::count(picks, true, &AxisPick::is_shown) < 2
                        : std::ranges::count(named, folded(axis.name), folded) > 0;
      picks.push_back({is_shown, is_saved && !std::isnan(value) ? nearest(axis, value) : 0});
      if (is_shown) continue;
      if (is_free)
        warnings_->push_back(
            fmt::format("{} is held at its first value; --at chooses another", axis.name));
      if (is_saved || std::isnan(value)) value = axis.numbers[picks.back().index];
      notes_.push_back(
          fmt::format("{} = {}", in_words(axis.name), display_.show(value, axis.dimension)));
    }
    if (std::ranges::none_of(picks, &AxisPick::is_shown))
      throw InputError(request_->at.empty() ? "map" : "--at",
                       "no axis with two points or more is left to draw along");
    return picks;
  }

  const PlotSource* source_;
  const PlotRequest* request_;
  const Context* context_;
  std::vector<std::string>* warnings_;
  Display display_;
  std::vector<double> held_;  // for each axis that is not shown
  std::vector<std::string> notes_;
};

}  // namespace

Figure figure_of_map(const PlotSource& source, const PlotRequest& request, const Context& context,
                     std::vector<std::string>& warnings) {
  return MapPlot(source, request, context, warnings).figure();
}

}  // namespace dptrain
