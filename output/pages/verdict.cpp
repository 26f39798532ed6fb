// Says whether a meter does its duty, what limits it, and what would help.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "output/pages/design_pages.hpp"

namespace dptrain {
namespace {

/// A riser's sensitivity coefficient is under 1. Past this, the layout itself is the trouble.
constexpr double weak_sensitivity = 3;

/// Never rounded up to the whole, nor down to none.
std::string share_text(double share) {
  return fmt::format("{:.0f} %",
                     share > 0 && share < 1 ? between(100 * share, 1, 99) : 100 * share);
}

std::string fraction_error_text(double error) {
  // Half of its whole range, to either side, rules nothing out.
  return error < 0.5 ? "±" + Display().number(error, Dimension::none, 2) : "not measurable";
}

std::string target_text(const PhaseErrors& target) {
  std::vector<std::string> parts;
  if (std::isfinite(target.liquid)) parts.push_back("±" + percent(target.liquid) + " in liquid");
  if (std::isfinite(target.gas)) parts.push_back("±" + percent(target.gas) + " in gas");
  return fmt::format("{}", fmt::join(parts, " and "));
}

std::string extent_text(std::string_view phase, const Extent& errors) {
  if (!(errors.typical < measurable_error))
    return fmt::format("the {} is mostly not measurable", phase);
  return fmt::format("the {} is typically within {}, and {}", phase, accuracy_text(errors.typical),
                     errors.worst < measurable_error ? accuracy_text(errors.worst) + " at worst"
                                                     : "not measurable at worst");
}

std::vector<std::string> error_headings(std::vector<std::string> first) {
  first.insert(first.end(), {"on target", "liquid", "at worst", "gas", "at worst"});
  return first;
}

std::vector<std::string> error_row(std::vector<std::string> first, const Judgement& judged) {
  first.insert(first.end(), {share_text(judged.usable_share), accuracy_text(judged.liquid.typical),
                             accuracy_text(judged.liquid.worst), accuracy_text(judged.gas.typical),
                             accuracy_text(judged.gas.worst)});
  return first;
}

std::string envelope_change(const Case& changed, const Case& meter, const Display& display) {
  const auto is_same = [](const NamedInterval& a, const NamedInterval& b) {
    return a.range.low == b.range.low && a.range.high == b.range.high;
  };
  const auto [now, before] = std::ranges::mismatch(changed.envelope, meter.envelope, is_same);
  const bool is_low = now->range.low != before->range.low;
  return fmt::format("a {} of no {} than {}", parameter_text(now->name), is_low ? "less" : "more",
                     display.show(is_low ? now->range.low : now->range.high,
                                  Parameter(meter, now->name).key().dimension, 3));
}

std::string ranges_text(const Case& c) {
  std::vector<std::string> parts;
  for (const Sensor& sensor : c.sensors) {
    if (!sensor.is_absolute()) parts.push_back(sensor.name + " to " + range_text(sensor.range()));
  }
  return fmt::format("transmitters {}", fmt::join(parts, ", "));
}

/// What the verdict leaves out, or takes for granted.
std::string provisos_of(const Appraisal& appraisal, const Display& display) {
  const Case& c = appraisal.meter;
  std::string text;
  for (std::size_t k = 0; k < c.envelope.size(); ++k) {
    const auto& [name, whole] = c.envelope[k];
    const Interval judged = appraisal.forecast.axes[k].range;
    if (judged.width() == whole.width()) continue;
    const Dimension dimension = Parameter(c, name).key().dimension;
    text += fmt::format(" The {} is judged only from {}, since no error is a share of no flow.",
                        parameter_text(name), display.show_range(judged, dimension, 3));
  }
  if (count_differentials(c.sensors) != 1) return text;
  const bool is_stated =
      std::ranges::any_of(c.uncertainties, [&](const ParameterUncertainty& stated) {
        return Parameter(c, stated.name).is_composition();
      });
  return text + (is_stated
                     ? " It must be told the ratio of the phases."
                     : " It must be told the ratio of the phases, which is taken here as exact.");
}

}  // namespace

std::string accuracy_text(double share) {
  return share < measurable_error ? "±" + percent(share, 2) : "not measurable";
}

std::string stage_text(const Forecast& forecast, Stage stage) {
  if (forecast.is_calibrated && stage == forecast.stages.front()) return "as calibrated";
  constexpr std::array<const char*, stages.size()> words{"as built", "after a liquid calibration",
                                                         "after a two-phase calibration"};
  return words.at(static_cast<std::size_t>(stage));
}

std::string parameter_text(std::string_view name) {
  static const std::map<std::string_view, std::string_view> words{
      {"kv", "Kv"},
      {"cv", "Cv"},
      {"area_ratio", "crimp area"},
      {"offset", "zero"},
      {"correlation_factor", "correlation"},
      {"wet_loss_factor", "wet-gas loss"},
      {"liquid_volume_flow", "liquid flow"},
      {"gas_standard_volume_flow", "gas flow"},
      {"lockhart_martinelli", "wetness X"}};
  if (const std::size_t plus = name.find('+'); plus != std::string_view::npos)
    return parameter_text(name.substr(0, plus)) + " and " + parameter_text(name.substr(plus + 1));
  const std::size_t dot = name.rfind('.') + 1;
  const std::string_view key = name.substr(dot);
  std::string text(name.starts_with("*.") ? "every " : name.substr(0, dot));
  std::ranges::replace(text, '.', ' ');
  return text + (words.contains(key) ? std::string(words.at(key)) : in_words(key));
}

std::string cause_text(Obstacle obstacle, const ErrorSource& source) {
  switch (obstacle) {
    case Obstacle::one_phase:
      return "a duty of one phase, in which the other has no flow to measure";
    case Obstacle::blocked:
      return "flow that chokes or cavitates";
    case Obstacle::saturated:
      return "readings beyond a transmitter's range";
    case Obstacle::too_wet:
      return "more liquid than a loss ratio can measure";
    case Obstacle::ambiguous:
      return "two flows that give the same readings";
    case Obstacle::none:
      break;
  }
  switch (source.kind) {
    case ErrorSource::Kind::transmitter:
      return source.name.empty() ? "the transmitters' error"
                                 : "the error of transmitter " + source.name;
    case ErrorSource::Kind::hardware:
      return "the tolerance on the " + parameter_text(source.name);
    case ErrorSource::Kind::conditions:
      return "the uncertainty of the " + parameter_text(source.name);
    case ErrorSource::Kind::closures:
      return source.name.empty() ? "the two-phase model"
                                 : "the error of the " + parameter_text(source.name);
    case ErrorSource::Kind::calibration:
      return "what the calibration leaves in doubt";
    case ErrorSource::Kind::reference:
      return "the test loop's reference flows";
    case ErrorSource::Kind::known_ratio:
      break;
  }
  return "how well the ratio of the phases is known";
}

std::string limit_text(const Judgement& judged) {
  std::string text = cause_text(judged.obstacle, judged.dominant_source);
  if (judged.obstacle != Obstacle::none || !(judged.sensitivity > weak_sensitivity) ||
      judged.meets_target())
    return text;
  text += ", since the differentials move almost in proportion";
  const double moved = 0.001 * judged.sensitivity;
  return text +
         (moved < 1 ? fmt::format(": 0.1 % on one moves the gas fraction by {:.2g}", moved) : "");
}

std::string change_text(const Remedy& remedy, const Case& meter, const Display& display) {
  switch (remedy.kind) {
    case Remedy::Kind::transmitters:
      return "transmitters with half the error";
    case Remedy::Kind::ranges:
      return ranges_text(remedy.changed);
    case Remedy::Kind::envelope:
      return envelope_change(remedy.changed, meter, display);
    case Remedy::Kind::calibration:
      return remedy.judgement.stage == Stage::liquid ? "a liquid calibration"
                                                     : "a two-phase calibration";
    case Remedy::Kind::reference:
      return "a test loop with half the error";
    case Remedy::Kind::tolerances:
      return "half the build tolerances";
    case Remedy::Kind::conditions:
      return "half the stated uncertainty of the fluids and the flow";
    case Remedy::Kind::hardware:
      break;
  }
  return remedy.words;
}

std::string verdict_text(const Appraisal& appraisal, const Display& display) {
  const Forecast& forecast = appraisal.forecast;
  const Judgement judged = judge(forecast);
  const bool awaits_two_phase =
      forecast.planned == Stage::two_phase && forecast.stages.front() != Stage::two_phase;
  const std::string planned = stage_text(forecast, forecast.planned);
  const std::string target =
      fmt::format("the {}target of {}", appraisal.meter.sizing.target.empty() ? "default " : "",
                  target_text(forecast.target));
  const Stage first =
      judged.meets_target() ? first_to_meet(forecast).value_or(forecast.planned) : forecast.planned;
  std::string text =
      judged.meets_target()
          ? fmt::format("This meter can do this duty{}{}: it meets {} over the whole envelope.",
                        first == forecast.stages.front() ? " " : ", but only ",
                        stage_text(forecast, first), target)
          : fmt::format(
                "This meter cannot do this duty: {}{} it misses {} over {} of the envelope.",
                awaits_two_phase ? "even " : "", planned, target,
                share_text(1 - judged.usable_share));
  text += fmt::format(" At 95 % confidence{}, {}; {}. It is limited by {}.",
                      first == forecast.planned ? "" : " " + planned,
                      extent_text("liquid", judged.liquid), extent_text("gas", judged.gas),
                      limit_text(judged));
  if (awaits_two_phase && judged.usable_share > 0)
    text += " Real flow follows no model exactly, so expect more than that.";
  text += provisos_of(appraisal, display);
  if (judged.meets_target() || appraisal.remedies.empty()) return text;
  const Remedy& best = appraisal.remedies.front();
  const std::string change = change_text(best, appraisal.meter, display);
  return text + (best.judgement.meets_target() && best.kind != Remedy::Kind::envelope
                     ? fmt::format(" What can do the duty: {}.", change)
                     : fmt::format(" What would help most: {}, for {} on target.", change,
                                   share_text(best.judgement.usable_share)));
}

Page verdict_page(const Appraisal& appraisal, const Display& display) {
  const Forecast& forecast = appraisal.forecast;
  TextTable errors{{error_headings({"typical 95 % error"})}};
  errors.rows[0].insert(errors.rows[0].end(), {"gas fraction", "limited by"});
  for (const Stage stage : forecast.stages) {
    const Judgement judged = judge(forecast, stage);
    std::vector<std::string>& row =
        errors.rows.emplace_back(error_row({stage_text(forecast, stage)}, judged));
    row.insert(row.end(), {fraction_error_text(judged.gas_fraction.typical),
                           cause_text(judged.obstacle, judged.dominant_source)});
  }
  Page page{Title{"Verdict"},
            Paragraph{verdict_text(appraisal, display),
                      judge(forecast).meets_target() ? Tone::good : Tone::bad},
            errors};
  if (appraisal.remedies.empty()) return page;
  TextTable changes{{error_headings({"with"})}};
  changes.rows[0].push_back(display.heading("loss", Dimension::pressure_difference));
  for (const Remedy& remedy : appraisal.remedies)
    changes.rows
        .emplace_back(error_row({change_text(remedy, appraisal.meter, display)}, remedy.judgement))
        .push_back(
            display.number(remedy.judgement.pressure_loss, Dimension::pressure_difference, 3));
  append(page, {Title{"What would help most"}, changes});
  return page;
}

TextTable comparison_table(const std::vector<RankedLayout>& meters, const Display& display) {
  TextTable table{{error_headings({"", ""})}};
  table.rows[0].insert(table.rows[0].end(),
                       {display.heading("loss", Dimension::pressure_difference),
                        display.heading("bore", Dimension::length)});
  for (const auto& [name, title, appraisal] : meters) {
    if (appraisal == nullptr) continue;
    const Judgement judged = judge(appraisal->forecast);
    std::vector<std::string>& row =
        table.rows.emplace_back(error_row({std::string(name), std::string(title)}, judged));
    row.insert(row.end(), {display.number(judged.pressure_loss, Dimension::pressure_difference, 3),
                           display.number(appraisal->line.bore, Dimension::length)});
  }
  return table;
}

Page best_dpde_page(const Appraisal& dpde, bool keeps_limits, const Display& display) {
  const std::vector<ElementSpec>& train = dpde.meter.train;
  const auto length = [&](double value) { return display.show(value, Dimension::length, 3); };
  return {Title{"The best DPDE"},
          Paragraph{fmt::format(
              "{} a bore of {}, {:g} and {:g} crimps with a gap of {}, a valve of Kv {:g}, and {}. "
              "It loses up to {}.",
              keeps_limits ? "It has" : "None keeps within the limits. The nearest has",
              length(dpde.line.bore), train[0]["crimps"], train[2]["crimps"],
              length(crimp_gap(train[0]["diameter"], train[0]["area_ratio"])), train[1]["kv"],
              ranges_text(dpde.meter),
              display.show(judge(dpde.forecast).pressure_loss, Dimension::pressure_difference, 3))},
          Paragraph{verdict_text(dpde, display)}};
}

Page ranking_page(const std::vector<RankedLayout>& ranking, const Forecast& chosen,
                  const Display& display) {
  std::vector<std::string_view> unfit;
  for (const RankedLayout& layout : ranking) {
    if (layout.appraisal == nullptr) unfit.push_back(layout.name);
  }
  Page page{Title{"The layouts in order, " + stage_text(chosen, chosen.planned)},
            comparison_table(ranking, display)};
  if (!unfit.empty())
    page.emplace_back(
        Paragraph{fmt::format("No parts keep within the limits for: {}.", fmt::join(unfit, ", "))});
  return page;
}

std::vector<std::string> warnings_of(const Appraisal& appraisal) {
  const Forecast& forecast = appraisal.forecast;
  std::vector<std::string> warnings;
  if (const Judgement judged = judge(forecast); !judged.meets_target())
    warnings.push_back(
        fmt::format("this meter cannot do its duty: it misses {} over {} of the envelope, {}",
                    target_text(forecast.target), share_text(1 - judged.usable_share),
                    stage_text(forecast, forecast.planned)));
  double outside = 0;
  for (const ForecastPoint& point : forecast.points)
    outside += point.is_outside_correlation ? point.weight : 0;
  if (outside > 0)
    warnings.push_back(fmt::format(
        "{} of the envelope is outside the range that its correlation's source gives; only a "
        "two-phase calibration can vouch for it there",
        share_text(std::round(1e6 * outside) / 1e6)));
  return warnings;
}

Page warnings_page(const std::vector<std::string>& warnings) {
  Page page{Title{"Warnings"}};
  for (const std::string& warning : warnings) page.emplace_back(Paragraph{warning});
  if (warnings.empty()) page.emplace_back(Paragraph{"None."});
  return page;
}

}  // namespace dptrain
