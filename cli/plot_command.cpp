// The flags of `dptrain plot`.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/common.hpp"
#include "cli/flags.hpp"
#include "jobs/plot/options.hpp"
#include "jobs/plot/style.hpp"

namespace dptrain::cli {
namespace {

Report plot_action(Arguments& a) {
  PlotRequest& request = a.plot;
  request.settings = a.settings;
  request.points = table(a);
  request.input = a.words.front();
  for (std::size_t i = 1; i < a.words.size(); ++i) request.others.push_back({a.words[i]});
  a.context.inputs.insert(a.context.inputs.end(), a.words.begin(), a.words.end());
  if (a.given.contains("--title")) request.title = a.title;
  if (!same_name(request.kind, "parity")) refuse(a, {"--band"}, "is for a parity plot");
  if (a.output.empty() && !a.data.empty()) {
    const std::string reason = "no figure is drawn without -o";
    note_idle(a,
              {"--size", "--font-size", "--title", "--x-label", "--y-label", "--colour-label",
               "--x-limits", "--y-limits", "--colour-limits", "--log", "--linear", "--levels"},
              reason);
    for (const std::string& layer : request.style.hide) {
      if (same_name(layer, "key") || same_name(layer, "labels"))
        a.notes.push_back(fmt::format("--hide {} has no effect: {}", layer, reason));
    }
  }
  return plot_job(request, canvas_of(a.size, a.font_size), a.output, a.data, a.context);
}

/// Adds flags under one heading of the help.
class FlagGroup {
 public:
  FlagGroup(CLI::App& command, const char* heading) : command_(&command), heading_(heading) {}

  /// It takes one word each time that it is given.
  template <class Value>
  CLI::Option* one(const std::string& names, Value& value, const char* type,
                   const std::string& help) const {
    return command_->add_option(names, value, help)
        ->type_name(type)
        ->allow_extra_args(false)
        ->group(heading_);
  }
  void list(const std::string& names, std::vector<std::string>& values, const char* type,
            const std::string& help) const {
    one(names, values, type, help)->delimiter(',');
  }

 private:
  CLI::App* command_;
  const char* heading_;
};

void add_content_flags(CLI::App& plot, Arguments& a) {
  PlotRequest& request = a.plot;
  const FlagGroup content(plot, "What is drawn");
  plot.add_flag("--ratio", request.space.ratio, "space: the ratio of the differentials upward")
      ->group("What is drawn");
  plot.add_flag("--normalised,--normalized", request.space.normalised,
                "space: Davis and Wang's form")
      ->group("What is drawn");
  content.list("--sensors", request.space.sensors, "NAME",
               "space: the two sensors, or one against the flow");
  content.one("--gas-levels", request.gas_levels, "LIST",
              "space: the gas fraction of each curve, as in 0,0.2,0.4");
  content.one("--flow-levels", request.flow_levels, "LIST",
              R"(space: the flow of each curve, as in "40,60,80 kg/h")");
  content.one("--quantity", request.quantity, "NAME",
              "map, parity, series: what to show; correlations: k_l or over_reading");
  content.list("--axes", request.axes, "NAME", "map: the one or two axes to draw along");
  content.one("--at", request.at, "AXIS=VALUE", "map: where to hold another axis");
  content
      .one("--band", request.band, "SHARE",
           "parity: the relative error of the dashed lines, as 0.05 or 5%")
      ->transform([](const std::string& text) {
        const auto [number, unit] = split_quantity(text);
        return unit == "%" ? fmt::format("{}", number / 100) : text;
      })
      ->check(count_up_to(1))
      ->capture_default_str();
  content.list("--panels", request.style.panels, "NAME",
               "Only these panels, such as opened or pressure");
  content.list("--hide", request.style.hide, "NAME",
               fmt::format("Leave out a panel, or a layer: {}", fmt::join(layer_names, ", ")));

  const FlagGroup overlays(plot, "Overlays, on a space or a profile");
  overlays.list(
      "--models", request.models, "NAME",
      "Closures, such as homogeneous,chisholm,recommended; for correlations, which to draw");
  overlays.one("--vary", request.vary, "NAME=LIST",
               "Values of a parameter, as in valve.kv=0.2,0.3");
  overlays.list("--names", request.names, "TEXT", "What the key calls each overlay");

  const FlagGroup points(plot, "Measurements, on a space, a profile or a parity plot");
  points.one("--points", a.table.path, "FILE",
             "A table; its columns NAME_sd, or the sensors, give the error bars");
  points.one("--group", request.group, "COLUMN", "A marker for each of its values");
  points.one("--colour,--color", request.colour, "COLUMN", "A colour scale of its numbers");
  points.one("--points-name", request.points_name, "TEXT", "What the key calls them");
}

void add_axis_flags(CLI::App& plot, FigureStyle& style) {
  const FlagGroup axes(plot, "Axes; repeat a flag for the next panel down");
  const char* const label =
      R"(With symbols between dollars, as in '$\Delta p_1$'; the unit is added)";
  const char* const limits = "The two ends; auto leaves one open";
  axes.one("--x-label,--xlabel", style.x.labels, "TEXT", label);
  axes.one("--y-label,--ylabel", style.y.labels, "TEXT", "Likewise");
  axes.one("--colour-label,--color-label", style.colour.labels, "TEXT", "Likewise");
  axes.one("--x-limits,--xlim", style.x.limits, "LOW HIGH", limits)->delimiter(',');
  axes.one("--y-limits,--ylim", style.y.limits, "LOW HIGH", "Likewise")->delimiter(',');
  axes.one("--colour-limits,--color-limits", style.colour.limits, "LOW HIGH", "Likewise")
      ->delimiter(',');
  axes.one("--levels", style.levels, "LIST", "Where the bands of a colour scale meet");
  axes.list("--log", style.logarithmic, "AXIS",
            "Make these logarithmic: x, y, y2 and so on, or colour");
  axes.list("--linear", style.linear, "AXIS", "Make these linear");
}

}  // namespace

void add_plot_command(CLI::App& app, Arguments& a) {
  CLI::App& plot = command(app, a, "plot", "A figure",
                           "space example:dpde --models homogeneous,chisholm -o space.svg",
                           [&] { return plot_action(a); });
  plot.add_option("KIND", a.plot.kind, fmt::format("{}", fmt::join(plot_kinds, ", ")))->required();
  plot.add_option("INPUT", a.words, "A case or a result file, or several to overlay")->required();
  plot.add_option("-o,--output", a.output, "A .svg, .png or .pdf file");
  plot.add_option("--data", a.data, "Write the plotted numbers, as .csv");
  plot.add_option("--size", a.size, "A width, or both sides, as in \"85x70 mm\"");
  plot.add_option("--font-size", a.font_size, "In points")->capture_default_str();
  plot.add_option("--title", a.title, "By default, the case's name");
  add_content_flags(plot, a);
  add_axis_flags(plot, a.plot.style);
  add_table_flags(plot, a);
}

}  // namespace dptrain::cli
