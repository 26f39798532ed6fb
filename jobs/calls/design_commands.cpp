// The commands that choose a meter's hardware.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "jobs/calls/command.hpp"
#include "jobs/design_basis.hpp"

namespace dptrain {
namespace {

void add_duty_options(Command& command, Duty& duty) {
  const Option::Traits pair{"VALUE", Syntax::pair};
  command.add(
      "--line", &duty.line,
      R"(As in "2 in sch 40", "DN 50" or "1/4 in tube", or a bore; by default it is chosen)");
  command.add("--pressure", &duty.pressure, "At the inlet", {.is_required = true});
  command.add("--temperature", &duty.temperature);
  command.add("--liquid-flow", &duty.liquid_flow,
              "Lowest and highest, by volume or mass, as in bbl/d", pair);
  command.add("--gas-flow", &duty.gas_flow,
              "Likewise, by standard volume, mass or volume in the line, as in MMscfd", pair);
  command.add("--mass-flow", &duty.mass_flow, "Likewise for both phases, in place of those", pair);
  command.add("--gas-fraction", &duty.gas_fraction, "Likewise, with only one flow", pair);
  command.add("--gas", &duty.gas, "A name, or a JSON object");
  command.add("--liquid", &duty.liquid, "A name, or a JSON object");
  command.add("--pressure-loss", &duty.pressure_loss,
              "The most that can be spared; by default a quarter of the pressure");
  command.add("--uncertainty", &duty.uncertainty,
              R"(Of each transmitter, as in "0.065 % of span" or "0.1 %, 10 Pa")");
  command.add("--noise", &duty.noise, "The part of its error that averages out");
  command.add("--accuracy", &duty.accuracy,
              "The 95 % errors wanted in liquid and in gas; by default 5 % and 10 %", pair);
  command.add("--calibration", &duty.calibration,
              "After which that is wanted: none, liquid or two_phase, the default");
  command.add("--known-ratio", &duty.known_ratio,
              R"(How well the ratio of liquid to gas is known by other means, as in "5 %")");
}

/// A `Duty` cannot tell its default gas fraction from the same one stated.
Duty& checked_duty(Request& r) {
  if (r.given.contains("--gas-fraction")) refuse_gas_fraction(r.duty);
  return r.duty;
}

Report design_action(Request& r) {
  r.duty.layout = r.name;
  return design_job({checked_duty(r), r.settings, r.output, r.sizing.sheet}, r.context);
}

Report new_action(Request& r) {
  r.uses_engines = false;
  Document document{starting_case(checked_duty(r)), "the new case"};
  apply_settings(document, r.settings);
  return r.publish(case_text(read_case(document).document.json));
}

Report size_action(Request& r) {
  for (const std::string& path : r.words) r.add_case(path);
  const auto is_fixed = [](const CaseFile& file) { return file.value.sizing.vary.empty(); };
  if (r.sizing.trade_off == 0 && (r.sizing.assess_only || std::ranges::all_of(r.cases, is_fixed)))
    r.note_idle({"--seed"}, "nothing is searched for");
  r.sizing.output = r.output;
  return r.cases.size() == 1 ? size_job(r.cases.front(), r.sizing, r.context)
                             : compare_job(r.cases, r.sizing, r.context);
}

}  // namespace

void add_design_commands(Commands& all, Request& r) {
  const std::string layouts = fmt::format("{}", fmt::join(layout_names(), ", "));
  Command& design = all.emplace_back(
      r, "design", "From a duty to a meter that can be ordered, with a verdict",
      R"(--line "2 in sch 40" --pressure "35 barg" --liquid-flow "300 bbl/d" "1500 bbl/d" \
    --gas-flow "0.03 MMscfd" "0.2 MMscfd" --uncertainty "0.065 % of span" -o meter.json --sheet meter.html)",
      [&] { return design_action(r); });
  design.add("LAYOUT", &r.name, "Write this one, and not the best: " + layouts);
  add_duty_options(design, r.duty);
  design.add("-o,--output", &r.output, "Write the sized case");
  design.add("--sheet", &r.sizing.sheet, "Write the sheet for the workshop, as .html");

  Command& create =
      all.emplace_back(r, "new", "A starting case for a duty",
                       R"(dpde --pressure "4 bar" --mass-flow "50 kg/h" "100 kg/h" -o meter.json)",
                       [&] { return new_action(r); });
  create.add("LAYOUT", &r.duty.layout, layouts);
  add_duty_options(create, r.duty);
  create.add("-o,--output", &r.output, "By default, standard output");

  Command& size = all.emplace_back(r, "size", "Assess a train, or choose its geometry",
                                   "example:dpde_sizing -o sized.json --sheet design.html",
                                   [&] { return size_action(r); });
  size.add("CASE", &r.words, "A case, or several to compare on the duty of the first",
           {.is_required = true, .is_input = true});
  size.add("-o,--output", &r.output, "Write the sized case");
  size.add("--sheet", &r.sizing.sheet, "Write the design sheet, as .html");
  size.add("--trade-off", &r.sizing.trade_off,
           "Add this many points of accuracy against pressure loss", {.most = 100});
  size.add("--assess", &r.sizing.assess_only, "Vary nothing");
  size.add("--seed", &r.sizing.seed);
}

}  // namespace dptrain
