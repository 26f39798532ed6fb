// Sizing, and its design sheet.

#include <fmt/format.h>

#include "jobs/layout_sizing.hpp"
#include "jobs/pictures.hpp"
#include "output/files/json.hpp"
#include "output/pages/design_pages.hpp"

namespace dptrain {
namespace {

struct Sized {
  Design design;
  Assessment assessment;
  Appraisal appraisal;
};

Sized size_and_assess(Case c, const SizeRequest& request, const Context& context) {
  if (request.assess_only) c.sizing.vary.clear();
  Design design = size(c, request.seed, context.execution);
  Assessment assessment = assess(design.sized, design.grid, context.execution);
  Appraisal appraisal{
      design.sized, line_with_bore(Rig(design.sized).elements.front().inlet_diameter),
      forecast(design.sized, forecast_points, Detail::full, context.execution.engine)};
  const std::vector<std::string> warnings = warnings_of(appraisal);
  assessment.warnings.insert(assessment.warnings.begin(), warnings.begin(), warnings.end());
  return {std::move(design), std::move(assessment), std::move(appraisal)};
}

/// If the meter misses its target, these include the layouts that are quick to size.
std::vector<Remedy> remedies_for(const CaseFile& file, const Appraisal& appraisal,
                                 const Execution& execution) {
  std::vector<Remedy> remedies = usual_remedies(appraisal.meter);
  const Judgement judged = judge(appraisal.forecast);
  const DesignBasis basis = judged.meets_target() ? DesignBasis{} : basis_of(file);
  if (!basis.transmitter.empty()) {
    for (const auto& [name, words] : {std::pair("riser_venturi", "a riser and Venturi"),
                                      {"wet_gas_venturi", "a wet-gas Venturi"}})
      add_other_meter(*find_named(layouts(), name), basis,
                      fmt::format("{} in the same line, which dptrain design sizes", words),
                      execution, remedies);
  }
  return best_remedies(std::move(remedies), judged, execution);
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
  return page;
}

/// The case with the fluids, conditions and envelope of another.
Case on_duty_of(Case c, const Case& duty) {
  c.gas = duty.gas;
  c.liquid = duty.liquid;
  c.model.erase(Kind::phase_change);
  if (duty.changes_phase()) c.model[Kind::phase_change] = duty.model.at(Kind::phase_change);
  c.boundary = duty.boundary;
  c.envelope = duty.envelope;
  c.sizing.limits = duty.sizing.limits;
  c.sizing.minimize = duty.sizing.minimize;
  c.sizing.target = duty.sizing.target;
  c.sizing.calibration = duty.sizing.calibration;
  c.sizing.reference = duty.sizing.reference;
  return c;
}

/// One of several, whose problems must say which it is.
Sized size_among(const CaseFile& file, const Case& duty, const SizeRequest& request,
                 const Context& context) {
  try {
    return size_and_assess(on_duty_of(file.value, duty), request, context);
  } catch (const InputError& error) {
    std::vector<Problem> problems = error.problems();
    for (Problem& problem : problems)
      problem.place = file.document.source + (problem.place.empty() ? "" : ": " + problem.place);
    throw InputError(problems);
  }
}

}  // namespace

Report size_job(const CaseFile& file, const SizeRequest& request, const Context& context) {
  const Destination case_destination = context.optional_destination(request.output);
  const Destination sheet_destination = context.optional_destination(request.sheet, {".html"});
  check_distinct({request.output, request.sheet});
  auto [design, assessment, appraisal] = size_and_assess(file.value, request, context);
  const CaseFile sized = with_values(file, design.parameters, design.sized);
  appraisal.remedies = remedies_for(sized, appraisal, context.execution);
  const Display display = display_for(sized, context.display);
  Report report{json_of(design, assessment),
                {Title{file.value.name.empty() ? "Design" : file.value.name, 1}},
                assessment.warnings};
  report.json["verdict"] = json_of_verdict(appraisal, display);
  report.json.update(json_of_workshop(appraisal, display));
  append(report.page, verdict_page(appraisal, display));
  const std::ptrdiff_t after_verdict = std::ssize(report.page);
  append(report.page, page_of(design, assessment, display));
  // An assessment of a train that chokes somewhere is still an answer, unless limits were set.
  const bool refused =
      !design.is_feasible() &&
      (!design.parameters.empty() || (!file.value.sizing.limits.empty() && !request.assess_only));
  if (!design.is_feasible())
    (refused ? report.refusal : report.warnings.emplace_back()) =
        refusal_of(design, context.display);
  report.exit_code = refused ? exit_no_answer : 0;
  report.json["status"] = refused ? "infeasible" : "ok";
  report.json["case"] = sized.document.json;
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
    const Page workshop = workshop_page(appraisal, display);
    sheet.insert(sheet.begin() + after_verdict, workshop.begin(), workshop.end());
    if (refused) sheet.insert(sheet.begin() + 1, Paragraph{report.refusal, Tone::bad});
    if (row_count(curve) > 0)
      add_picture(
          sheet, "The best accuracy at each pressure loss",
          [&] { return trade_off_figure(curve, context.display); }, report.warnings);
    append(sheet, pictures_of(design.sized, context, report.warnings));
    append(sheet, assumptions_of(appraisal, display));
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
  const Destination sheet_destination = context.optional_destination(request.sheet, {".html"});
  Report report{{{"status", "ok"}}};
  const Display display = display_for(files.front(), context.display);
  std::vector<Sized> all;
  all.reserve(files.size());
  std::vector<RankedLayout> listed;
  Page details;
  for (const CaseFile& file : files) {
    const std::string& name = file.document.source;
    const auto& [design, assessment, appraisal] =
        all.emplace_back(size_among(file, files.front().value, request, context));
    report.json["cases"]
        .emplace_back(json_of(design, assessment))
        .update({{"file", name}, {"verdict", json_of_verdict(appraisal, display)}});
    listed.push_back({name, design.is_feasible() ? "limits met" : "limits NOT MET", &appraisal});
    for (const std::string& warning : assessment.warnings)
      report.warnings.push_back(fmt::format("{}: {}", name, warning));
    details.emplace_back(Title{name, 1});
    append(details, verdict_page(appraisal, display));
    append(details, page_of(design, assessment, display));
    if (!request.sheet.empty())
      append(details, pictures_of(design.sized, context, report.warnings));
  }
  report.page = {
      Title{"Comparison on the duty of " + files.front().document.source, 1},
      Paragraph{"Typical and worst 95 % errors, " +
                stage_text(all.front().appraisal.forecast, all.front().appraisal.forecast.planned) +
                "."},
      comparison_table(listed, display)};
  if (!request.sheet.empty()) {
    Page sheet = report.page;
    append(sheet, details);
    append(sheet, warnings_page(report.warnings));
    write_file(sheet_destination, to_html(sheet));
  }
  return report;
}

}  // namespace dptrain
