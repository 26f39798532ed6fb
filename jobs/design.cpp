// From a duty to the best meter of standard parts, with its verdict and its sheet.

#include <fmt/format.h>

#include <algorithm>

#include "jobs/layout_sizing.hpp"
#include "output/files/json.hpp"
#include "output/pages/design_pages.hpp"
#include "solver/calibration/tolerances.hpp"

namespace dptrain {
namespace {

/// What a test separator or a tracer gives, as a change worth trying.
constexpr const char* usual_known_ratio = "5 %";

/// A meter that uses less of its allowed loss than this would not use more. A step in Kv is 0.4.
constexpr double binding_loss = 0.35;

struct Entry {
  const Layout* layout = nullptr;
  std::optional<SizedLayout> sized = {};
  CaseFile file = {};
  Appraisal appraisal = {};
  Judgement judged = {};
  Merit merit = {};
  bool keeps_limits = false;  ///< If not, a DPDE is still sized, to be shown.
  /// How little calibration meets the target, as a `Stage`; past the last if none does.
  std::size_t calibration_needed = stages.size();

  [[nodiscard]] auto rank() const {
    return keeps_limits ? std::tuple(calibration_needed, -judged.usable_share, merit)
                        : std::tuple(stages.size() + 1, 0.0, merit);
  }
};

DesignBasis with_settings(DesignBasis basis, const std::vector<std::string>& settings) {
  Document document{std::move(basis.base), "the duty"};
  apply_settings(document, settings);
  basis.base = std::move(document.json);
  basis.base.emplace("sizing", Json::object());
  const Json& sizing = basis.base["sizing"];
  if (basis.base.contains("train") || basis.base.contains("sensors") || sizing.contains("vary") ||
      sizing.contains("minimize"))
    throw InputError("--set",
                     "design chooses the parts and the goal; use `new` and `size` for your own");
  if (plain_case(basis).value.envelope.empty())
    throw InputError("--set", "the duty needs its envelope");
  return basis;
}

/// The case states the tolerances that it was designed with, so that `invert` allows for them.
void write_tolerances(const Case& c, Document& document) {
  const Case built = with_build_tolerances(c);
  for (const auto& [name, tolerance] :
       std::span(built.uncertainties).subspan(c.uncertainties.size())) {
    const Parameter parameter(built, name);
    if (std::isnan(parameter.get(c))) set_value(document, name, rounded(parameter.get(built), 4));
    document.json["uncertainty"][name] = percent(tolerance.of_reading);
  }
}

void finish(const SizedLayout& sized, Engine engine, Entry& entry) {
  FittedMeter fitted = fit_transmitters(sized.meter, forecast_points, Detail::full, engine);
  Document document{sized.json, "the design"};
  write_transmitters(fitted.meter, document.json);
  write_tolerances(fitted.meter, document);
  document.json["sizing"].erase("vary");
  if (!sized.line.name.empty())
    document.json.emplace("description", "For a line of " + sized.line.name);
  entry.file = read_case(std::move(document));
  entry.appraisal = {entry.file.value, sized.line, std::move(fitted.forecast)};
  entry.judged = judge(entry.appraisal.forecast);
  entry.merit = fitted.merit;
  if (entry.judged.meets_target())
    entry.calibration_needed = static_cast<std::size_t>(
        first_to_meet(entry.appraisal.forecast).value_or(Stage::two_phase));
}

/// With as little more loss as will do, by doublings, and failing that in any line.
std::optional<SizedLayout> nearest_dpde(DesignBasis basis, const Execution& execution) {
  const Case c = plain_case(basis).value;
  const double pressure =
      std::fmax(c.boundary[Condition::pressure], c.boundary[Condition::outlet_pressure]);
  DesignBasis looser = basis;
  looser.base["sizing"]["limits"].erase("length");
  double loss = value_or(c.sizing.limits, "pressure_loss", pressure);
  while (loss < pressure) {
    looser.base["sizing"]["limits"]["pressure_loss"] = fmt::format("{:g} Pa", loss *= 2);
    if (auto sized = size_layout(layouts().front(), looser, execution)) return sized;
  }
  basis.line.reset();
  return size_layout(layouts().front(), basis, execution);
}

std::vector<Entry> rank_layouts(const DesignBasis& basis, const Execution& execution) {
  std::vector<Entry> entries;
  for (const Layout& layout : layouts()) {
    if (!layout.needs_known_ratio || basis.knows_ratio())
      entries.push_back({&layout, size_layout(layout, basis, execution)});
  }
  for (Entry& entry : entries) entry.keeps_limits = entry.sized.has_value();
  if (!entries.front().sized && std::ranges::any_of(entries, &Entry::keeps_limits))
    entries.front().sized = nearest_dpde(basis, execution);
  parallel_for(execution, entries.size(), [&](std::size_t i) {
    if (const auto& sized = entries[i].sized) finish(*sized, execution.engine, entries[i]);
  });
  std::ranges::stable_sort(entries, {}, &Entry::rank);
  return entries;
}

/// Changes to the duty for which the layout is sized afresh.
void add_other_duties(const Entry& chosen, DesignBasis basis, const Display& display,
                      const Execution& execution, std::vector<Remedy>& remedies) {
  const Layout& layout = *chosen.layout;
  const bool has_line = basis.line.has_value();
  const LineSize line = basis.line.emplace(chosen.appraisal.line);
  const double limit = value_or(chosen.file.value.sizing.limits, "pressure_loss");
  if (chosen.judged.pressure_loss > binding_loss * limit) {
    DesignBasis looser = basis;
    looser.base["sizing"]["limits"]["pressure_loss"] = fmt::format("{:g} Pa", 2 * limit);
    add_other_meter(
        layout, looser,
        fmt::format("twice the loss, {}", display.show(2 * limit, Dimension::pressure_difference)),
        execution, remedies);
  }
  if (chosen.judged.meets_target()) return;
  // The usual size below, which is not this one in a heavier schedule.
  const auto narrower =
      std::ranges::lower_bound(usual_lines(), 0.9 * line.bore, {}, &LineSize::bore);
  if (has_line && narrower != usual_lines().begin()) {
    DesignBasis reduced = basis;
    reduced.line = *(narrower - 1);
    add_other_meter(layout, reduced, "a meter run of " + (narrower - 1)->name, execution, remedies);
  }
  if (!basis.knows_ratio() && chosen.file.value.boundary.has(Condition::pressure) &&
      is_wet_gas(basis))
    add_other_meter(
        layouts().back(), with_known_ratio(basis, usual_known_ratio),
        fmt::format("a lone Venturi, with the ratio of liquid to gas known to {} by sampling",
                    usual_known_ratio),
        execution, remedies);
}

Json json_of_entry(const Entry& entry, const Display& display) {
  Json json{{"layout", entry.layout->name},
            {"title", entry.layout->title},
            {"status", entry.keeps_limits ? "ok" : "infeasible"}};
  if (!entry.sized) return json;
  json.update({{"line", {{"name", entry.sized->line.name}, {"bore", entry.sized->line.bore}}},
               {"verdict", json_of_verdict(entry.appraisal, display)},
               {"pressure_loss", entry.judged.pressure_loss},
               {"designs_tried", entry.sized->designs_tried},
               {"case", entry.file.document.json}});
  return json;
}

}  // namespace

Report design_job(const DesignRequest& request, const Context& context) {
  const Destination case_destination = context.optional_destination(request.output);
  const Destination sheet_destination = context.optional_destination(request.sheet, {".html"});
  check_distinct({request.output, request.sheet});
  const Layout* named = request.duty.layout.empty()
                            ? nullptr
                            : &require_named(layouts(), request.duty.layout, "", "layout");
  const DesignBasis basis = with_settings(basis_of(request.duty), request.settings);
  if (named != nullptr && named->needs_known_ratio && !basis.knows_ratio())
    throw InputError("--known-ratio", "is needed for a layout with one differential");
  std::vector<Entry> entries = rank_layouts(basis, context.execution);
  Entry& chosen =
      named == nullptr ? entries.front() : *std::ranges::find(entries, named, &Entry::layout);
  if (!chosen.keeps_limits)
    throw NoAnswer(fmt::format(
        "no {} passes the highest flow within the limits on loss, choking and length; ease those, "
        "or take another line",
        entries.front().keeps_limits ? "meter of this layout" : "meter of standard parts"));

  const Display display = display_for(chosen.file, context.display);
  Appraisal& appraisal = chosen.appraisal;
  std::vector<Remedy> remedies = usual_remedies(appraisal.meter);
  add_other_duties(chosen, basis, display, context.execution, remedies);
  if (const Entry& best = entries.front(); &best != &chosen)
    remedies.push_back({Remedy::Kind::hardware,
                        best.appraisal.meter,
                        {},
                        fmt::format("another layout, “{}”", best.layout->title)});
  appraisal.remedies = best_remedies(std::move(remedies), chosen.judged, context.execution);

  Report report{{{"status", "ok"}}, {}, warnings_of(appraisal)};
  std::ranges::copy(basis.notes, std::back_inserter(report.warnings));
  if (basis.knows_ratio() && !chosen.layout->needs_known_ratio)
    report.warnings.emplace_back(
        "this layout finds the ratio of the phases itself; only the layout venturi uses the known "
        "one");
  const Design limits{
      .sized = appraisal.meter,
      .parameters = {},
      .limits = check_limits(appraisal.meter, check_points, context.execution.engine),
      .grid = {}};
  if (!limits.is_feasible()) report.warnings.push_back(refusal_of(limits, display));
  Frame ignored;
  const MapSummary corners = compute_map(appraisal.meter, envelope_axes(appraisal.meter, 2),
                                         context.execution, gather_into(ignored));
  std::ranges::copy(corners.warnings, std::back_inserter(report.warnings));
  report.json["verdict"] = {};
  report.json.update(json_of_entry(chosen, display));
  report.json.update(json_of_workshop(appraisal, display));
  std::vector<RankedLayout> ranking;
  for (const Entry& entry : entries) {
    ranking.push_back(
        {entry.layout->name, entry.layout->title, entry.keeps_limits ? &entry.appraisal : nullptr});
    report.json["layouts"].push_back(json_of_entry(entry, display));
  }
  report.page = {Title{appraisal.meter.name, 1}};
  append(report.page, verdict_page(appraisal, display));
  append(report.page, ranking_page(ranking, appraisal.forecast, display));
  const Entry& dpde = *std::ranges::find(entries, &layouts().front(), &Entry::layout);
  report.json["best_dpde"] = json_of_entry(dpde, display);
  if (dpde.sized && &dpde != &chosen)
    append(report.page, best_dpde_page(dpde.appraisal, dpde.keeps_limits, display));
  if (!request.sheet.empty()) {
    Page sheet = report.page;
    append(sheet, workshop_page(appraisal, display));
    append(sheet, assumptions_of(appraisal, display));
    append(sheet, warnings_page(report.warnings));
    write_file(sheet_destination, to_html(sheet));
  }
  append(report.page, parts_page(appraisal, display));
  if (!request.output.empty()) write_file(case_destination, case_text(report.json["case"]));
  return report;
}

}  // namespace dptrain
