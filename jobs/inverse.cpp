// The jobs that read tables of readings.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "cases/error_sections.hpp"
#include "closure/catalogue.hpp"
#include "jobs/log_results.hpp"
#include "jobs/written_units.hpp"
#include "output/files/csv.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/inverse/volume_flows.hpp"

namespace dptrain {
namespace {

/// The input's columns and then the results. An input with a result's name becomes `input_NAME`.
Frame joined(Frame input, Frame results) {
  for (Column& column : input) {
    if (find_named(results, parse_heading(column.name).name) == nullptr) continue;
    std::string name = "input_" + column.name;
    while (find_named(input, name) != nullptr) name.insert(0, "input_");
    column.name = name;
  }
  std::ranges::move(results, std::back_inserter(input));
  return input;
}

bool shows_volumes(const Case& c, const Display& display) {
  return c.changes_phase() || display.chosen.contains(Dimension::standard_volume_flow) ||
         display.chosen.contains(Dimension::volume_flow);
}

void append_volumes(const Case& c, const InletDensities& densities, const Display& display,
                    Frame& results) {
  for (Column& column : volume_flows(results, densities)) {
    if (display.chosen.contains(column.dimension)) results.push_back(std::move(column));
  }
  for (Column& column : tank_flows(results, densities)) {
    if (c.changes_phase() || display.chosen.contains(column.dimension))
      results.push_back(std::move(column));
  }
}

/// If readings without a unit fit hardly any flow, asks whether they are in another than Pa.
void ask_about_unit(const Case& c, const Frame& sample, const std::vector<std::string>& bare,
                    const InvertSummary& summary, std::vector<std::string>& warnings) {
  constexpr std::size_t rows_tried = 20;
  const std::size_t unsolved = summary.counts.at(static_cast<std::size_t>(Verdict::no_solution));
  if (bare.empty() || rows_tried * answered_rows(summary) > unsolved) return;
  std::vector<std::string> fitting;
  for (const char* symbol : {"kPa", "mbar", "bar", "psi", "inH2O"}) {
    Frame rows = every_nth_row(sample, 1 + row_count(sample) / rows_tried);
    const double scale = parse_unit(symbol, Dimension::pressure_difference, "").scale;
    for (const std::string& name : bare) {
      for (double& reading : find_named(rows, name)->numbers) reading *= scale;
    }
    if (2 * answered_rows(invert(c, rows).summary) > row_count(rows)) fitting.emplace_back(symbol);
  }
  if (fitting.empty() && unsolved == 0) return;
  warnings.push_back(fmt::format(
      R"(is the unit missing? The readings of {} have none, and in Pa they fit no flow{}. Write it with the reading, or in the heading, as "{} [{}]")",
      fmt::join(bare, ", "),
      fitting.empty() ? "" : fmt::format("; in {} they do", fmt::join(fitting, " or ")),
      bare.front(), fitting.empty() ? "kPa" : fitting.front()));
}

}  // namespace

void add_volume_flows(const Case& c, const Frame& rows, const Display& display, Frame& results) {
  if (shows_volumes(c, display))
    append_volumes(c, inlet_densities(Binding(c, names_of(rows), false), rows, results), display,
                   results);
}

TableContents read_table(const Case& c, const TableRequest& request) {
  Log log(c, request);
  TableContents contents;
  while (const std::optional<TimedBlock> block = log.next()) {
    const Column* still =
        request.no_flow.empty() ? nullptr : find_named(block->numbers, no_flow_name);
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < block->places.size(); ++i) {
      if (still == nullptr || still->numbers[i] == 0) kept.push_back(i);
    }
    append_rows(contents.numbers, select_rows(block->numbers, kept));
    Frame texts;
    std::ranges::copy_if(block->cells, std::back_inserter(texts), [&](const Column& column) {
      return column.is_text &&
             std::ranges::any_of(request.kept_texts, [&](const std::string& name) {
               return !name.empty() && (same_name(name, column.name) ||
                                        same_name(name, parse_heading(column.name).name));
             });
    });
    append_rows(contents.texts, select_rows(texts, kept));
    append_rows(contents.times, select_rows(time_columns(log.readings(), block->times), kept));
  }
  if (!request.no_flow.empty())
    std::erase_if(contents.numbers,
                  [](const Column& column) { return column.name == no_flow_name; });
  const TableAccount account = log.account();
  for (const Column& column : contents.numbers) {
    const auto* read = find_named(account.columns, column.name);
    contents.units.push_back(read == nullptr ? "" : read->unit);
  }
  contents.headings = names_of(log.readings().table().headings());
  contents.account = account_text(account);
  contents.warnings = log.warnings(false);
  return contents;
}

Frame read_table(const Case& c, const TableRequest& request, std::vector<std::string>& warnings) {
  TableContents contents = read_table(c, request);
  std::ranges::move(contents.warnings, std::back_inserter(warnings));
  if (!request.window.empty() && !contents.times.empty() && !contents.times[0].is_text)
    contents.numbers.push_back(std::move(contents.times[0]));
  return std::move(contents.numbers);
}

InvertOptions InvertRequest::options() const {
  if (monte_carlo == 1 || monte_carlo > 1'000'000)
    throw InputError("--monte-carlo", "must be from 2 to 1000000 draws");
  InvertOptions result{.monte_carlo = monte_carlo, .seed = seed, .budget = budget};
  if (!method.empty()) result.method = method_named(method);
  for (const std::string& name : closures) {
    const Kind kind = name.find('.') == std::string::npos ? Kind::slip : find_model(name).kind;
    if (std::ranges::count(closure_kinds, kind) == 0)
      throw InputError("--spread", fmt::format("{} is not a closure", quote(name)));
    result.closures.push_back(choose(kind, name.substr(name.find('.') + 1), "--spread"));
  }
  return result;
}

Report report_of(const InvertSummary& summary) {
  const auto counts = status_counts(summary);
  Report report{{{"status", "ok"},
                 {"counts", json_counts(row_status_names, counts)},
                 {"saturated", summary.saturated}},
                {Paragraph{"Rows: " + count_list(row_status_names, counts)}},
                summary.warnings.messages()};
  append(report.page, page_of(summary.errors));
  report.json["uncertainty"] = json_of(summary.errors);
  report.json["outside_calibration"] = summary.outside_calibration;
  if (summary.saturated > summary.past_low_range)
    report.warnings.push_back(
        fmt::format("{} rows have a reading at the end of its sensor's range, which is not used; "
                    "they are flagged saturated",
                    summary.saturated - summary.past_low_range));
  report.describe_engines(summary.use);
  return report;
}

Report invert_job(const CaseFile& file, const TableRequest& table, const InvertRequest& request,
                  const std::string& output, const Context& context) {
  check_distinct({output, request.report});
  std::optional<OutputFile> csv;
  std::optional<OutputFile> page;
  if (!output.empty()) csv.emplace(context.destination(output, {".csv", ".txt", ""}));
  if (!request.report.empty()) page.emplace(context.destination(request.report, {".html", ".htm"}));
  Log log(file.value, table, page.has_value());
  const Case& c = log.meter();
  Totaliser totaliser(file, log, context.display, page.has_value());
  InvertOptions options = request.options();
  options.has_cut_off = log.has_times();
  Frame gathered;
  const bool has_rows = csv || request.lists_rows;
  const bool has_volumes = has_rows && shows_volumes(c, context.display);
  // Each block's results become text on the thread that found them, and are written in order.
  const auto finish = [&](InvertedBlock& block, Frame results,
                          bool is_first) -> std::function<void()> {
    InletDensities densities;
    if (has_volumes || totaliser.needs_densities())
      densities = inlet_densities(totaliser.binding(), block.numbers, results);
    std::function<void()> total = totaliser.add(block, results, densities);
    if (!has_rows) return total;
    if (has_volumes) append_volumes(c, densities, context.display, results);
    Frame rows = joined(std::move(block.cells), std::move(results));
    std::string text;
    if (csv) text = (is_first ? csv_table : csv_rows)(std::exchange(rows, {}), context.display);
    return [&, total, listed = std::move(rows), lines = std::move(text)] {
      if (csv) csv->write(lines);
      append_rows(gathered, listed);
      total();
    };
  };
  std::size_t blocks = 0;
  const InvertSummary summary = invert_blocks(
      c, log.names(), options, context.execution, [&]() -> std::optional<InvertBlock> {
        std::optional<TimedBlock> next = log.next();
        if (!next) return std::nullopt;
        const auto block = std::make_shared<InvertedBlock>(InvertedBlock{std::move(*next)});
        InvertBlock work{block->numbers, [&, block, is_first = blocks++ == 0](Frame results) {
                           return finish(*block, std::move(results), is_first);
                         }};
        if (log.has_times())
          work.observer = [block](const std::vector<Estimate>& estimates, const Frame& /*unused*/) {
            block->estimates = estimates;
          };
        return work;
      });
  Report report = report_of(summary);
  totaliser.complete(report, summary);
  if (!options.method)
    ask_about_unit(c, totaliser.sample(), log.bare_sensors(), summary, report.warnings);
  if (page) {
    page->write(totaliser.html(report, summary, context.execution.engine));
    page->commit();
    report.json["report"] = request.report;
  }
  if (csv) csv->commit();
  if (csv || request.lists_rows)
    report.json[csv ? "output" : "rows"] = csv ? Json(output) : json_of(gathered);
  return report;
}

Report invert_reading_job(const CaseFile& file, const std::vector<std::string>& readings,
                          const InvertRequest& request, const std::string& output,
                          const Context& context) {
  if (!request.report.empty()) throw InputError("--report", "needs a table to read");
  Frame row;
  std::vector<std::string> bare;
  for (const std::string& reading : readings) {
    const std::vector<std::string> parts = split(reading, '=');
    if (parts.size() != 2) throw InputError(quote(reading), "a reading must read SENSOR=VALUE");
    const std::optional<Key> key = column_key(file.value, parts[0]);
    if (!key)
      throw InputError(quote(parts[0]), "is no sensor or parameter; " +
                                            suggestion(parts[0], names_of(file.value.sensors)));
    if (find_named(row, parts[0]) != nullptr) throw InputError(parts[0], "is given twice");
    if (key->dimension == Dimension::pressure_difference &&
        split_quantity(parts[1]).second.empty() &&
        find_named(file.value.sensors, parts[0]) != nullptr)
      bare.push_back(parts[0]);
    const bool is_plain = find_named(condition_keys(), parts[0]) != nullptr;
    row.push_back({is_plain ? "inlet." + parts[0] : parts[0],
                   key->dimension,
                   {parse_quantity(parts[1], *key, parts[0])}});
  }
  Inversion inversion = invert(file.value, row, request.options(), context.execution);
  add_volume_flows(file.value, row, context.display, inversion.results);
  if (!output.empty())
    write_file(context.destination(output),
               csv_table(joined(row, inversion.results), context.display));
  Report report = report_of(inversion.summary);
  if (request.method.empty())
    ask_about_unit(file.value, row, bare, inversion.summary, report.warnings);
  report.json = json_of(inversion.results)[0];
  report.page = page_of_estimate(inversion.results, with_volume_units(context.display, file));
  report.json["uncertainty"] = json_of(inversion.summary.errors);
  append(report.page, page_of(inversion.summary.errors, false));
  if (report.json["status"] == "no_solution")
    report.refusal = "no flow in the envelope gives these readings";
  if (report.json["status"] == "bad_row") report.refusal = "these readings cannot be used";
  report.exit_code = report.refusal.empty() ? 0 : exit_no_answer;
  return report;
}

Report calibrate_job(const CaseFile& file, const Frame& data, const CalibrateOptions& options,
                     const std::string& output, const Context& context) {
  const Destination destination = context.optional_destination(output);
  const Calibration calibration = calibrate(file.value, data, options, context.execution);
  Report report{json_of(calibration), page_of(calibration, context.display), calibration.warnings};
  report.json["case"] =
      (options.automatic ? with_calibration(file, calibration)
                         : with_values(file, calibration.changed, calibration.fitted))
          .document.json;
  if (!output.empty()) write_file(destination, case_text(report.json["case"]));
  return report;
}

}  // namespace dptrain
