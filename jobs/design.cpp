// Sizing, and its design sheet.

#include <fmt/format.h>

#include "jobs/jobs.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"

namespace dptrain {
namespace {

struct Sized {
  Design design;
  Assessment assessment;
};

Sized size_and_assess(Case c, const SizeRequest& request, const Context& context) {
  if (request.assess_only) c.sizing.vary.clear();
  Design design = size(c, request.seed, context.execution);
  Assessment assessment = assess(design.sized, design.grid, context.execution);
  return {std::move(design), std::move(assessment)};
}

/// A figure that cannot be made leaves a warning in its place.
void add_picture(Page& page, const std::string& caption, const std::function<Figure()>& make,
                 std::vector<std::string>& warnings) {
  try {
    Figure figure = make();
    figure.title.clear();
    page.emplace_back(Picture{draw(figure, {.width = 0.125}, "svg"), caption});
  } catch (const MissingProgram& error) {
    if (warnings.empty() || warnings.back() != error.what()) warnings.emplace_back(error.what());
  } catch (const InputError& error) {
    warnings.push_back(fmt::format("the sheet lacks a figure: {}", error.what()));
  }
}

Page pictures_of(const Case& c, const Context& context, std::vector<std::string>& warnings) {
  Page page{Title{"Figures"}};
  const Display& display = context.display;
  const Engine engine = context.execution.engine;
  add_picture(
      page, "The bore and its taps, at the case's operating point",
      [&] {
        const RunResult result = run(c, {.profile = true, .limit = false});
        return profile_figure(frame_of(result.profile), frame_of(result.taps), display);
      },
      warnings);
  add_picture(
      page, "Resolution over the envelope", [&] { return resolution_figure(c, display, engine); },
      warnings);
  add_picture(
      page, "The measurement space", [&] { return space_figure(c, {}, display, engine); },
      warnings);
  add_picture(
      page, "The same, with the ratio of the differentials",
      [&] { return space_figure(c, {.ratio = true}, display, engine); }, warnings);
  return page;
}

Page warnings_page(const std::vector<std::string>& warnings) {
  Page page{Title{"Warnings"}};
  for (const std::string& warning : warnings) page.emplace_back(Paragraph{warning});
  if (warnings.empty()) page.emplace_back(Paragraph{"None."});
  return page;
}

/// The case with the fluids, conditions and envelope of another.
Case on_duty_of(Case c, const Case& duty) {
  c.gas = duty.gas;
  c.liquid = duty.liquid;
  c.boundary = duty.boundary;
  c.envelope = duty.envelope;
  c.sizing.limits = duty.sizing.limits;
  c.sizing.minimize = duty.sizing.minimize;
  return c;
}

}  // namespace

Report size_job(const CaseFile& file, const SizeRequest& request, const Context& context) {
  const Destination case_destination =
      context.destination(request.output.empty() ? "-" : request.output);
  const Destination sheet_destination =
      context.destination(request.sheet.empty() ? "-" : request.sheet, {".html"});
  check_distinct({request.output, request.sheet});
  const auto [design, assessment] = size_and_assess(file.value, request, context);
  Report report{json_of(design, assessment), page_of(design, assessment, context.display),
                assessment.warnings};
  report.page.insert(report.page.begin(),
                     {Title{file.value.name.empty() ? "Design" : file.value.name, 1}});
  // An assessment of a train that chokes somewhere is still an answer, unless limits were set.
  const bool refused =
      !design.is_feasible() &&
      (!design.parameters.empty() || (!file.value.sizing.limits.empty() && !request.assess_only));
  if (!design.is_feasible())
    (refused ? report.refusal : report.warnings.emplace_back()) =
        refusal_of(design, context.display);
  report.exit_code = refused ? exit_no_answer : 0;
  report.json["status"] = refused ? "infeasible" : "ok";
  report.json["case"] = with_values(file, design.parameters, design.sized).document.json;
  const Frame curve = request.trade_off > 0 ? trade_off(file.value, request.trade_off, request.seed,
                                                        context.execution)
                                            : Frame{};
  if (!curve.empty()) {
    report.json["trade_off"] = json_of(curve);
    append(report.page,
           {Title{"Accuracy against pressure loss"}, table_of(curve, context.display)});
  }
  if (!request.sheet.empty()) {
    Page sheet = report.page;
    if (refused) sheet.insert(sheet.begin() + 1, Paragraph{report.refusal});
    if (row_count(curve) > 0)
      add_picture(
          sheet, "The best accuracy at each pressure loss",
          [&] { return trade_off_figure(curve, context.display); }, report.warnings);
    append(sheet, pictures_of(design.sized, context, report.warnings));
    append(sheet, specification_of(design.sized,
                                   context.display.for_flow(design.grid.worst("mass_flow"))));
    append(sheet, warnings_page(report.warnings));
    write_file(sheet_destination, to_html(sheet));
  }
  if (!request.output.empty() && !refused)
    write_file(case_destination, case_text(report.json["case"]));
  return report;
}

Report compare_job(const std::vector<CaseFile>& files, const SizeRequest& request,
                   const Context& context) {
  if (!request.output.empty() || request.trade_off > 0)
    throw InputError("", "-o and --trade-off take one case at a time");
  const Destination sheet_destination =
      context.destination(request.sheet.empty() ? "-" : request.sheet, {".html"});
  Report report{{{"status", "ok"}}};
  Frame table{text_column("worst of"),
              {"gas_fraction_total_sd"},
              {"mass_flow_relative_total_sd"},
              {"gas_fraction_sd"},
              {"mass_flow_relative_sd"},
              {"pressure_loss", Dimension::pressure_difference},
              {"critical_fraction"},
              {"length", Dimension::length},
              text_column("limits")};
  Page details;
  for (const CaseFile& file : files) {
    const std::string& name = file.document.source;
    const auto [design, assessment] =
        size_and_assess(on_duty_of(file.value, files.front().value), request, context);
    report.json["cases"].emplace_back(json_of(design, assessment))["file"] = name;
    table.front().texts.push_back(name);
    for (std::size_t k = 1; k + 1 < table.size(); ++k)
      table[k].numbers.push_back(design.grid.worst(table[k].name));
    table.back().texts.emplace_back(design.is_feasible() ? "met" : "NOT MET");
    for (const std::string& warning : assessment.warnings)
      report.warnings.push_back(fmt::format("{}: {}", name, warning));
    details.emplace_back(Title{name, 1});
    append(details, page_of(design, assessment, context.display));
    if (!request.sheet.empty())
      append(details, pictures_of(design.sized, context, report.warnings));
  }
  report.page = {Title{"Comparison on the duty of " + files.front().document.source, 1},
                 table_of(table, context.display)};
  if (!request.sheet.empty()) {
    Page sheet = report.page;
    append(sheet, details);
    append(sheet, warnings_page(report.warnings));
    write_file(sheet_destination, to_html(sheet));
  }
  return report;
}

}  // namespace dptrain
