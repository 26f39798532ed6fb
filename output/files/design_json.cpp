// A meter's verdict, its parts and its calibration runs as JSON.

#include "output/files/json.hpp"
#include "output/pages/design_pages.hpp"

namespace dptrain {
namespace {

std::string stage_key(Stage stage) {
  return std::string(stage == Stage::as_built ? "as_built"
                                              : stage_names.at(static_cast<std::size_t>(stage)));
}

Json json_of_judgement(const Judgement& judged) {
  const auto extent = [](const Extent& e) {
    return Json{{"typical", e.typical}, {"worst", e.worst}};
  };
  return {{"usable_share", judged.usable_share},   {"meets_target", judged.meets_target()},
          {"liquid", extent(judged.liquid)},       {"gas", extent(judged.gas)},
          {"mass_flow", extent(judged.mass_flow)}, {"gas_fraction", extent(judged.gas_fraction)},
          {"limited_by", limit_text(judged)}};
}

Json json_of_flow(const Case& c, const Boundary& flow, const std::vector<double>& readings) {
  Json json{{"liquid_mass_flow", flow[Condition::liquid_mass_flow]},
            {"gas_mass_flow", flow[Condition::gas_mass_flow]},
            {"gas_fraction", flow[Condition::gas_fraction]},
            {"readings", Json::object()}};
  for (std::size_t k = 0; k < readings.size(); ++k)
    json["readings"][c.sensors[k].name] = readings[k];
  return json;
}

}  // namespace

Json json_of_verdict(const Appraisal& appraisal, const Display& display) {
  const Forecast& forecast = appraisal.forecast;
  Json json{{"text", verdict_text(appraisal, display)}};
  json.update(json_of_judgement(judge(forecast)));
  json["target"] = {{"liquid", forecast.target.liquid}, {"gas", forecast.target.gas}};
  json["stage"] = stage_key(forecast.planned);
  for (const Stage stage : forecast.stages)
    json["stages"][stage_key(stage)] = json_of_judgement(judge(forecast, stage));
  json["changes"] = Json::array();
  for (const Remedy& remedy : appraisal.remedies) {
    Json& change = json["changes"].emplace_back(
        Json{{"change", change_text(remedy, appraisal.meter, display)}});
    change.update(json_of_judgement(remedy.judgement));
    change["pressure_loss"] = remedy.judgement.pressure_loss;
  }
  return json;
}

Json json_of_workshop(const Appraisal& appraisal, const Display& display) {
  const Forecast& forecast = appraisal.forecast;
  Json json{{"parts", Json::array()}, {"calibration_runs", Json::array()}};
  const TextTable parts = parts_list(appraisal, display);
  for (const std::vector<std::string>& row : std::span(parts.rows).subspan(1))
    json["parts"].push_back({{"name", row[1]}, {"text", row[2]}});
  for (const CalibrationRun& run : forecast.runs)
    json["calibration_runs"]
        .emplace_back(json_of_flow(appraisal.meter, run.flow, run.readings))
        .update({{"stage", stage_key(run.stage)}, {"teaches", run.teaches}});
  for (const ForecastPoint& point : forecast.points) {
    Json& entry =
        json["envelope"].emplace_back(json_of_flow(appraisal.meter, point.flow, point.readings));
    entry["pressure_loss"] = point.pressure_loss;
    for (const Stage stage : forecast.stages) {
      const PointErrors& errors = point.at(stage);
      entry["errors"][stage_key(stage)] = {{"liquid", errors.flows.liquid},
                                           {"gas", errors.flows.gas},
                                           {"mass_flow", errors.mass_flow},
                                           {"gas_fraction", errors.gas_fraction}};
    }
  }
  return json;
}

}  // namespace dptrain
