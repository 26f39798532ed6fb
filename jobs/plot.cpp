// The job that draws a figure from a case, a result file or a table.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "jobs/jobs.hpp"
#include "jobs/series.hpp"
#include "output/files/csv.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"

namespace dptrain {
namespace {

class Plotter {
 public:
  Plotter(const PlotRequest& request, const Context& context, std::vector<std::string>& warnings)
      : request_(&request), context_(&context), warnings_(&warnings), file_(request.loaded) {
    const std::string extension = Destination{request.input}.extension();
    if (file_ || extension == ".csv" || extension == ".xlsx" || same_name(request.kind, "series"))
      return;
    if (!is_hdf5(request.input)) {
      file_ = load_case(request.input, request.settings);
      return;
    }
    stored_ = read_result(request.input);
    Document document = parse_document(stored_->resolved_case, request.input);
    apply_settings(document, request.settings);
    file_ = read_case(document);
    // A dataset's unit does not say whether a gauge's offset applies to it.
    for (Frame* columns : {&stored_->slice.axes, &stored_->slice.values}) {
      for (Column& column : *columns) {
        if (const auto key = column_key(file_->value, column.name))
          column.dimension = key->dimension;
      }
    }
    if (!request.settings.empty()) stored_.reset();
  }

  [[nodiscard]] bool has_case() const { return file_.has_value(); }

  [[nodiscard]] std::string title() const { return file_ ? file_->value.name : ""; }

  Figure space() {
    SpaceOptions options = request_->space;
    if (!request_->points.path.empty())
      options.measured = read_table(source(), request_->points, *warnings_);
    check_ranges();
    return space_figure(source(), options, context_->display, context_->execution.engine);
  }

  Figure profile() {
    using enum Dimension;
    if (!file_) {
      const Keys columns{{.name = "position", .dimension = length},
                         {.name = "diameter", .dimension = length},
                         {"void_fraction"},
                         {"mach"},
                         {.name = "gas_velocity", .dimension = velocity},
                         {.name = "liquid_velocity", .dimension = velocity},
                         {.name = "pressure", .dimension = pressure}};
      return profile_figure(table(columns), {}, context_->display);
    }
    const RunResult result = run(source(), {.profile = true});
    if (!result.answered) throw NoAnswer(refusal_of(result, context_->display));
    warn(result.warnings);
    std::vector<FlowState> taps = result.taps;
    const auto unused = [&](const FlowState& tap) {
      return std::ranges::none_of(source().sensors, [&](const Sensor& s) {
        return same_name(s.from, tap.name) || same_name(s.to, tap.name);
      });
    };
    if (!source().sensors.empty()) std::erase_if(taps, unused);
    return profile_figure(frame_of(result.profile), frame_of(taps), context_->display);
  }

  Figure map() {
    const std::string quantity = request_->quantity.empty() && !source().sensors.empty()
                                     ? source().sensors.front().name
                                     : request_->quantity;
    const ResultFile result = stored_ && stored_->type == "map" ? *stored_ : computed_map();
    for (const std::string& axis : result.held_axes)
      warnings_->push_back(fmt::format("{} is held at its first value", axis));
    return map_figure(result.slice, quantity.empty() ? "pressure_loss" : quantity,
                      context_->display);
  }

  Figure resolution() {
    check_ranges();
    return resolution_figure(source(), context_->display, context_->execution.engine);
  }

  Figure correlations() {
    const std::string& quantity = request_->quantity;
    if (!quantity.empty() && !same_name(quantity, "k_l") && !same_name(quantity, "over_reading"))
      throw InputError("--quantity", "must be k_l or over_reading");
    const bool is_wet_gas = source().boundary.has(Condition::lockhart_martinelli);
    return correlation_figure(source(), request_->models,
                              quantity.empty() ? is_wet_gas : same_name(quantity, "over_reading"),
                              context_->display);
  }

  Figure parity() {
    if (!file_) return parity_of_table();
    if (request_->points.path.empty() && request_->space.measured.empty())
      throw InputError("--points", "a parity plot of a case needs a table of flows and readings");
    const Frame data = request_->points.path.empty()
                           ? request_->space.measured
                           : read_table(source(), request_->points, *warnings_);
    const Binding binding(source(), names_of(data), true);
    if (std::ranges::none_of(binding.settings(), &Parameter::is_flow))
      throw InputError(request_->points.path, "no column gives the flow, such as mass_flow");
    const Observations observed = binding.observe(data);
    Frame predicted;
    warn(compute_points(binding.source(), observed.settings, context_->execution,
                        gather_into(predicted))
             .warnings);
    if (!request_->quantity.empty())
      require_named(observed.readings, request_->quantity, "--quantity", "sensor with readings");
    std::vector<Comparison> sets;
    for (const Column& column : observed.readings) {
      if (request_->quantity.empty() || same_name(request_->quantity, column.name))
        sets.push_back({column.name, column.numbers, numbers_of(predicted, column.name)});
    }
    const bool absolute = std::ranges::all_of(sets, [&](const Comparison& set) {
      return require_named(source().sensors, set.name, "--points", "sensor").is_absolute();
    });
    return parity_figure(sets,
                         absolute ? FigureAxis{"pressure", Dimension::pressure}
                                  : FigureAxis{"Δp", Dimension::pressure_difference},
                         request_->band, context_->display);
  }

  Figure series() {
    if (file_)
      throw InputError("",
                       "a series plot needs the table of results that invert writes, not a case");
    return series_of_table(request_->input, request_->points.options, request_->quantity,
                           context_->display, *warnings_);
  }

 private:
  [[nodiscard]] const Case& source() const {
    if (!file_)
      throw InputError(request_->input,
                       fmt::format("a {} plot needs a case or an HDF5 result", request_->kind));
    return file_->value;
  }

  [[nodiscard]] Frame table(const Keys& columns) const {
    Readings readings({}, request_->input, request_->points.options, columns);
    Block block = readings.read_all();
    warn(readings.notes());
    if (block.lines.empty()) throw InputError(request_->input, "has no rows to draw");
    return std::move(block.numbers);
  }

  void warn(const std::vector<std::string>& messages) const {
    std::ranges::copy(messages, std::back_inserter(*warnings_));
  }

  void check_ranges() {
    Frame ignored;
    warn(
        compute_map(source(), envelope_axes(source(), 9), context_->execution, gather_into(ignored))
            .warnings);
  }

  ResultFile computed_map() {
    ResultFile result;
    std::vector<Axis> axes = map_axes(source());
    for (Axis& axis : axes) {
      const bool shown = axis.points > 1 && result.slice.axes.size() < 2;
      if (axis.points > 1 && !shown) result.held_axes.push_back(axis.name);
      if (!shown || axis.listed.empty()) axis.points = shown ? 241 : 1;
      if (shown) result.slice.axes.push_back(axis_columns(source(), {axis}).front());
    }
    warn(compute_map(source(), axes, context_->execution, gather_into(result.slice.values))
             .warnings);
    return result;
  }

  /// Of `true_NAME` and `NAME` in an inverted table, or of columns `measured` and `predicted`.
  [[nodiscard]] Figure parity_of_table() const {
    const std::string name = request_->quantity.empty() ? "mass_flow" : request_->quantity;
    const std::string truth = "true_" + name;
    const Key* known = find_named(condition_keys(), name);
    const Dimension dimension = known != nullptr ? known->dimension : Dimension::none;
    const Frame data = table({{.name = name, .dimension = dimension},
                              {.name = truth, .dimension = dimension},
                              {"measured"},
                              {"predicted"}});
    if (find_named(data, "measured") != nullptr)
      return parity_figure({{"", numbers_of(data, "measured"), numbers_of(data, "predicted")}},
                           {as_utf8(request_->quantity)}, request_->band, context_->display);
    if (find_named(data, truth) == nullptr)
      throw InputError(
          request_->input,
          fmt::format(
              "needs the columns {} and {}, or measured and predicted; --column can name them",
              truth, name));
    return parity_figure({{"", numbers_of(data, truth), numbers_of(data, name)}},
                         {in_words(name), dimension}, request_->band, context_->display);
  }

  const PlotRequest* request_;
  const Context* context_;
  std::vector<std::string>* warnings_;
  std::optional<CaseFile> file_;
  std::optional<ResultFile> stored_;
};

struct PlotKind {
  std::string_view name;
  Figure (Plotter::*make)();
};

constexpr std::array<PlotKind, 7> kinds{{{"space", &Plotter::space},
                                         {"profile", &Plotter::profile},
                                         {"map", &Plotter::map},
                                         {"resolution", &Plotter::resolution},
                                         {"correlations", &Plotter::correlations},
                                         {"parity", &Plotter::parity},
                                         {"series", &Plotter::series}}};

void check_options(const PlotRequest& request, std::string_view kind, bool has_case) {
  const auto only_for = [&](std::initializer_list<std::string_view> takers, const char* flag,
                            bool given) {
    if (given && std::ranges::find(takers, kind) == takers.end())
      throw InputError(flag, fmt::format("a {} plot does not take it; it is for {}", kind,
                                         fmt::join(takers, ", ")));
  };
  const TableRequest& points = request.points;
  const bool has_points = !points.path.empty() || !request.space.measured.empty();
  only_for({"space"}, "--ratio", request.space.ratio);
  only_for({"space"}, "--normalised", request.space.normalised);
  only_for({"space"}, "--sensors", !request.space.sensors.empty());
  only_for({"space", "parity"}, "--points", has_points);
  only_for({"map", "correlations", "parity", "series"}, "--quantity", !request.quantity.empty());
  only_for({"correlations"}, "--models", !request.models.empty());
  only_for({"parity"}, "--band", request.band != PlotRequest().band);

  const auto needs = [](bool met, const char* what, const char* flag, bool given) {
    if (given && !met) throw InputError(flag, fmt::format("needs {}", what));
  };
  needs(has_case, "a case, and the input is a table", "--set", !request.settings.empty());
  needs(has_case, "a case, and the input is a table", "--points", has_points);
  const bool reads_table = !has_case || !points.path.empty();
  needs(reads_table, "a table", "--column", !points.options.columns.empty());
  needs(reads_table, "a table", "--where", !points.options.where.empty());
  needs(reads_table, "a table", "--decimal", points.options.decimal_mark != 0);
  needs(reads_table, "a table", "--worksheet", !points.options.worksheet.empty());
  needs(reads_table, "a table", "--missing", !points.options.missing.empty());
  needs(!points.path.empty() || kind == "series", "a log, or a series of results", "--time-format",
        !points.options.time_format.empty());
  const auto names_time = [](const std::string& mapping) {
    return same_name(split(mapping, '=').front(), "time");
  };
  needs(!points.path.empty() || kind == "series", "a log, or a series of results", "--column time",
        std::ranges::any_of(points.options.columns, names_time));
  needs(!points.path.empty(), "--points", "--window", !points.window.empty());
}

}  // namespace

Figure figure_for(const PlotRequest& request, const Context& context,
                  std::vector<std::string>& warnings) {
  const PlotKind& kind = require_named(kinds, request.kind, "", "kind of plot");
  Plotter plotter(request, context, warnings);
  check_options(request, kind.name, plotter.has_case());
  Figure figure = (plotter.*kind.make)();
  figure.title =
      as_utf8(request.title.value_or(figure.title.empty() ? plotter.title() : figure.title));
  return figure;
}

Canvas canvas_of(const std::string& size, double font_size) {
  Canvas canvas{.font_size = font_size};
  if (size.empty()) return canvas;
  const std::vector<std::string> sides = split(size, 'x');
  const std::string_view shared = split_quantity(sides.back()).second;
  const auto side = [&](const std::string& text) {
    const auto [number, own] = split_quantity(text);
    if (std::isnan(number) || sides.size() > 2)
      throw InputError("--size", R"(must be a width, or a width and a height, as in "85x70 mm")");
    const std::string_view unit = own.empty() ? shared : own;
    return parse_unit(unit.empty() ? "mm" : unit, Dimension::length, "--size").to_si(number);
  };
  canvas.width = side(sides.front());
  if (sides.size() == 2) canvas.height = side(sides.back());
  return canvas;
}

Report plot_job(const PlotRequest& request, const Canvas& canvas, const std::string& output,
                const std::string& data, const Context& context) {
  if (output.empty() && data.empty())
    throw InputError("-o", "name the figure's file, ending in .svg, .png or .pdf");
  const Destination picture =
      context.destination(output.empty() ? "-" : output, {".svg", ".png", ".pdf"});
  const Destination numbers = context.destination(data.empty() ? "-" : data, {".csv"});
  check_distinct({output, data});
  Report report{{{"status", "ok"}, {"output", output}}};
  const Figure figure = figure_for(request, context, report.warnings);
  if (!output.empty())
    write_file(picture, draw(figure, canvas,
                             picture.extension().empty() ? "svg" : picture.extension().substr(1)));
  if (!data.empty()) write_file(numbers, csv_table(figure_data(figure)));
  return report;
}

}  // namespace dptrain
