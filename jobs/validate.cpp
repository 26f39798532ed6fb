// The job that runs the validation checks and writes their scoreboard.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "jobs/jobs.hpp"
#include "validation/report.hpp"

namespace dptrain {
namespace {

std::string html_report(const Scoreboard& board, const std::vector<Dataset>& datasets,
                        std::vector<std::string>& warnings) {
  try {
    return to_html(validation_report(board, datasets, true));
  } catch (const MissingProgram& error) {
    warnings.emplace_back(error.what());
    return to_html(validation_report(board, datasets, false));
  }
}

}  // namespace

Report validate_job(const ValidateRequest& request, const Context& context) {
  if (!request.data.empty() && !std::filesystem::is_directory(request.data))
    throw InputError(request.data, "is not a folder");
  std::vector<Destination> destinations;
  destinations.reserve(request.outputs.size());
  for (const std::string& path : request.outputs)
    destinations.push_back(context.destination(path, {".html", ".md", ".json"}));
  check_distinct(request.outputs);
  Scoreboard board;
  std::vector<Dataset> datasets;
  const auto add = [&](const Scoreboard& scores) {
    board.insert(board.end(), scores.begin(), scores.end());
  };
  const auto add_measured = [&](Document description, const std::string& folder) {
    datasets.push_back(read_dataset(std::move(description)));
    add(measured_scores(datasets.back(), folder, context.execution));
  };
  if (request.descriptions.empty()) {
    add(exact_scores());
    add(standard_scores());
    add(published_fit_scores(context.execution));
    for (const auto& [name, text] : dataset_descriptions())
      add_measured(parse_document(std::string(text), std::string(name)), request.data);
  }
  for (const std::string& path : request.descriptions) {
    const std::string folder = request.data.empty()
                                   ? std::filesystem::absolute(path).parent_path().string()
                                   : request.data;
    add_measured(parse_document(open_input(path), path), folder);
  }

  const auto count = [&](std::string_view result) {
    return std::ranges::count(board, result, &Score::result);
  };
  Report report{
      {{"status", count("fail") > 0 ? "failed" : "ok"},
       {"counts",
        {{"pass", count("pass")}, {"fail", count("fail")}, {"not_run", count("not run")}}},
       {"scores", json_of(board)}},
      scoreboard_page(board)};
  report.page.emplace_back(Paragraph{
      fmt::format("{} pass, {} fail, {} not run", count("pass"), count("fail"), count("not run"))});
  WarningList doubts;
  for (const Score& score : board) {
    for (const std::string& warning : score.warnings) doubts.add({warning, warning});
  }
  report.warnings = doubts.messages();
  if (count("not run") > 0)
    report.warnings.emplace_back(
        "the rows that were not run need their data files; give the folder with --data");
  if (count("fail") > 0) {
    report.refusal = fmt::format("{} checks are outside their bounds", count("fail"));
    report.exit_code = exit_failure;
  }
  for (const Destination& destination : destinations) {
    const std::string extension = destination.extension();
    if (extension == ".json") {
      write_file(destination, json_text(report.json));
    } else {
      write_file(destination, extension == ".html"
                                  ? html_report(board, datasets, report.warnings)
                                  : to_markdown(validation_report(board, datasets,
                                                                  ReportParts{.rankings = false})));
    }
  }
  return report;
}

}  // namespace dptrain
