// The jobs that read tables of readings.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "cases/error_sections.hpp"
#include "closure/catalogue.hpp"
#include "jobs/jobs.hpp"
#include "output/files/csv.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"
#include "solver/inverse/paper_methods.hpp"
#include "solver/inverse/volume_flows.hpp"
#include "solver/inverse/windows.hpp"

namespace dptrain {
namespace {

constexpr Key time_key{.name = "time", .dimension = Dimension::time};

/// A table's rows, or its windows.
class Source {
 public:
  Source(const Case& c, const TableRequest& request)
      : readings_(c, request.path, request.options,
                  request.window.empty() ? Keys{} : Keys{time_key}),
        names_(readings_.names()) {
    const auto sensor = std::ranges::find_if(c.sensors, [&](const Sensor& s) {
      return std::ranges::any_of(names_,
                                 [&](const std::string& name) { return same_name(name, s.name); });
    });
    if (sensor == c.sensors.end() && !c.sensors.empty()) {
      std::vector<std::string> headings;
      for (const Heading& heading : readings_.table().headings()) {
        if (headings.size() < 12) headings.push_back(quote(heading.text));
      }
      throw InputError(
          readings_.table().source(),
          fmt::format("no column is named after a sensor ({}); the headings look like {}. Name one "
                      "with --column SENSOR=HEADER",
                      fmt::join(names_of(c.sensors), ", "), fmt::join(headings, ", ")));
    }
    if (request.window.empty() || c.sensors.empty()) return;
    const bool by_time = !split_quantity(request.window).second.empty();
    windows_.emplace(parse_quantity(request.window,
                                    {.name = "window",
                                     .dimension = Dimension::time,
                                     .allowed = by_time ? positive : Interval{2, 1e15}},
                                    "--window"),
                     by_time, sensor->name);
    names_.push_back(sensor->name + "_std");
    if (find_named(c.sensors, "samples") != nullptr ||
        std::ranges::none_of(names_,
                             [](const std::string& name) { return same_name(name, "samples"); }))
      names_.emplace_back("samples");
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// The first block comes even if it is empty, to carry the header.
  std::optional<Block> next() {
    if (ended_) return std::nullopt;
    Block block = readings_.read(rows_in_block);
    ended_ = block.lines.empty();
    if (windows_) {
      block.cells = block.numbers = windows_->cut(block.numbers, ended_);
    } else {
      note_bad_rows(block);
      use_decimal_points(block.cells);
    }
    return block;
  }

  void add_warnings(std::vector<std::string>& warnings) const {
    std::ranges::copy(readings_.warnings(), std::back_inserter(warnings));
    if (!first_bad_.empty()) warnings.push_back(first_bad_);
    if (windows_ && windows_->rows_dropped() > 0)
      warnings.push_back(
          fmt::format("{} rows are in no window: they are unreadable, or too few at the end",
                      windows_->rows_dropped()));
  }

 private:
  void note_bad_rows(const Block& block) {
    for (std::size_t i = 0; i < block.lines.size() && first_bad_.empty(); ++i) {
      const auto bad = std::ranges::find_if(
          block.numbers, [&](const Column& column) { return std::isnan(column.numbers[i]); });
      if (bad != block.numbers.end())
        first_bad_ = fmt::format("{}:{}: the first row without a number for {}",
                                 readings_.table().source(), block.lines[i], bad->name);
    }
  }

  void use_decimal_points(Frame& cells) const {
    for (Column& column : cells) {
      for (std::string& cell : column.texts) {
        if (cell.find(',') != std::string::npos && !std::isnan(readings_.table().number(cell)))
          std::ranges::replace(cell, ',', '.');
      }
    }
  }

  Readings readings_;
  std::vector<std::string> names_;
  std::optional<Windows> windows_;
  std::string first_bad_;
  bool ended_ = false;
};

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

bool shows_volumes(const Display& display) {
  return display.chosen.contains(Dimension::standard_volume_flow) ||
         display.chosen.contains(Dimension::volume_flow);
}

}  // namespace

void add_volume_flows(const Case& c, const Frame& rows, const Display& display, Frame& results) {
  if (!shows_volumes(display)) return;
  for (Column& column : volume_flows(c, rows, results)) {
    if (display.chosen.contains(column.dimension)) results.push_back(std::move(column));
  }
}

Frame read_table(const Case& c, const TableRequest& request, std::vector<std::string>& warnings) {
  Source source(c, request);
  Frame table;
  while (const auto block = source.next()) append_rows(table, block->numbers);
  source.add_warnings(warnings);
  return table;
}

InvertOptions InvertRequest::options() const {
  if (monte_carlo == 1 || monte_carlo > 1'000'000)
    throw InputError("--monte-carlo", "must be from 2 to 1000000 draws");
  InvertOptions result{.monte_carlo = monte_carlo, .seed = seed, .budget = budget};
  if (!method.empty()) result.method = method_named(method);
  for (const std::string& name : closures) {
    const Kind kind = name.find('.') == std::string::npos ? Kind::slip : find_model(name).kind;
    if (kind > Kind::thermal && kind != Kind::jet)
      throw InputError("--spread", fmt::format("{} is not a closure", quote(name)));
    result.closures.push_back(choose(kind, name.substr(name.find('.') + 1), "--spread"));
  }
  return result;
}

Report report_of(const InvertSummary& summary) {
  Report report{{{"status", "ok"},
                 {"counts", json_counts(verdict_names, summary.counts)},
                 {"saturated", summary.saturated}},
                {Paragraph{"Rows: " + count_list(verdict_names, summary.counts)}},
                summary.warnings.messages()};
  append(report.page, page_of(summary.errors));
  report.json["uncertainty"] = json_of(summary.errors);
  report.json["outside_calibration"] = summary.outside_calibration;
  if (summary.saturated > 0)
    report.warnings.push_back(
        fmt::format("{} rows have a reading at the end of its sensor's range, which is not used; "
                    "they are flagged saturated",
                    summary.saturated));
  report.describe_engines(summary.use);
  return report;
}

Report invert_job(const CaseFile& file, const TableRequest& table, const InvertRequest& request,
                  const std::string& output, const Context& context) {
  std::optional<OutputFile> csv;
  if (!output.empty()) csv.emplace(context.destination(output, {".csv", ".txt", ""}));
  Source source(file.value, table);
  Frame gathered;
  bool is_first = true;
  const InvertSummary summary = invert_blocks(
      file.value, source.names(), request.options(), context.execution,
      [&]() -> std::optional<InvertBlock> {
        std::optional<Block> block = source.next();
        if (!block) return std::nullopt;
        Frame numbers = shows_volumes(context.display) ? block->numbers : Frame{};
        return InvertBlock{
            std::move(block->numbers),
            [&, cells = std::move(block->cells), inputs = std::move(numbers),
             header =
                 std::exchange(is_first, false)](Frame results) mutable -> std::function<void()> {
              add_volume_flows(file.value, inputs, context.display, results);
              Frame rows = joined(std::move(cells), std::move(results));
              if (!csv) return gather_into(gathered)(0, std::move(rows));
              return [&csv, text = header ? csv_table(rows, context.display)
                                          : csv_rows(rows, context.display)] { csv->write(text); };
            }};
      });
  if (csv) csv->commit();
  Report report = report_of(summary);
  source.add_warnings(report.warnings);
  report.json[csv ? "output" : "rows"] = csv ? Json(output) : json_of(gathered);
  return report;
}

Report invert_reading_job(const CaseFile& file, const std::vector<std::string>& readings,
                          const InvertRequest& request, const std::string& output,
                          const Context& context) {
  Frame row;
  for (const std::string& reading : readings) {
    const std::vector<std::string> parts = split(reading, '=');
    if (parts.size() != 2) throw InputError(quote(reading), "a reading must read SENSOR=VALUE");
    const std::optional<Key> key = column_key(file.value, parts[0]);
    if (!key)
      throw InputError(quote(parts[0]), "is no sensor or parameter; " +
                                            suggestion(parts[0], names_of(file.value.sensors)));
    if (find_named(row, parts[0]) != nullptr) throw InputError(parts[0], "is given twice");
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
  report.json = json_of(inversion.results)[0];
  report.page = page_of_estimate(inversion.results, context.display);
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
  const Destination destination = context.destination(output.empty() ? "-" : output);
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
