#include "cli/commands.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include "cases/examples.hpp"
#include "cases/schema.hpp"
#include "cli/common.hpp"
#include "cli/completion.hpp"
#include "cli/flags.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"
#include "solver/inverse/paper_methods.hpp"

namespace dptrain::cli {
namespace {

void add_case(CLI::App& sub, Arguments& a) {
  sub.add_option("CASE", a.name, "A case file, or example:NAME")->required();
}

void add_zero_flags(CLI::App& sub, Arguments& a) {
  sub.add_option(
         "--no-flow", a.table.no_flow,
         R"(Take the sensors' zeros from a period, as "10:00 to 10:05", or from rows, as "pump == 0")")
      ->allow_extra_args(false)
      ->group("Table");
  sub.add_option("--standing", a.table.standing,
                 "What then fills the meter, if taps differ in height")
      ->check(CLI::IsMember({"liquid", "gas"}))
      ->group("Table");
}

void refuse_table_flags(const Arguments& a) {
  refuse(a,
         {"--column", "--where", "--decimal", "--window", "--worksheet", "--time-format",
          "--missing", "--no-flow", "--standing", "--max-gap"},
         "needs a table to read");
}

/// For a command that prints what the program knows, and solves no case.
void without_case(Arguments& a) {
  refuse(a, {"--set"}, "this command has no case to change");
  if (a.markdown) refuse(a, {"--json"}, "cannot go with --markdown");
  a.uses_engines = false;
}

CaseFile load(Arguments& a) {
  a.context.inputs.push_back(a.name);
  return load_case(a.name, a.settings);
}

/// Sends a document to the output file, or else to standard output.
Report publish(Arguments& a, const std::string& text) {
  if (a.output.empty() || Destination{a.output}.is_standard_output()) {
    a.document = text;
  } else {
    write_file(a.context.destination(a.output), text);
  }
  return {{{"status", "ok"}, {"output", a.output}}};
}

Report synthesize_action(Arguments& a) {
  if (a.table.path.empty()) {
    refuse_table_flags(a);
  } else {
    refuse(a, {"--rows"}, "counts random points, and a table of states is given");
    refuse(a, {"--window"}, "states are not averaged; each row gives one reading");
    if (a.synthesize.exact) note_idle(a, {"--seed"}, "nothing is drawn at random");
  }
  if (a.output.empty()) {
    refuse(a, {"--json"}, "needs standard output to itself; give -o a file");
    a.output = "-";
  }
  a.synthesize.states = table(a);
  return synthesize_job(load(a), a.synthesize, a.output, a.context);
}

void add_forward_commands(CLI::App& app, Arguments& a) {
  CLI::App& run = command(app, a, "run", "One operating point: taps, sensors and choking margin",
                          R"(example:dpde --set inlet.pressure="3 bar")",
                          [&] { return run_job(load(a), a.output, a.context); });
  add_case(run, a);
  run.add_option("-o,--output", a.output,
                 "Write the profile along the train, as .csv, .h5 or .json");

  CLI::App& map = command(app, a, "map", "A grid of operating points", "example:dpde -o map.h5",
                          [&] { return map_job(load(a), a.output, a.context); });
  add_case(map, a);
  map.add_option("-o,--output", a.output, "A .h5 or .csv file")->required();

  CLI::App& synthesize =
      command(app, a, "synthesize", "Readings with seeded sensor noise, to rehearse with",
              "example:dpde --rows 500 -o readings.csv", [&] { return synthesize_action(a); });
  add_case(synthesize, a);
  synthesize.add_option("STATES", a.table.path,
                        "A table of flows; without one, random points of the envelope");
  synthesize.add_option("-o,--output", a.output, "A .csv file");
  synthesize.add_option("--rows", a.synthesize.rows, "How many random points")
      ->check(count_up_to(1e9))
      ->capture_default_str();
  synthesize.add_option("--seed", a.synthesize.seed)->capture_default_str();
  synthesize.add_flag("--exact", a.synthesize.exact, "Add no noise");
  add_table_flags(synthesize, a);
}

Report invert_action(Arguments& a) {
  const CaseFile file = load(a);
  for (const std::string& word : a.words) {
    if (std::error_code ignored;
        word.find('=') != std::string::npos && !std::filesystem::exists(word, ignored)) {
      a.readings.push_back(word);
    } else if (!std::exchange(a.table.path, word).empty()) {
      throw InputError(word, "invert takes one table at a time");
    }
  }
  if (a.readings.empty() == a.table.path.empty())
    throw InputError(
        "", R"(give either a table of readings, or one reading as dp1="17 kPa" dp2="56 kPa")");
  if (a.invert.monte_carlo == 0) note_idle(a, {"--seed"}, "only --monte-carlo draws at random");
  if (!a.readings.empty()) {
    refuse_table_flags(a);
    return invert_reading_job(file, a.readings, a.invert, a.output, a.context);
  }
  a.invert.lists_rows = a.json;
  if (a.output.empty() && !a.json && a.invert.report.empty()) a.output = "-";
  return invert_job(file, table(a), a.invert, a.output, a.context);
}

void add_inverse_commands(CLI::App& app, Arguments& a) {
  CLI::App& invert = command(app, a, "invert", "Flow and gas fraction from readings",
                             "example:dpde readings.csv -o flows.csv\n  dptrain invert "
                             "example:dpde dp1=\"11 kPa\" dp2=\"13.3 kPa\"",
                             [&] { return invert_action(a); });
  add_case(invert, a);
  invert.add_option("READINGS", a.words,
                    "A CSV or xlsx table, - for standard input, or SENSOR=VALUE…");
  invert.add_option("--reading", a.readings, "One value of a single reading")
      ->type_name("SENSOR=VALUE")
      ->allow_extra_args(false);
  invert.add_option("-o,--output", a.output,
                    "A .csv file; without it or a report, standard output");
  invert.add_option("--method", a.invert.method,
                    "A paper's own method; `dptrain models method` lists them");
  invert
      .add_option("--monte-carlo", a.invert.monte_carlo,
                  "Take the uncertainty from this many draws a row")
      ->check(count_up_to(1e6));
  invert.add_option("--seed", a.invert.seed)->capture_default_str();
  invert
      .add_option("--spread", a.invert.closures,
                  "Report the spread over these closures, such as chisholm,friction.friedel")
      ->delimiter(',')
      ->allow_extra_args(false);
  invert.add_flag("--budget", a.invert.budget,
                  "Add each row's deviations from noise, bias, hardware and the model");
  invert.add_option(
      "--report", a.invert.report,
      "Write a page of the flows against time, the totals and the statuses, as .html");
  add_table_flags(invert, a);
  add_zero_flags(invert, a);
  invert
      .add_option("--max-gap", a.table.max_gap,
                  "Hold each row until the next, for at most this long, as a log of changes needs")
      ->group("Table");

  CLI::App& calibrate = command(
      app, a, "calibrate", "Fit parameters to reference data",
      "meter.json runs.csv --auto -o fitted.json\n  dptrain calibrate "
      "meter.json runs.csv --fit valve.kv dp1.offset -o fitted.json",
      [&] {
        const CaseFile file = load(a);
        if (!a.invert.method.empty()) a.calibrate.method = method_named(a.invert.method);
        if (a.calibrate.folds == 1 && !a.calibrate.automatic)
          note_idle(a, {"--folds"}, "one fold leaves nothing out");
        const TableContents data = read_table(file.value, table(a));
        Report report = calibrate_job(file, data.numbers, a.calibrate, a.output, a.context);
        report.page.insert(report.page.begin(), Paragraph{data.account});
        report.warnings.insert(report.warnings.begin(), data.warnings.begin(), data.warnings.end());
        return report;
      });
  add_case(calibrate, a);
  calibrate.add_option("DATA", a.table.path, "A table of readings and the flows that gave them")
      ->required();
  calibrate.add_flag("--auto", a.calibrate.automatic,
                     "Choose the closures and what to fit, and keep the fit's uncertainty");
  calibrate
      .add_option("--fit", a.calibrate.fit, "The parameters to fit; with --auto, further ones")
      ->delimiter(',');
  calibrate.add_option("--method", a.invert.method,
                       "Fit this method's constants; all of them, without --fit");
  calibrate.add_option("--folds", a.calibrate.folds, "Of the cross-validation; 0 for none")
      ->check(count_up_to(1000))
      ->capture_default_str();
  calibrate.add_option("-o,--output", a.output, "Write the fitted case");
  add_table_flags(calibrate, a);
  add_zero_flags(calibrate, a);
}

Report size_action(Arguments& a) {
  std::vector<CaseFile> files;
  for (const std::string& path : a.words) {
    a.name = path;
    files.push_back(load(a));
  }
  const auto is_fixed = [](const CaseFile& file) { return file.value.sizing.vary.empty(); };
  if (a.sizing.trade_off == 0 && (a.sizing.assess_only || std::ranges::all_of(files, is_fixed)))
    note_idle(a, {"--seed"}, "nothing is searched for");
  a.sizing.output = a.output;
  return files.size() == 1 ? size_job(files.front(), a.sizing, a.context)
                           : compare_job(files, a.sizing, a.context);
}

void add_duty_flags(CLI::App& sub, Arguments& a) {
  Duty& duty = a.duty;
  const auto pair = [&](const char* flag, std::vector<std::string>& ends, const char* help) {
    return sub.add_option(flag, ends, help)->expected(2)->delimiter(',')->type_name("VALUE");
  };
  sub.add_option(
      "--line", duty.line,
      R"(As in "2 in sch 40", "DN 50" or "1/4 in tube", or a bore; by default it is chosen)");
  sub.add_option("--pressure", duty.pressure, "At the inlet")->required();
  sub.add_option("--temperature", duty.temperature)->capture_default_str();
  pair("--liquid-flow", duty.liquid_flow, "Lowest and highest, by volume or mass, as in bbl/d");
  pair("--gas-flow", duty.gas_flow,
       "Likewise, by standard volume, mass or volume in the line, as in MMscfd");
  pair("--mass-flow", duty.mass_flow, "Likewise for both phases, in place of those");
  pair("--gas-fraction", duty.gas_fraction, "Likewise, with only one flow")->capture_default_str();
  sub.add_option("--gas", duty.gas, "A name, or a JSON object")->capture_default_str();
  sub.add_option("--liquid", duty.liquid, "A name, or a JSON object")->capture_default_str();
  sub.add_option("--pressure-loss", duty.pressure_loss,
                 "The most that can be spared; by default a quarter of the pressure");
  sub.add_option("--uncertainty", duty.uncertainty,
                 R"(Of each transmitter, as in "0.065 % of span" or "0.1 %, 10 Pa")")
      ->capture_default_str();
  sub.add_option("--noise", duty.noise, "The part of its error that averages out");
  pair("--accuracy", duty.accuracy,
       "The 95 % errors wanted in liquid and in gas; by default 5 % and 10 %");
  sub.add_option("--calibration", duty.calibration,
                 "After which that is wanted: none, liquid or two_phase, the default");
  sub.add_option("--known-ratio", duty.known_ratio,
                 R"(How well the ratio of liquid to gas is known by other means, as in "5 %")");
}

void refuse_third_flow(const Arguments& a) {
  if (a.given.contains("--liquid-flow") && a.given.contains("--gas-flow"))
    refuse(a, {"--gas-fraction"},
           "follows from --liquid-flow and --gas-flow; leave one of the three out");
}

void add_design_commands(CLI::App& app, Arguments& a) {
  CLI::App& design =
      command(app, a, "design", "From a duty to a meter that can be ordered, with a verdict",
              R"(--line "2 in sch 40" --pressure "35 barg" --liquid-flow "300 bbl/d" "1500 bbl/d" \
    --gas-flow "0.03 MMscfd" "0.2 MMscfd" --uncertainty "0.065 % of span" -o meter.json --sheet meter.html)",
              [&] {
                refuse_third_flow(a);
                a.duty.layout = a.name;
                return design_job({a.duty, a.settings, a.output, a.sizing.sheet}, a.context);
              });
  design.add_option(
      "LAYOUT", a.name,
      fmt::format("Write this one, and not the best: {}", fmt::join(layout_names(), ", ")));
  add_duty_flags(design, a);
  design.add_option("-o,--output", a.output, "Write the sized case");
  design.add_option("--sheet", a.sizing.sheet, "Write the sheet for the workshop, as .html");

  CLI::App& create =
      command(app, a, "new", "A starting case for a duty",
              R"(dpde --pressure "4 bar" --mass-flow "50 kg/h" "100 kg/h" -o meter.json)", [&] {
                a.uses_engines = false;
                refuse_third_flow(a);
                Document document{starting_case(a.duty), "the new case"};
                apply_settings(document, a.settings);
                return publish(a, case_text(read_case(document).document.json));
              });
  create.add_option("LAYOUT", a.duty.layout, fmt::format("{}", fmt::join(layout_names(), ", ")))
      ->capture_default_str();
  add_duty_flags(create, a);
  create.add_option("-o,--output", a.output, "By default, standard output");

  CLI::App& size = command(app, a, "size", "Assess a train, or choose its geometry",
                           "example:dpde_sizing -o sized.json --sheet design.html",
                           [&] { return size_action(a); });
  size.add_option("CASE", a.words, "A case, or several to compare on the duty of the first")
      ->required();
  size.add_option("-o,--output", a.output, "Write the sized case");
  size.add_option("--sheet", a.sizing.sheet, "Write the design sheet, as .html");
  size.add_option("--trade-off", a.sizing.trade_off,
                  "Add this many points of accuracy against pressure loss")
      ->check(count_up_to(100));
  size.add_flag("--assess", a.sizing.assess_only, "Vary nothing");
  size.add_option("--seed", a.sizing.seed)->capture_default_str();
}

Report list_examples() {
  Report report;
  TextTable listing{{{"", ""}}};
  for (const EmbeddedFile& example : examples()) {
    const std::string name(example.name);
    listing.rows.push_back({name, load_case("example:" + name).value.name});
    report.json["examples"][name] = listing.rows.back().back();
  }
  report.page = {listing};
  return report;
}

Report examples_action(Arguments& a) {
  a.uses_engines = false;
  if (a.name.empty()) {
    refuse(a, {"--output", "--set"}, "needs the name of an example");
    return list_examples();
  }
  const EmbeddedFile& example = require_named(examples(), a.name, "", "example");
  return publish(a, a.settings.empty()
                        ? std::string(example.text)
                        : case_text(load_case("example:" + a.name, a.settings).document.json));
}

Report models_action(Arguments& a) {
  without_case(a);
  if (!a.name.empty()) refuse(a, {"--markdown"}, "prints the whole page; give it no name");
  return a.markdown ? publish(a, to_markdown(model_reference())) : models_job(a.name);
}

void add_reference_commands(CLI::App& app, Arguments& a) {
  CLI::App& validate = command(
      app, a, "validate", "The validation scoreboard", "--data datasets -o report.html", [&] {
        refuse(a, {"--set"}, "each check has its own case; change it in a description");
        a.context.inputs = a.validate.descriptions;
        return validate_job(a.validate, a.context);
      });
  validate.add_option("DESCRIPTION", a.validate.descriptions,
                      "Your own data sets, in place of the built-in checks");
  validate.add_option("--data", a.validate.data, "The folder of the measured files");
  validate
      .add_option("-o,--output", a.validate.outputs, "Write the report, as .html, .md or .json")
      ->allow_extra_args(false);

  CLI::App& models =
      command(app, a, "models", "List the closures, correlations, methods and fluids", "de_leeuw",
              [&] { return models_action(a); });
  models.add_option("NAME", a.name, "A kind, such as slip, or one model");
  models.add_flag("--markdown", a.markdown, "Print the reference page");

  CLI::App& eval = command(app, a, "eval", "Evaluate one model",
                           "de_leeuw lockhart_martinelli=0.1 density_ratio=0.03 gas_froude=2", [&] {
                             without_case(a);
                             return eval_job(a.name, a.words);
                           });
  eval.add_option("NAME", a.name, "A model, or KIND.NAME")->required();
  eval.add_option("INPUTS", a.words, "KEY=VALUE…");

  CLI::App& example = command(app, a, "examples", "List the example cases, or print one",
                              "dpde -o meter.json", [&] { return examples_action(a); });
  example.add_option("NAME", a.name);
  example.add_option("-o,--output", a.output, "By default, standard output");

  CLI::App& schema = command(
      app, a, "schema", "The JSON Schema of case files, for editors", "-o case.schema.json", [&] {
        without_case(a);
        return publish(a, a.markdown ? to_markdown(key_reference()) : json_text(case_schema()));
      });
  schema.add_flag("--markdown", a.markdown, "Print the reference page of keys");
  schema.add_option("-o,--output", a.output, "By default, standard output");

  CLI::App& completion =
      command(app, a, "completion", "A script with which a shell completes dptrain's commands",
              "bash -o ~/.local/share/bash-completion/completions/dptrain", [&] {
                without_case(a);
                return publish(a, completion_script(a.name));
              });
  completion.add_option("SHELL", a.name)->check(CLI::IsMember({"bash", "zsh", "fish"}))->required();
  completion.add_option("-o,--output", a.output, "By default, standard output");
}

}  // namespace

void add_commands(CLI::App& app, Arguments& arguments) {
  add_forward_commands(app, arguments);
  add_inverse_commands(app, arguments);
  add_design_commands(app, arguments);
  add_plot_command(app, arguments);
  add_reference_commands(app, arguments);
}

}  // namespace dptrain::cli
