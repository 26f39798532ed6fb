// The commands that go from flows to readings, and back.

#include <filesystem>
#include <utility>

#include "jobs/calls/command.hpp"

namespace dptrain {
namespace {

void add_case_option(Command& command, Request& r) {
  command.add("CASE", &r.name, "A case file, or example:NAME",
              {.is_required = true, .is_input = true});
}

void add_log_options(Command& command, Request& r) {
  command.add_table_options(r);
  command.add(
      "--no-flow", &r.table.no_flow,
      R"(Take the sensors' zeros from a period, as "10:00 to 10:05", or from rows, as "pump == 0")");
  command.add("--standing", &r.table.standing,
              "What then fills the meter, if taps differ in height",
              {.choices = {"liquid", "gas"}});
}

void refuse_table_options(const Request& r) {
  r.refuse({"--column", "--where", "--decimal", "--window", "--worksheet", "--time-format",
            "--missing", "--no-flow", "--standing", "--max-gap"},
           "needs a table to read");
}

Report synthesize_action(Request& r) {
  if (r.table.path.empty()) {
    refuse_table_options(r);
  } else {
    r.refuse({"--rows"}, "counts random points, and a table of states is given");
    r.refuse({"--window"}, "states are not averaged; each row gives one reading");
    if (r.synthesize.exact) r.note_idle({"--seed"}, "nothing is drawn at random");
  }
  if (r.output.empty()) {
    r.refuse({"--json"}, "needs standard output to itself; give -o a file");
    r.output = "-";
  }
  r.synthesize.states = r.table_request();
  return synthesize_job(r.load(), r.synthesize, r.output, r.context);
}

Report invert_action(Request& r) {
  const CaseFile& file = r.load();
  for (const std::string& word : r.words) {
    if (std::error_code ignored;
        word.find('=') != std::string::npos && !std::filesystem::exists(word, ignored)) {
      r.readings.push_back(word);
    } else if (!std::exchange(r.table.path, word).empty()) {
      throw InputError(word, "invert takes one table at a time");
    }
  }
  if (r.readings.empty() == r.table.path.empty())
    throw InputError(
        "", R"(give either a table of readings, or one reading as dp1="17 kPa" dp2="56 kPa")");
  if (r.invert.monte_carlo == 0) r.note_idle({"--seed"}, "only --monte-carlo draws at random");
  if (!r.readings.empty()) {
    refuse_table_options(r);
    return invert_reading_job(file, r.readings, r.invert, r.output, r.context);
  }
  r.invert.lists_rows = r.json;
  if (r.output.empty() && !r.json && r.invert.report.empty()) r.output = "-";
  return invert_job(file, r.table_request(), r.invert, r.output, r.context);
}

Report calibrate_action(Request& r) {
  const CaseFile& file = r.load();
  const CalibrateOptions options = r.calibrate_options();
  if (options.folds == 1 && !options.automatic)
    r.note_idle({"--folds"}, "one fold leaves nothing out");
  const TableContents data = read_table(file.value, r.table_request());
  Report report = calibrate_job(file, data.numbers, options, r.output, r.context);
  report.page.insert(report.page.begin(), Paragraph{data.account});
  report.warnings.insert(report.warnings.begin(), data.warnings.begin(), data.warnings.end());
  return report;
}

}  // namespace

void add_flow_commands(Commands& all, Request& r) {
  Command& run = all.emplace_back(r, "run", "One operating point: taps, sensors and choking margin",
                                  R"(example:dpde --set inlet.pressure="3 bar")",
                                  [&] { return run_job(r.load(), r.output, r.context); });
  add_case_option(run, r);
  run.add("-o,--output", &r.output, "Write the profile along the train, as .csv, .h5 or .json");

  Command& map = all.emplace_back(r, "map", "A grid of operating points", "example:dpde -o map.h5",
                                  [&] { return map_job(r.load(), r.output, r.context); });
  add_case_option(map, r);
  map.add("-o,--output", &r.output, "A .h5 or .csv file", {.is_required = true});

  Command& synthesize = all.emplace_back(
      r, "synthesize", "Readings with seeded sensor noise, to rehearse with",
      "example:dpde --rows 500 -o readings.csv", [&] { return synthesize_action(r); });
  add_case_option(synthesize, r);
  synthesize.add("STATES", &r.table.path,
                 "A table of flows; without one, random points of the envelope",
                 {.is_input = true});
  synthesize.add("-o,--output", &r.output, "A .csv file");
  synthesize.add("--rows", &r.synthesize.rows, "How many random points", {.most = 1e9});
  synthesize.add("--seed", &r.synthesize.seed);
  synthesize.add("--exact", &r.synthesize.exact, "Add no noise");
  synthesize.add_table_options(r);

  Command& invert = all.emplace_back(r, "invert", "Flow and gas fraction from readings",
                                     "example:dpde readings.csv -o flows.csv\n  dptrain invert "
                                     "example:dpde dp1=\"11 kPa\" dp2=\"13.3 kPa\"",
                                     [&] { return invert_action(r); });
  add_case_option(invert, r);
  invert.add("READINGS", &r.words, "A CSV or xlsx table, - for standard input, or SENSOR=VALUE…",
             {.is_input = true});
  invert.add("--reading", &r.readings, "One value of a single reading", {"SENSOR=VALUE"});
  invert.add("-o,--output", &r.output, "A .csv file; without it or a report, standard output");
  invert.add("--method", &r.invert.method,
             "A paper's own method; `dptrain models method` lists them");
  invert.add("--monte-carlo", &r.invert.monte_carlo,
             "Take the uncertainty from this many draws a row", {.most = 1e6});
  invert.add("--seed", &r.invert.seed);
  invert.add("--spread", &r.invert.closures,
             "Report the spread over these closures, such as chisholm,friction.friedel",
             {.syntax = Syntax::list});
  invert.add("--budget", &r.invert.budget,
             "Add each row's deviations from noise, bias, hardware and the model");
  invert.add("--report", &r.invert.report,
             "Write a page of the flows against time, the totals and the statuses, as .html");
  add_log_options(invert, r);
  invert.add("--max-gap", &r.table.max_gap,
             "Hold each row until the next, for at most this long, as a log of changes needs");

  Command& calibrate =
      all.emplace_back(r, "calibrate", "Fit parameters to reference data",
                       "meter.json runs.csv --auto -o fitted.json\n  dptrain calibrate "
                       "meter.json runs.csv --fit valve.kv dp1.offset -o fitted.json",
                       [&] { return calibrate_action(r); });
  add_case_option(calibrate, r);
  calibrate.add("DATA", &r.table.path, "A table of readings and the flows that gave them",
                {.is_required = true, .is_input = true});
  calibrate.add("--auto", &r.calibrate.automatic,
                "Choose the closures and what to fit, and keep the fit's uncertainty");
  calibrate.add("--fit", &r.calibrate.fit, "The parameters to fit; with --auto, further ones",
                {.syntax = Syntax::words});
  calibrate.add("--method", &r.invert.method,
                "Fit this method's constants; all of them, without --fit");
  calibrate.add("--folds", &r.calibrate.folds, "Of the cross-validation; 0 for none",
                {.most = 1000});
  calibrate.add("-o,--output", &r.output, "Write the fitted case");
  add_log_options(calibrate, r);
}

}  // namespace dptrain
