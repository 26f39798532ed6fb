// The job that draws a figure from a case, a result file or a table.

#include <fmt/format.h>

#include <algorithm>

#include "jobs/plot/headings.hpp"
#include "jobs/plot/maps.hpp"
#include "jobs/plot/options.hpp"
#include "jobs/plot/points.hpp"
#include "jobs/plot/series.hpp"
#include "jobs/plot/style.hpp"
#include "jobs/written_units.hpp"
#include "output/figures/overlay.hpp"
#include "output/figures/space/measured_points.hpp"
#include "output/files/csv.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// Points that were measured at a setting further than this share from the case's are warned of.
constexpr double largest_unremarked_departure = 0.02;

Keys profile_keys() {
  using enum Dimension;
  return {{.name = "position", .dimension = length},
          {.name = "diameter", .dimension = length},
          {"void_fraction"},
          {"mach"},
          {.name = "gas_velocity", .dimension = velocity},
          {.name = "liquid_velocity", .dimension = velocity},
          {.name = "pressure", .dimension = pressure}};
}

bool has_layer(const Figure& figure, std::string_view layer) {
  return std::ranges::any_of(figure.panels, [&](const Panel& panel) {
    return std::ranges::count(panel.series, layer, &Series::layer) > 0;
  });
}

class Plotter {
 public:
  Plotter(const PlotRequest& request, Context context, std::vector<std::string>& warnings)
      : request_(&request),
        context_(std::move(context)),
        warnings_(&warnings),
        kind_(folded(request.kind)) {
    if (std::ranges::count(plot_kinds, kind_) == 0)
      throw InputError("", fmt::format("unknown kind of plot {}; {}", quote(request.kind),
                                       suggestion(kind_, {plot_kinds.begin(), plot_kinds.end()})));
    check_options_of_kind(request, kind_);
    sources_ = sources_of(request, kind_ != "correlations");
    check_options_of_input(
        request, kind_,
        std::ranges::all_of(sources_, [](const PlotSource& s) { return s.file.has_value(); }),
        warnings);
    if (const std::optional<CaseFile>& file = sources_.front().file)
      adopt_case_units(context_.display, *file);
  }

  [[nodiscard]] bool uses_engines() const { return uses_engines_; }

  Figure figure() {
    // In the order of `plot_kinds`.
    constexpr std::array<Figure (Plotter::*)(), plot_kinds.size()> makers{
        &Plotter::space,        &Plotter::profile, &Plotter::map,   &Plotter::resolution,
        &Plotter::correlations, &Plotter::parity,  &Plotter::series};
    const auto index = std::ranges::find(plot_kinds, kind_) - plot_kinds.begin();
    Figure figure = (this->*makers.at(static_cast<std::size_t>(index)))();
    figure.title = as_utf8(request_->title.value_or(title_of(figure)));
    warn(coinciding_overlays(figure));
    apply_style(figure, request_->style);
    if (!request_->points.path.empty() && !has_layer(figure, "points") &&
        std::ranges::count(request_->style.hide, "points", folded) == 0)
      warn({"--points has no effect: the table has nothing for the panels that are drawn"});
    warn(std::exchange(figure.warnings, {}));
    for (const auto& [flag, is_given] :
         {std::pair("--engine", context_.execution.engine != Engine::automatic),
          {"--threads", context_.execution.threads != 0}}) {
      if (is_given && !uses_engines_)
        warn({fmt::format("{} has no effect: this figure has no engine to choose", flag)});
    }
    return figure;
  }

 private:
  [[nodiscard]] std::string title_of(const Figure& figure) const {
    const PlotSource& first = sources_.front();
    if (!request_->others.empty()) return "";
    std::string title = figure.title.empty() && first.file ? first.file->value.name : figure.title;
    // One closure or one value has no entry in the key.
    if (sources_.size() > 1 || first.name.empty()) return title;
    return title.empty() ? first.name : fmt::format("{}: {}", title, first.name);
  }

  Figure space() {
    SpaceOptions options = request_->space;
    std::vector<OverlaidCase> cases;
    for (const PlotSource& source : sources_) {
      cases.push_back({source.name, case_of(source)});
      check_ranges(source);
    }
    const Case& first = cases.front().value;
    context_.display = context_.display.for_flow(envelope_extremes(first)[0].high);
    const auto set_levels = [&](std::vector<double>& levels, const std::string& list,
                                const char* flag, Dimension dimension, Interval allowed,
                                const char* rule) {
      if (!list.empty()) levels = levels_on_axis(list, {"", dimension}, context_.display, flag);
      if (!std::ranges::all_of(levels, [&](double level) { return allowed.contains(level); }))
        throw InputError(flag, rule);
    };
    set_levels(options.gas_levels, request_->gas_levels, "--gas-levels", Dimension::none, fraction,
               "must be from 0 to 1");
    set_levels(options.flow_levels, request_->flow_levels, "--flow-levels",
               options.normalised ? Dimension::none : Dimension::mass_flow, positive,
               "must be above 0");
    if (std::ranges::count(request_->style.panels, "opened", folded) > 0) options.opened = true;
    const PointTable points(first, request_->points, {}, *request_, *warnings_);
    options.measured = points.numbers();
    options.has_bars = options.has_bars || !request_->points.path.empty();
    Figure figure = overlaid_spaces(cases, options, context_.display, context_.execution.engine);
    if (options.measured.empty()) return figure;
    if (cases.size() == 1) compare_settings(first, options.measured);
    points.mark(figure);
    return figure;
  }

  /// The curves are for the case as it stands, whatever the table says of its rows.
  void compare_settings(const Case& c, const Frame& table) const {
    for (const Column& column : table) {
      const std::optional<Parameter> setting = find_named(c.sensors, column.name) == nullptr
                                                   ? Parameter::find(c, column.name)
                                                   : std::nullopt;
      if (!setting || setting->is_flow() ||
          (request_->space.normalised && setting->condition() == Condition::pressure))
        continue;
      const double stated = setting->get(c);
      const Interval span = span_of(column.numbers);
      const Dimension dimension = setting->key().dimension;
      if (std::max(stated - span.low, span.high - stated) >
          largest_unremarked_departure * abs(stated))
        warn({fmt::format("the curves are for {} = {}, and the points have {}", column.name,
                          context_.display.show(stated, dimension),
                          context_.display.show_range(span, dimension))});
    }
  }

  Figure profile() {
    std::vector<OverlaidProfile> profiles;
    std::string refusal;
    for (const PlotSource& source : sources_) {
      if (!source.file) {
        profiles.push_back({source.name, profile_of_table(source.path)});
        continue;
      }
      const Case& c = source.file->value;
      const RunResult result = run(c, {.profile = true});
      if (!result.answered) {
        refusal = refusal_of(result, context_.display);
        if (sources_.size() > 1) warn({"is left out: " + refusal}, source);
        continue;
      }
      warn(result.warnings, source);
      std::vector<FlowState> taps = result.taps;
      std::erase_if(taps, [&](const FlowState& tap) {
        return !c.sensors.empty() && std::ranges::none_of(c.sensors, [&](const Sensor& s) {
          return same_name(s.from, tap.name) || same_name(s.to, tap.name);
        });
      });
      profiles.push_back({source.name, frame_of(result.profile), frame_of(taps)});
    }
    if (profiles.empty()) throw NoAnswer(refusal);
    const PointTable points({}, request_->points, profile_keys(), *request_, *warnings_);
    if (!points.numbers().empty() && find_named(points.numbers(), "position") == nullptr)
      throw InputError("--points", "the table needs a column position; --column can name it");
    Figure figure = overlaid_profiles(profiles, points.numbers(), context_.display);
    if (profiles.size() < sources_.size() && profiles.size() == 1)
      figure.panels.front().notes.push_back(profiles.front().name);
    if (!points.numbers().empty()) points.mark(figure);
    return figure;
  }

  Frame profile_of_table(const std::string& path) {
    // The options for tables are those of the points, if there are any.
    const TableOptions options =
        request_->points.path.empty() ? request_->points.options : TableOptions{};
    const PointTable table({}, {.path = path, .options = options, .kept_texts = {"element"}},
                           profile_keys(), *request_, *warnings_);
    table.adopt_units(context_.display);
    Frame profile = table.numbers();
    if (const Column* elements = table.texts("element")) profile.push_back(*elements);
    return profile;
  }

  Figure map() {
    uses_engines_ = sources_.front().file && !sources_.front().is_stored_map;
    if (uses_engines_) {
      const Case& c = case_of(sources_.front());
      warn_of_overridden(c, parameters_of(c, map_axes(c)), "the map's axes give it; see --at");
    }
    return figure_of_map(sources_.front(), *request_, context_, *warnings_);
  }

  Figure resolution() {
    check_ranges(sources_.front());
    return resolution_figure(case_of(sources_.front()), context_.display,
                             context_.execution.engine);
  }

  Figure correlations() {
    const Case& c = case_of(sources_.front());
    const std::string& quantity = request_->quantity;
    if (!quantity.empty() && !same_name(quantity, "k_l") && !same_name(quantity, "over_reading"))
      throw InputError("--quantity", "must be k_l or over_reading");
    const bool is_wet_gas = c.boundary.has(Condition::lockhart_martinelli);
    return correlation_figure(c, request_->models,
                              quantity.empty() ? is_wet_gas : same_name(quantity, "over_reading"),
                              context_.display);
  }

  Figure parity() {
    if (!sources_.front().file) return parity_of_table();
    const Case& c = case_of(sources_.front());
    const PointTable points(c, request_->points, {}, *request_, *warnings_);
    const Frame data = points.values();
    if (data.empty())
      throw InputError("--points", "a parity plot of a case needs a table of flows and readings");
    const Binding binding(c, names_of(data), true);
    if (std::ranges::none_of(binding.settings(), &Parameter::is_flow))
      throw InputError(request_->points.path, "no column gives the flow, such as mass_flow");
    warn_of_overridden(c, binding.settings(), "the table gives it for each row");
    const Observations observed = binding.observe(data);
    Frame predicted;
    uses_engines_ = true;
    warn(compute_points(binding.source(), observed.settings, context_.execution,
                        gather_into(predicted))
             .warnings);
    if (!request_->quantity.empty())
      require_named(observed.readings, request_->quantity, "--quantity", "sensor with readings");
    std::vector<Comparison> sets;
    bool are_absolute = true;
    for (const Column& column : observed.readings) {
      if (!request_->quantity.empty() && !same_name(request_->quantity, column.name)) continue;
      const Sensor& sensor = require_named(c.sensors, column.name, "--points", "sensor");
      are_absolute = are_absolute && sensor.is_absolute();
      sets.push_back({column.name, column.numbers, numbers_of(predicted, column.name)});
    }
    Figure figure = parity_figure(sets,
                                  are_absolute ? FigureAxis{"pressure", Dimension::pressure}
                                               : FigureAxis{"Δp", Dimension::pressure_difference},
                                  request_->band, context_.display);
    for (std::size_t k = 0; k < sets.size(); ++k)
      add_parity_bars(
          figure, k,
          deviations_of_readings(c, points.numbers(), {sets[k].name, {}, sets[k].measured}), {});
    points.mark(figure);
    return figure;
  }

  /// Of `true_NAME` and `NAME` in an inverted table, or of columns `measured` and `predicted`.
  Figure parity_of_table() {
    const std::string name = request_->quantity.empty() ? "mass_flow" : request_->quantity;
    const std::string truth = "true_" + name;
    const std::vector<Heading> headings =
        headings_in(request_->input, request_->points.options, [&](const Heading& heading) {
          return same_name(heading.name, "measured") || same_name(without_true(heading.name), name);
        });
    const bool is_plain = find_named(headings, "measured") != nullptr;
    const std::string across = is_plain ? "measured" : truth;
    const std::string up = is_plain ? "predicted" : name;
    const Heading* first = find_named(headings, across);
    const Heading* second = find_named(headings, up);
    if (first == nullptr || second == nullptr)
      throw InputError(
          request_->input,
          fmt::format(
              "needs the columns {} and {}, or measured and predicted; --column can name them",
              truth, name));
    const Key* known = is_plain ? nullptr : find_named(condition_keys(), name);
    const Dimension dimension =
        known != nullptr ? known->dimension
                         : dimension_of_unit(first->unit.empty() ? second->unit : first->unit);
    const PointTable table(
        {}, {request_->input, request_->points.options},
        {{.name = up, .dimension = dimension}, {.name = across, .dimension = dimension}}, *request_,
        *warnings_);
    table.adopt_units(context_.display);
    const Frame& data = table.numbers();
    Figure figure =
        parity_figure({{"", numbers_of(data, across), numbers_of(data, up)}},
                      {is_plain ? as_utf8(request_->quantity) : in_words(name), dimension},
                      request_->band, context_.display);
    add_parity_bars(figure, 0, stated_deviations(data, across), stated_deviations(data, up));
    table.mark(figure);
    return figure;
  }

  Figure series() {
    if (sources_.front().file)
      throw InputError("",
                       "a series plot needs the table of results that invert writes, not a case");
    return series_of_table(request_->input, request_->points.options, request_->quantity,
                           context_.display, *warnings_);
  }

  [[nodiscard]] const Case& case_of(const PlotSource& source) const {
    if (!source.file)
      throw InputError(source.path, fmt::format("a {} plot needs a case or an HDF5 result", kind_));
    return source.file->value;
  }

  void warn(const std::vector<std::string>& messages, const PlotSource& source = {}) const {
    for (const std::string& message : messages)
      warnings_->push_back(source.name.empty() ? message
                                               : fmt::format("{}: {}", source.name, message));
  }

  /// Of each --set that has no say, because the figure varies it.
  void warn_of_overridden(const Case& c, const std::vector<Parameter>& varied,
                          const char* reason) const {
    for (const std::string& setting : request_->settings) {
      const std::optional<Parameter> set =
          Parameter::find(c, trimmed(setting.substr(0, setting.find('='))));
      if (set && (set->overlaps_any(varied) ||
                  (set->is_flow() && std::ranges::count_if(varied, &Parameter::is_flow) > 1)))
        warn({fmt::format("--set {} has no effect: {}", set->name(), reason)});
    }
  }

  void check_ranges(const PlotSource& source) {
    const Case& c = case_of(source);
    const std::vector<Axis> axes = envelope_axes(c, 9);
    if (&source == sources_.data())
      warn_of_overridden(c, parameters_of(c, axes), "the envelope gives the flows");
    Frame ignored;
    uses_engines_ = true;
    warn(compute_map(c, axes, context_.execution, gather_into(ignored)).warnings, source);
  }

  const PlotRequest* request_;
  Context context_;
  std::vector<std::string>* warnings_;
  std::string kind_;
  std::vector<PlotSource> sources_;
  bool uses_engines_ = false;
};

}  // namespace

Figure figure_for(const PlotRequest& request, const Context& context,
                  std::vector<std::string>& warnings) {
  return Plotter(request, context, warnings).figure();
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
  const Destination picture = context.optional_destination(output, {".svg", ".png", ".pdf"});
  const Destination numbers = context.optional_destination(data, {".csv"});
  check_distinct({output, data});
  Report report{{{"status", "ok"}, {"output", output}}};
  Plotter plotter(request, context, report.warnings);
  const Figure figure = plotter.figure();
  if (!plotter.uses_engines()) report.engines = "the batch engine has no part in this figure";
  if (!output.empty())
    write_file(picture, draw(figure, canvas,
                             picture.extension().empty() ? "svg" : picture.extension().substr(1)));
  if (!data.empty()) write_file(numbers, csv_table(figure_data(figure)));
  return report;
}

}  // namespace dptrain
