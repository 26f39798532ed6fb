// The command that draws a figure.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "jobs/calls/command.hpp"
#include "jobs/plot/options.hpp"
#include "jobs/plot/style.hpp"

namespace dptrain {
namespace {

Report plot_action(Request& r) {
  const PlotRequest request = r.plot_request();
  if (!same_name(request.kind, "parity")) r.refuse({"--band"}, "is for a parity plot");
  if (r.output.empty() && !r.data.empty()) {
    const std::string reason = "no figure is drawn without -o";
    r.note_idle({"--size", "--font-size", "--title", "--x-label", "--y-label", "--colour-label",
                 "--x-limits", "--y-limits", "--colour-limits", "--log", "--linear", "--levels"},
                reason);
    for (const std::string& layer : request.style.hide) {
      if (same_name(layer, "key") || same_name(layer, "labels"))
        r.notes.push_back(fmt::format("--hide {} has no effect: {}", layer, reason));
    }
  }
  return plot_job(request, canvas_of(r.size, r.font_size), r.output, r.data, r.context);
}

void add_content_options(Command& plot, PlotRequest& request, TableRequest& points) {
  const Option::Traits names{"NAME", Syntax::list};
  plot.heading = "What is drawn";
  plot.add("--ratio", &request.space.ratio, "space: the ratio of the differentials upward");
  plot.add("--normalised,--normalized", &request.space.normalised, "space: Davis and Wang's form");
  plot.add("--sensors", &request.space.sensors, "space: the two sensors, or one against the flow",
           names);
  plot.add("--gas-levels", &request.gas_levels,
           "space: the gas fraction of each curve, as in 0,0.2,0.4", {"LIST"});
  plot.add("--flow-levels", &request.flow_levels,
           R"(space: the flow of each curve, as in "40,60,80 kg/h")", {"LIST"});
  plot.add("--quantity", &request.quantity,
           "map, parity, series: what to show; correlations: k_l or over_reading", {"NAME"});
  plot.add("--axes", &request.axes, "map: the one or two axes to draw along", names);
  plot.add("--at", &request.at, "map: where to hold another axis", {"AXIS=VALUE"});
  plot.add("--band", &request.band, "parity: the relative error of the dashed lines, as 0.05 or 5%",
           {.placeholder = "SHARE", .syntax = Syntax::percent, .most = 1});
  plot.add("--panels", &request.style.panels, "Only these panels, such as opened or pressure",
           names);
  plot.add("--hide", &request.style.hide,
           fmt::format("Leave out a panel, or a layer: {}", fmt::join(layer_names, ", ")), names);

  plot.heading = "Overlays, on a space or a profile";
  plot.add("--models", &request.models,
           "Closures, such as homogeneous,chisholm,recommended; for correlations, which to draw",
           names);
  plot.add("--vary", &request.vary, "Values of a parameter, as in valve.kv=0.2,0.3", {"NAME=LIST"});
  plot.add("--names", &request.names, "What the key calls each overlay", {"TEXT", Syntax::list});

  plot.heading = "Measurements, on a space, a profile or a parity plot";
  plot.add("--points", &points.path,
           "A table; its columns NAME_sd, or the sensors, give the error bars",
           {.placeholder = "FILE", .is_input = true});
  plot.add("--group", &request.group, "A marker for each of its values", {"COLUMN"});
  plot.add("--colour,--color", &request.colour, "A colour scale of its numbers", {"COLUMN"});
  plot.add("--points-name", &request.points_name, "What the key calls them");
}

void add_axis_options(Command& plot, FigureStyle& style) {
  const Option::Traits ends{"LOW HIGH", Syntax::list};
  const Option::Traits axes{"AXIS", Syntax::list};
  plot.heading = "Axes; repeat a flag for the next panel down";
  plot.add("--x-label,--xlabel", &style.x.labels,
           R"(With symbols between dollars, as in '$\Delta p_1$'; the unit is added)");
  plot.add("--y-label,--ylabel", &style.y.labels, "Likewise");
  plot.add("--colour-label,--color-label", &style.colour.labels, "Likewise");
  plot.add("--x-limits,--xlim", &style.x.limits, "The two ends; auto leaves one open", ends);
  plot.add("--y-limits,--ylim", &style.y.limits, "Likewise", ends);
  plot.add("--colour-limits,--color-limits", &style.colour.limits, "Likewise", ends);
  plot.add("--levels", &style.levels, "Where the bands of a colour scale meet", {"LIST"});
  plot.add("--log", &style.logarithmic, "Make these logarithmic: x, y, y2 and so on, or colour",
           axes);
  plot.add("--linear", &style.linear, "Make these linear", axes);
}

}  // namespace

void add_plot_command(Commands& all, Request& r) {
  Command& plot = all.emplace_back(r, "plot", "A figure",
                                   "space example:dpde --models homogeneous,chisholm -o space.svg",
                                   [&] { return plot_action(r); });
  plot.add("KIND", &r.plot.kind, fmt::format("{}", fmt::join(plot_kinds, ", ")),
           {.is_required = true});
  plot.add("INPUT", &r.words, "A case or a result file, or several to overlay",
           {.is_required = true, .is_input = true});
  plot.add("-o,--output", &r.output, "A .svg, .png or .pdf file");
  plot.add("--data", &r.data, "Write the plotted numbers, as .csv");
  plot.add("--size", &r.size, R"(A width, or both sides, as in "85x70 mm")");
  plot.add("--font-size", &r.font_size, "In points");
  plot.add("--title", &r.title, "By default, the case's name");
  add_content_options(plot, r.plot, r.table);
  add_axis_options(plot, r.plot.style);
  plot.add_table_options(r);
}

}  // namespace dptrain
