// Puts the rows of a map that was saved as a table back on their grid.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "closure/catalogue.hpp"
#include "jobs/plot/headings.hpp"
#include "jobs/plot/maps.hpp"
#include "jobs/written_units.hpp"
#include "solver/flow/status.hpp"

namespace dptrain {
namespace {

/// With rows for a smaller share of its points than this, a table is a scatter and no grid.
constexpr double least_grid_filling = 0.5;

/// The key of a parameter of this name in any case, since a table has no case of its own.
const Key* usual_key(const std::string& name) {
  const std::string_view last = std::string_view(name).substr(name.rfind('.') + 1);
  const Key* key = find_named(condition_keys(), last);
  if (last.size() == name.size()) return key;
  for (const ElementType& type : element_types())
    key = key != nullptr ? key : find_named(type.keys, last);
  for (const Keys* keys : {&sensor_keys(), &quantity_keys()})
    key = key != nullptr ? key : find_named(*keys, last);
  return key;
}

/// In a map that dptrain wrote, the sensors stand between the axes and `pressure_loss`.
Dimension dimension_in_map(const std::vector<Heading>& headings, const Heading& heading,
                           bool is_axis) {
  const Key* key = usual_key(heading.name);
  if (key != nullptr && find_unit(heading.unit, key->dimension)) return key->dimension;
  if (heading.unit.empty()) {
    const Heading* loss = find_named(headings, "pressure_loss");
    return !is_axis && loss != nullptr && &heading <= loss ? Dimension::pressure_difference
                                                           : Dimension::none;
  }
  return dimension_of_unit(heading.unit);
}

/// The axes, and last the quantity.
Keys map_columns(const std::vector<Heading>& headings, const std::string& path,
                 const PlotRequest& request) {
  std::vector<const Heading*> chosen;
  const auto add = [&](const Heading& heading) {
    if (std::ranges::count(chosen, &heading) == 0) chosen.push_back(&heading);
  };
  for (const Heading& heading : headings) {
    // pandas puts its index first, with no heading.
    if (heading.text.empty()) continue;
    if (usual_key(heading.name) == nullptr && heading.name.find('.') == std::string::npos) break;
    add(heading);
  }
  for (const std::string& name : request.axes)
    add(require_named(headings, name, "--axes", "column"));
  for (const std::string& text : request.at)
    add(require_named(headings, trimmed(text.substr(0, text.find('='))), "--at", "column"));
  const auto other = std::ranges::find_if(headings, [&](const Heading& h) {
    return !h.text.empty() && std::ranges::count(chosen, &h) == 0;
  });
  const Heading* quantity = other == headings.end() ? nullptr : &*other;
  if (!request.quantity.empty())
    quantity = &require_named(headings, request.quantity, "--quantity", "quantity");
  std::erase(chosen, quantity);
  if (chosen.empty() || quantity == nullptr)
    throw InputError(path,
                     "is no map, which starts with a column for each axis; name them with --axes, "
                     "and what to show with --quantity");
  chosen.push_back(quantity);
  Keys keys;
  for (const Heading* heading : chosen)
    keys.push_back({.name = heading->name,
                    .dimension = dimension_in_map(headings, *heading, heading != quantity)});
  return keys;
}

Frame map_rows(const std::string& path, const TableOptions& options, const Keys& keys,
               Display& display, std::vector<std::string>& warnings) {
  Readings readings({}, path, options, keys);
  const bool has_status = find_named(readings.table().headings(), "status") != nullptr;
  Frame rows;
  for (Block block; !(block = readings.read(65536)).lines.empty();) {
    Frame part;
    for (const Key& key : keys)
      part.push_back(require_named(block.numbers, key.name, path, "column"));
    const Column* words =
        same_name(keys.back().name, "status") ? find_named(block.cells, "status") : nullptr;
    for (std::size_t i = 0; words != nullptr && i < words->size(); ++i) {
      const auto* const status = std::ranges::find(status_names, words->texts[i]);
      if (status != status_names.end())
        part.back().numbers[i] = static_cast<double>(status - status_names.begin());
    }
    append_rows(rows, part);
  }
  if (rows.empty()) throw InputError(path, "has no rows to draw");
  const std::vector<std::string> units = readings.units();
  std::ranges::copy(readings.warnings(), std::back_inserter(warnings));
  std::ranges::move(readings.table().notes(), std::back_inserter(warnings));
  for (std::size_t k = 0; k < units.size(); ++k) {
    const LeftOut& cells = readings.left_out()[k];
    const Key* key = find_named(keys, cells.name);
    if (key == nullptr) continue;
    adopt_unit(display, units[k], key->dimension);
    // Where the status says why, an empty result is no fault of the table.
    if (cells.count > 0 && !(has_status && key == &keys.back()))
      warnings.push_back(cells.note(path));
  }
  return rows;
}

}  // namespace

GridSlice slice_of_table(const std::string& path, const PlotRequest& request,
                         const SlicePicker& pick, Display& display,
                         std::vector<std::string>& warnings) {
  const std::vector<Heading> headings =
      headings_in(path, request.points.options, [](const Heading& h) {
        return usual_key(h.name) != nullptr || same_name(h.name, "pressure_loss");
      });
  Frame rows = map_rows(path, request.points.options, map_columns(headings, path, request), display,
                        warnings);
  const Column quantity = std::move(rows.back());
  rows.pop_back();
  Frame axes;
  std::vector<std::map<double, std::size_t>> places(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    Column& axis = axes.emplace_back(Column{rows[k].name, rows[k].dimension});
    for (const double x : rows[k].numbers) {
      if (!std::isnan(x) && places[k].try_emplace(x, axis.size()).second) axis.numbers.push_back(x);
    }
  }
  double points = 1;
  for (const Column& axis : axes) points *= static_cast<double>(axis.size());
  const std::string no_grid =
      fmt::format("its rows are no grid of {}", fmt::join(names_of(axes), ", "));
  if (points == 0 || least_grid_filling * points > static_cast<double>(quantity.size()))
    throw InputError(path, no_grid);

  const std::vector<AxisPick> picks = pick(axes);
  GridSlice slice{{}, {{quantity.name, quantity.dimension}}};
  std::size_t size = 1;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    if (picks[k].is_shown) size *= slice.axes.emplace_back(axes[k]).size();
  }
  std::vector<double>& values = slice.values.front().numbers;
  values.assign(size, not_a_number);
  std::vector<bool> is_filled(size);
  for (std::size_t row = 0; row < quantity.size(); ++row) {
    std::size_t node = 0;
    bool is_in_slice = true;
    for (std::size_t k = 0; k < axes.size() && is_in_slice; ++k) {
      const double x = rows[k].numbers[row];
      is_in_slice = !std::isnan(x) && (picks[k].is_shown || places[k].at(x) == picks[k].index);
      if (is_in_slice && picks[k].is_shown) node = node * axes[k].size() + places[k].at(x);
    }
    if (!is_in_slice) continue;
    if (abs(values[node] - quantity.numbers[row]) > 1e-6 * abs(values[node]))
      throw InputError(
          path,
          no_grid + ", since two at one point differ; choose among them with --where or --at");
    values[node] = quantity.numbers[row];
    is_filled[node] = true;
  }
  if (const auto gaps = std::ranges::count(is_filled, false); gaps > 0)
    warnings.push_back(
        fmt::format("{}: {} of the {} points that are drawn have no row", path, gaps, size));
  return slice;
}

}  // namespace dptrain
