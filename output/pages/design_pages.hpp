#pragma once

// A meter's verdict, and the pages that a workshop needs to build and calibrate it.

#include <nlohmann/json.hpp>

#include "output/pages/results.hpp"
#include "solver/design/parts.hpp"
#include "solver/design/remedies.hpp"

namespace dptrain {

struct Appraisal {
  Case meter;
  LineSize line;
  Forecast forecast;  ///< In full detail.
  std::vector<Remedy> remedies = {};
};

// verdict.cpp

/// "±2.1 %", or "not measurable".
std::string accuracy_text(double share);
/// "as built", or "after a liquid calibration".
std::string stage_text(const Forecast& forecast, Stage stage);
/// A parameter as people would name it.
std::string parameter_text(std::string_view name);
/// What is to blame for an error.
std::string cause_text(Obstacle obstacle, const ErrorSource& source);
std::string limit_text(const Judgement& judged);
std::string change_text(const Remedy& remedy, const Case& meter, const Display& display);
std::string verdict_text(const Appraisal& appraisal, const Display& display);
Page verdict_page(const Appraisal& appraisal, const Display& display);
/// That the target is missed, or that a correlation is out of its range.
std::vector<std::string> warnings_of(const Appraisal& appraisal);
Page warnings_page(const std::vector<std::string>& warnings);

struct RankedLayout {
  std::string_view name;
  std::string_view title;
  const Appraisal* appraisal;  ///< Null if no parts keep within the limits.
};

/// A row for each that has an appraisal.
TextTable comparison_table(const std::vector<RankedLayout>& meters, const Display& display);
Page ranking_page(const std::vector<RankedLayout>& ranking, const Forecast& chosen,
                  const Display& display);
Page best_dpde_page(const Appraisal& dpde, bool keeps_limits, const Display& display);

// workshop.cpp

/// Each item, what it is, and how to make or order it.
TextTable parts_list(const Appraisal& appraisal, const Display& display);
/// The same, in lines that fit a terminal.
Page parts_page(const Appraisal& appraisal, const Display& display);
/// The drawing, the parts, the envelope and the calibration runs.
Page workshop_page(const Appraisal& appraisal, const Display& display);
/// The flows of the liquid and of the gas, each as the envelope would state it.
std::array<Condition, 2> phase_flows(const Case& c);

// specification.cpp

std::string describe(const Values& values, const Keys& keys, Display display);
std::string describe(const Uncertainty& uncertainty, Dimension dimension, const Display& display);
/// The duty, the models and the errors that a forecast rests on.
Page assumptions_of(const Appraisal& appraisal, const Display& display);

// drawing.cpp and envelope_map.cpp, as SVG

/// Empty if the train is too long to draw.
std::string train_drawing(const Case& c, const Display& display);
std::string envelope_map(const Appraisal& appraisal, const Display& display);

// ../files/design_json.cpp

nlohmann::ordered_json json_of_verdict(const Appraisal& appraisal, const Display& display);
/// The `parts`, the `calibration_runs` and the `envelope`'s points.
nlohmann::ordered_json json_of_workshop(const Appraisal& appraisal, const Display& display);

}  // namespace dptrain
