#include "output/pages/log_pages.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

namespace dptrain {
namespace {

/// A share of the time that is missing from the totals, and is worth a mark on the page.
constexpr double notable_missing_share = 0.05;

constexpr std::array<const char*, amount_kinds.size()> amount_titles{"Liquid",
                                                                     "Gas",
                                                                     "Liquid, at the inlet",
                                                                     "Gas, standard",
                                                                     "Gas, at the inlet",
                                                                     "Oil, in the stock tank",
                                                                     "Gas, with what is dissolved"};

constexpr std::array<const char*, row_status_names.size()> status_meanings{
    "One flow fits",
    "A second flow fits too; the totals' interval holds it",
    "The readings hardly tell the gas fraction",
    "No flow in the envelope fits",
    "Too few readings can be used",
    "Nothing flows"};

/// "dp1, dp2 in kPa; T in degC"
std::string units_text(const std::vector<TableAccount::Used>& columns) {
  std::vector<std::string> units;
  std::vector<std::string> groups;
  for (const auto& column : columns) {
    if (std::ranges::count(units, column.unit) > 0) continue;
    units.push_back(column.unit);
    std::vector<std::string> names;
    for (const auto& other : columns) {
      if (other.unit == column.unit) names.push_back(other.name);
    }
    groups.push_back(fmt::format("{} in {}", fmt::join(names, ", "),
                                 column.unit.empty() ? "SI (no unit is given)" : column.unit));
  }
  return fmt::format("{}", fmt::join(groups, "; "));
}

/// The interval has two figures, and the value ends at the same place, with three at least.
std::array<std::string, 2> with_interval(double value, double sd, const DisplayUnit& unit) {
  const auto text = [](double x, double figures) {
    const double step = power(10, std::floor(std::log10(abs(x))) + 1 - figures);
    return Display().number(std::isnormal(step) ? step * std::round(x / step) : x, Dimension::none,
                            static_cast<int>(figures));
  };
  const double half = unit(interval_reach * sd);
  const double figures =
      std::floor(std::log10(abs(unit(value)))) - std::floor(std::log10(half)) + 2;
  return {text(unit(value), std::isfinite(figures) ? between(figures, 3, 7) : 5),
          std::isnan(half) ? "–" : "± " + text(half, 2)};
}

std::string coverage_text(const LogResults& results, bool fills) {
  const Totals& totals = results.totals;
  const TimeSummary& time = results.account.time;
  std::vector<std::string> parts;
  const auto add = [&](double seconds, const std::string& what) {
    if (seconds > 0) parts.push_back(fmt::format("{} {}", duration_text(seconds), what));
  };
  const auto listed = [&](const char* start) {
    return parts.empty() ? ""
                         : fmt::format("{}{}", start, fmt::join(std::exchange(parts, {}), " and "));
  };
  add(totals.status_seconds.back(), "of no flow");
  add(totals.nearest_seconds, "counted by the nearest flow");
  std::string text = fmt::format("The totals cover {}", duration_text(totals.seconds));
  text += listed(", with ");
  add(results.unanswered_seconds(), "with no answer");
  add(time.gap_seconds, time.gaps == 1 ? "in a gap" : fmt::format("in {} gaps", time.gaps));
  if (parts.empty()) return text + ". No time is left out.";
  return text + listed(". They leave out ") +
         (fills ? "; the last column fills that time at the mean flow." : ".");
}

}  // namespace

std::string span_text(const TableAccount& account) {
  const TimeSummary& time = account.time;
  if (time.first > time.last) return "with no time that can be read";
  return fmt::format("from {} to {}{}{}", account.style.text(time.first),
                     account.style.text(time.last),
                     time.restarts > 0 ? fmt::format(", in {} runs", time.restarts + 1) : "",
                     time.is_newest_first ? ", newest first" : "");
}

std::string account_text(const TableAccount& account) {
  std::string text = fmt::format(
      "Read {} row{} of {}{}, {} on {} {}: {}", account.rows, account.rows == 1 ? "" : "s",
      account.source, account.sheet.empty() ? "" : fmt::format(", sheet \"{}\"", account.sheet),
      account.is_tag_list ? "a list of tags with its header" : "header",
      account.sheet.empty() ? "line" : "row", account.header_line, units_text(account.columns));
  if (!account.time_name.empty())
    text += fmt::format("; {} {}", account.time_name, span_text(account));
  return text;
}

double LogResults::unanswered_seconds() const {
  const double seconds = account.time.seconds - totals.seconds;
  return seconds > 1e-9 * account.time.seconds ? seconds : 0;  // the two sums round differently
}

std::size_t answered_rows(const InvertSummary& summary) {
  return std::reduce(summary.counts.begin(),
                     summary.counts.begin() + static_cast<int>(Verdict::no_solution));
}

std::array<std::size_t, row_status_names.size()> status_counts(const InvertSummary& summary) {
  std::array<std::size_t, row_status_names.size()> counts{};
  std::ranges::copy(summary.counts, counts.begin());
  counts.back() = summary.no_flow;
  return counts;
}

Page totals_page(const LogResults& results, const Display& display) {
  const Totals& totals = results.totals;
  if (!(results.account.time.seconds > 0)) return {};
  if (totals.seconds == 0)
    return {Paragraph{"No row has an answer, so there are no totals.", Tone::bad}};
  const double missing = results.missing_seconds();
  const bool has_references = std::ranges::any_of(
      totals.references, [](const Amount& amount) { return std::isfinite(amount.mean()); });
  TextTable table{{{"", "total", "95 % interval", "as a share"}}};
  if (has_references) table.rows[0].insert(table.rows[0].end(), {"reference", "difference"});
  const bool fills = missing > 0 && std::isfinite(totals.amounts.front().filled(missing).first);
  if (fills) table.rows[0].emplace_back("whole log");
  for (std::size_t k = 0; k < amount_kinds.size(); ++k) {
    const FluidSpec& fluid = amount_kinds.at(k).is_gas ? results.meter->gas : results.meter->liquid;
    if (fluid.is_absent() || !totals.has(k)) continue;
    const Dimension dimension = amount_kinds.at(k).dimension;
    const Amount& amount = totals.amounts.at(k);
    const auto [value, half] =
        with_interval(amount.value(), amount.total_sd(), display.unit(dimension));
    const double share = interval_reach * amount.total_sd() / abs(amount.value());
    std::vector<std::string> row{display.heading(amount_titles.at(k), dimension), value, half,
                                 std::isfinite(share) ? "± " + percent(share, 2) : "–"};
    if (const double reference = totals.reference(k); has_references) {
      const double difference = amount.value() / reference - 1;
      row.push_back(display.number(reference, dimension));
      row.push_back(std::isnan(difference) ? ""
                                           : (difference > 0 ? "+" : "") + percent(difference, 2));
    }
    if (fills) {
      const auto [filled, sd] = amount.filled(missing);
      const auto texts = with_interval(filled, sd, display.unit(dimension));
      row.push_back(texts[0] + (std::isnan(sd) ? "" : " " + texts[1]));
    }
    table.rows.push_back(std::move(row));
  }
  const bool lacks_much = missing > notable_missing_share * (missing + totals.seconds);
  return {table, Paragraph{coverage_text(results, fills), lacks_much ? Tone::bad : Tone::plain}};
}

std::vector<std::string> warnings_of(const LogResults& results) {
  std::vector<std::string> warnings;
  const InvertSummary& summary = results.summary;
  const Totals& totals = results.totals;
  const auto unsolved = static_cast<std::size_t>(Verdict::no_solution);
  if (summary.no_flow > 0 && answered_rows(summary) + summary.counts.at(unsolved) == 0)
    warnings.emplace_back(
        "no row has any flow; if something flowed, check the units and the decimal mark");
  const double lost = totals.status_seconds.at(unsolved) - totals.nearest_seconds;
  if (totals.seconds > 0 && lost > notable_missing_share * results.account.time.seconds)
    warnings.push_back(
        fmt::format("{} has no solution, and is not in the totals; if the meter was stopped then, "
                    "--no-flow can say so",
                    duration_text(lost)));
  if (results.account.time.gap_seconds > results.account.time.seconds)
    warnings.push_back(fmt::format(
        "most of the log's span is gaps, {} in all; if it should have none, a time may be wrong",
        duration_text(results.account.time.gap_seconds)));
  return warnings;
}

Page totals_budget_page(const LogResults& results) {
  TextTable table{{{"Share of the variance"}}};
  for (const Cause cause : causes) table.rows[0].emplace_back(name_of(cause));
  for (std::size_t k = 0; k < amount_kinds.size(); ++k) {
    const Amount& amount = results.totals.amounts.at(k);
    if (amount_kinds.at(k).dimension != Dimension::mass || !(amount.total_sd() > 0)) continue;
    std::vector<std::string>& row = table.rows.emplace_back(1, amount_titles.at(k));
    for (const Cause cause : causes)
      row.push_back(percent(std::round(100 * square(amount.sd(cause) / amount.total_sd())) / 100));
  }
  return table.rows.size() > 1 ? Page{table} : Page{};
}

Page statuses_page(const LogResults& results) {
  const auto counts = status_counts(results.summary);
  const TimeSummary& time = results.account.time;
  TextTable table{{{"status", "rows", "time", "share", ""}}};
  const auto all_rows = static_cast<double>(std::reduce(counts.begin(), counts.end()));
  const auto add = [&](std::string_view name, std::size_t rows, double seconds,
                       const char* meaning) {
    const double share = time.seconds > 0 ? seconds / (time.seconds + time.gap_seconds)
                                          : static_cast<double>(rows) / all_rows;
    if (rows > 0 || seconds > 1e-9 * time.seconds)
      table.rows.push_back({std::string(name), rows > 0 ? std::to_string(rows) : "",
                            time.seconds > 0 ? duration_text(seconds) : "–",
                            percent(share, share < 0.01 ? 1 : 3), meaning});
  };
  const auto& seconds = results.totals.status_seconds;
  for (std::size_t k = 0; k < counts.size(); ++k)
    add(row_status_names.at(k), counts.at(k), seconds.at(k), status_meanings.at(k));
  add("in no window", 0, time.seconds - std::reduce(seconds.begin(), seconds.end()),
      "Rows with a cell that cannot be read, or too few at the end");
  add("gaps", 0, time.gap_seconds, "The table has no rows");
  return {table};
}

Page zeros_page(const LogResults& results, const Display& display) {
  if (results.drifts.empty()) return {};
  TextTable table{{{"sensor", "periods", "first zero", "last zero", "drift", "sd left"}}};
  for (const Zeros::Drift& drift : results.drifts) {
    const auto show = [&](double x) { return display.show(x, Dimension::pressure_difference, 3); };
    const double first = drift.periods.front().zero;
    const double last = drift.periods.back().zero;
    table.rows.push_back({drift.sensor.name, std::to_string(drift.periods.size()), show(first),
                          show(last), drift.periods.size() > 1 ? show(last - first) : "not known",
                          show(drift.residual_sd)});
  }
  return {table};
}

}  // namespace dptrain
