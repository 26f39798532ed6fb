// The jobs that run the forward model.

#include <fmt/format.h>

#include "jobs/log.hpp"
#include "jobs/written_units.hpp"
#include "output/files/csv.hpp"
#include "output/files/json.hpp"
#include "output/pages/results.hpp"
#include "solver/map/synthetic_readings.hpp"

namespace dptrain {
namespace {

void write_profile(const CaseFile& file, const RunResult& result, const Destination& destination,
                   const Display& display) {
  const Frame profile = frame_of(result.profile);
  if (destination.extension() == ".json")
    return write_file(destination, json_text(json_of(profile)));
  if (destination.extension() != ".h5") return write_file(destination, csv_table(profile, display));
  const std::size_t count = row_count(profile);
  GridWriter writer(destination, "profile",
                    {{{"point", {0, static_cast<double>(count - 1)}, count}}},
                    file.resolved.dump());
  writer.write(0, profile);
  writer.commit();
}

MapSummary map_to_hdf5(const CaseFile& file, const std::vector<Axis>& axes,
                       const Destination& destination, const Context& context) {
  std::vector<GridAxis> described;
  described.reserve(axes.size());
  for (const Axis& axis : axes)
    described.push_back({axis, Parameter(file.value, axis.name).key().dimension});
  GridWriter writer(destination, "map", described, file.resolved.dump());
  MapSummary summary =
      compute_map(file.value, axes, context.execution, [&](std::size_t first, Frame results) {
        return [&writer, first, block = std::move(results)] { writer.write(first, block); };
      });
  writer.commit();
  return summary;
}

MapSummary map_to_csv(const Case& c, const std::vector<Axis>& axes, const Destination& destination,
                      const Context& context) {
  OutputFile csv(destination);
  MapSummary summary =
      compute_map(c, axes, context.execution, [&](std::size_t first, Frame results) {
        Frame table = grid_columns(c, axes, first, row_count(results));
        results.back() = status_texts(results.back());
        std::ranges::move(results, std::back_inserter(table));
        return [&csv, text = first == 0 ? csv_table(table, context.display)
                                        : csv_rows(table, context.display)] { csv.write(text); };
      });
  csv.commit();
  return summary;
}

}  // namespace

Report run_job(const CaseFile& file, const std::string& output, const Context& context) {
  const Destination destination = context.optional_destination(output, {".csv", ".h5", ".json"});
  const RunResult result = run(file.value, {.profile = !output.empty()});
  Report report{json_of(result),
                page_of(file.value, result, with_volume_units(context.display, file)),
                result.warnings, "a single point is marched by CVODE"};
  if (!result.answered) {
    report.refusal = refusal_of(result, context.display);
    report.exit_code = result.status == Status::failed ? exit_failure : exit_no_answer;
  } else if (!output.empty()) {
    write_profile(file, result, destination, context.display);
  }
  return report;
}

Report map_job(const CaseFile& file, const std::string& output, const Context& context) {
  const std::vector<Axis> axes = map_axes(file.value);
  const Destination destination = context.destination(output, {".h5", ".hdf5", ".csv"});
  const bool is_text = !destination.extension().starts_with(".h");
  const MapSummary summary = is_text ? map_to_csv(file.value, axes, destination, context)
                                     : map_to_hdf5(file, axes, destination, context);
  Report report{{{"status", "ok"},
                 {"output", output},
                 {"points", point_count(axes)},
                 {"counts", json_counts(status_names, summary.counts)}},
                {Paragraph{fmt::format("{} points in {}: {}", point_count(axes), output,
                                       count_list(status_names, summary.counts))}},
                summary.warnings};
  report.describe_engines(summary.use);
  return report;
}

Report synthesize_job(const CaseFile& file, const SynthesizeRequest& request,
                      const std::string& output, const Context& context) {
  constexpr std::size_t rows_together = 65536;
  const Case& c = file.value;
  if (c.sensors.empty()) throw InputError("sensors", "the case has none");
  Report report;
  std::mt19937_64 generator(request.seed);
  std::optional<Readings> listed;
  if (!request.states.path.empty()) listed.emplace(c, request.states.path, request.states.options);
  if (const std::string problem = listed ? listed->read_times() : ""; !problem.empty())
    report.warnings.push_back("the times are not kept: " + problem);
  TimeSummary span;
  OutputFile csv(context.destination(output));
  std::size_t count = 0;
  for (std::size_t size = 1; size > 0; count += size) {
    Block block =
        listed ? listed->read(rows_together)
               : Block{random_states(c, std::min(rows_together, request.rows - count), generator),
                       {},
                       {}};
    Frame& states = block.numbers;
    std::erase_if(states, [&](const Column& column) { return !Parameter::find(c, column.name); });
    if (states.empty())
      throw InputError(request.states.path,
                       "no column is named after a parameter, such as mass_flow");
    size = row_count(states);
    if (listed && count + size == 0) throw InputError(request.states.path, "has no rows of states");
    Frame table =
        synthetic_readings(c, states, request.exact ? nullptr : &generator, context.execution);
    if (listed) std::ranges::move(time_columns(*listed, block.times), std::back_inserter(table));
    for (const double time : block.times)
      span = {std::fmin(span.first, time), std::fmax(span.last, time)};
    csv.write(count == 0 ? csv_table(table, context.display) : csv_rows(table, context.display));
  }
  csv.commit();
  if (!request.exact && !has_uncertainty(c))
    report.warnings.emplace_back("no sensor states its uncertainty, so the readings have no noise");
  report.json = {{"status", "ok"}, {"output", output}, {"rows", count}};
  report.page = {Paragraph{fmt::format("{} rows in {}", count, output)}};
  if (listed) {
    report.page.insert(report.page.begin(),
                       Paragraph{account_text(account_of(*listed, count, span))});
    std::ranges::move(listed->notes(), std::back_inserter(report.warnings));
  }
  return report;
}

}  // namespace dptrain
