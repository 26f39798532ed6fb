#include "output/files/json.hpp"
#include "output/pages/log_pages.hpp"

namespace dptrain {
namespace {

Json json_of_time(double time, const TimeStyle& style) {
  return style.kind == TimeStyle::Kind::seconds || !std::isfinite(time) ? Json(time)
                                                                        : Json(style.text(time));
}

}  // namespace

Json json_of(const TableAccount& account) {
  Json json{{"text", account_text(account)},
            {"worksheet", account.sheet.empty() ? Json() : Json(account.sheet)},
            {"header_line", account.header_line},
            {"rows", account.rows},
            {"lines_skipped", account.lines_skipped},
            {"units", Json::object()},
            {"left_out", Json::object()}};
  for (const auto& [name, unit, left_out] : account.columns) {
    json["units"][name] = unit.empty() ? Json() : Json(unit);
    json["left_out"][name] = left_out;
  }
  if (account.time_name.empty()) return json;
  const TimeSummary& time = account.time;
  json["time"] = {{"first", json_of_time(time.first, account.style)},
                  {"last", json_of_time(time.last, account.style)},
                  {"newest_first", time.is_newest_first},
                  {"gaps", time.gaps},
                  {"restarts", time.restarts},
                  {"repeated", time.repeated},
                  {"misplaced", time.misplaced},
                  {"unreadable", time.untimed}};
  return json;
}

Json json_of_totals(const LogResults& results) {
  const Totals& totals = results.totals;
  Json json;
  Json whole{{"seconds", totals.seconds + results.missing_seconds()}};
  Json references = Json::object();
  for (std::size_t k = 0; k < amount_kinds.size(); ++k) {
    if (!totals.has(k)) continue;
    const std::string name(amount_kinds.at(k).name);
    const Amount& amount = totals.amounts.at(k);
    json[name] = amount.value();
    json[name + "_total_sd"] = amount.total_sd();
    if (amount_kinds.at(k).dimension == Dimension::mass) {
      for (const Cause cause : causes)
        json[name + "_" + std::string(name_of(cause)) + "_sd"] = amount.sd(cause);
    }
    const auto [filled, sd] = amount.filled(results.missing_seconds());
    whole[name] = filled;
    whole[name + "_total_sd"] = sd;
    if (std::isfinite(totals.reference(k))) references[name] = totals.reference(k);
  }
  json["seconds"] = totals.seconds;
  json["no_flow_seconds"] = totals.status_seconds.back();
  json["nearest_seconds"] = totals.nearest_seconds;
  json["unanswered_seconds"] = results.unanswered_seconds();
  json["gap_seconds"] = results.account.time.gap_seconds;
  json["whole_log"] = whole;
  if (!references.empty()) json["reference"] = references;
  return json;
}

Json json_of_zeros(const LogResults& results) {
  Json json = Json::object();
  for (const Zeros::Drift& drift : results.drifts) {
    Json& sensor = json[drift.sensor.name] = {{"sd", drift.residual_sd}};
    for (const Zeros::Period& period : drift.periods)
      sensor["periods"].push_back({{"time", json_of_time(period.place, results.account.style)},
                                   {"zero", period.zero},
                                   {"samples", period.count}});
  }
  return json;
}

}  // namespace dptrain
