#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cases/error_sections.hpp"
#include "cases/examples.hpp"
#include "meters.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/map/synthetic_readings.hpp"

namespace dptrain::test {
namespace {

const CalibrateOptions automatic{.fit = {}, .automatic = true};

std::vector<std::string> loose_crimps(std::vector<std::string> settings) {
  settings.insert(settings.end(), {"upstream.area_ratio=0.406", "downstream.area_ratio=0.394"});
  return settings;
}

/// Calibrates, and reads back the case that would be written.
CaseFile calibrated(const CaseFile& file, const Frame& runs, Calibration* result = nullptr) {
  const Calibration calibration = calibrate(file.value, runs, automatic);
  if (result != nullptr) *result = calibration;
  return read_case(
      parse_document(with_calibration(file, calibration).document.json.dump(), "written"));
}

CaseFile file_of(const std::string& text, const std::vector<std::string>& settings = {}) {
  Document document = parse_document(text, "test");
  apply_settings(document, settings);
  return read_case(document);
}

double value_in(const Case& c, const char* name) { return Parameter(c, name).get(c); }

TEST_CASE("after 20 runs a meter is nearly as good as with the true model, and says how good") {
  struct Meter {
    std::string name;
    std::string text;
    std::vector<std::string> built;
  };
  const std::vector<Meter> meters{{"lab", lab_dpde(), loose_crimps({})},
                                  {"thesis",
                                   std::string(find_named(examples(), "dpde_sizing")->text),
                                   {"upstream.area_ratio=0.4263", "downstream.area_ratio=0.36445"}},
                                  {"riser", riser_venturi(), {"v.throat_diameter=21.157 mm"}}};
  // The last three are not among the candidates.
  const std::vector<std::string> truths{"chisholm",
                                        "homogeneous",
                                        "simpson",
                                        "premoli",
                                        R"({"name": "armand", "a": 0.9, "b": 0.1})",
                                        R"({"name": "rouhani_axelsson", "a": 0.12})",
                                        "thom"};
  for (const auto& [name, text, built] : std::span(meters).first(sample_size(1, meters.size()))) {
    DYNAMIC_SECTION(name) {
      for (const std::string& slip : std::span(truths).first(sample_size(1, truths.size()))) {
        CAPTURE(name, slip);
        const std::size_t sets = sample_size(1, name == "riser" ? 3 : 12);
        std::vector<std::string> settings = built;
        settings.insert(settings.end(), {"model.slip=" + slip, "model_error=false"});
        const Case truth = parse_case(text, settings);
        const Frame service = noisy_runs(truth, name == "riser" ? 400 : 1000, 0);
        const Rehearsal best(truth, service, truth);
        std::vector<Rehearsal> rehearsals;
        for (std::uint64_t seed = 2; seed < 2 + sets; ++seed)
          rehearsals.emplace_back(truth, service,
                                  calibrated(file_of(text), noisy_runs(truth, 20, seed)).value);
        for (const char* output : {"mass_flow", "gas_fraction"}) {
          double ratio = 0;
          double worst = 0;
          double coverage = 0;
          for (const Rehearsal& rehearsal : rehearsals) {
            const double own = rehearsal.median_error(output) / best.median_error(output);
            ratio += own / static_cast<double>(sets);
            worst = std::max(worst, own);
            coverage += rehearsal.coverage(output) / static_cast<double>(sets);
          }
          // The first slip on the first meter meets the aim; the manual gives the range of the
          // rest.
          const bool is_first = name == "lab" && slip == truths.front();
          CHECK(ratio < (is_first ? 1.2 : 1.4));
          CHECK_THAT(coverage, within(0.94, is_first ? 0.04 : 0.05));
          const std::string label = fmt::format("{}, {}, {}: ", name, slip, output);
          record(label + "error over the true model's", ratio);
          record(label + "the same, worst set", worst);
          record(label + "coverage", coverage);
        }
      }
    }
  }
}

TEST_CASE("liquid runs fix the hardware and the zeros, and leave the rest in doubt") {
  const Case truth =
      parse_case(lab_dpde(), loose_crimps({"dp2.offset=400", "envelope.gas_fraction=[0, 0]",
                                           "envelope.mass_flow=[0.05, 0.25]"}));
  Calibration result;
  const CaseFile file = calibrated(
      file_of(
          lab_dpde(),
          {R"(uncertainty={"*.area_ratio": "1 %", "valve.kv": "3 %", "inlet.temperature": "1 K"})"}),
      noisy_runs(truth, 12, 1), &result);
  const Case& c = file.value;
  for (const FittedValue& fitted : result.values)
    CHECK_THAT(fitted.value,
               within(Parameter(truth, fitted.name).get(truth), 3 * fitted.standard_error));
  // The valve changes nothing that is read in liquid, so it keeps its value and its tolerance.
  CHECK(value_in(c, "valve.kv") == 1.4);
  CHECK_THAT(find_named(result.values, "valve.kv")->standard_error, near(0.042, 1e-3));
  CHECK(names_of(c.uncertainties) == std::vector<std::string>{"inlet.temperature"});
  CHECK(is_calibrated(c));
  CHECK(!c.calibration.two_phase);

  const Frame found = invert(c, readings_of(c), {.budget = true}).results;
  CHECK(texts_of(found, "flags")[0] == "outside_calibration");
  CHECK(numbers_of(found, "gas_fraction_model_sd")[0] > 0.1);
  CHECK(numbers_of(found, "gas_fraction_hardware_sd")[0] > 0);

  SECTION("and a later calibration starts from what they found") {
    const Calibration later = calibrate(c, noisy_runs(truth, 3, 2), automatic);
    CHECK(find_named(later.values, "upstream.area_ratio")->standard_error <
          find_named(result.values, "upstream.area_ratio")->standard_error);
  }
}

TEST_CASE("the covariance that a case carries is that of its fits") {
  // In liquid through a valve, a flow's error is that of the fitted Kv and zero.
  const std::string text =
      R"({"fluids": {"liquid": "water"}, "inlet": {"pressure": 5e5, "mass_flow": 0.6},
      "train": [{"type": "valve", "name": "v", "diameter": 0.05, "kv": 3.6}], "envelope": {"mass_flow": [0.4, 1]},
      "sensors": [{"name": "dp", "from": "v.inlet", "to": "v.outlet", "noise": "2 %"}]})";
  const Case truth = parse_case(text, {"v.kv=3.3"});
  const std::size_t trials = sample_size(40, 400);
  double squares = 0;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    const Case c = calibrate(parse_case(text), noisy_runs(truth, 8, seed), automatic).fitted;
    const Frame found = invert(c, readings_of(truth), {.budget = true}).results;
    squares += square(numbers_of(found, "mass_flow")[0] - 0.6) /
               (square(numbers_of(found, "mass_flow_hardware_sd")[0]) +
                square(numbers_of(found, "mass_flow_bias_sd")[0]));
  }
  CHECK_THAT(sqrt(squares / static_cast<double>(trials)), within(1, 0.25));
}

TEST_CASE("a noisy reference becomes the flow's scatter, and runs may choke at the start") {
  const std::string text =
      R"({"fluids": {"gas": "air"}, "inlet": {"pressure": 5e5, "mass_flow": 0.05},
      "train": [{"type": "valve", "name": "v", "diameter": 0.05, "kv": 1}], "envelope": {"mass_flow": [0.04, 0.07]},
      "sensors": [{"name": "dp", "from": "v.inlet", "to": "v.outlet", "uncertainty": "0.1 %"}]})";
  Frame runs = noisy_runs(parse_case(text, {"v.kv=5"}), 40, 1);
  Random random(1);
  for (double& flow : runs[0].numbers) flow *= 1 + 0.01 * normal_draw(random.generator());
  const Case c = calibrate(parse_case(text), runs, automatic).fitted;
  CHECK_THAT(value_in(c, "v.kv"), near(5, 0.01));
  const Frame found = invert(c, readings_of(c), {.budget = true}).results;
  CHECK_THAT(numbers_of(found, "mass_flow_model_sd")[0], near(0.01 * 0.05, 0.3));
}

TEST_CASE("an absolute sensor gives the pressure of each run") {
  const std::string text =
      R"({"fluids": {"gas": "air"}, "inlet": {"pressure": 5e5, "mass_flow": 0.05},
      "train": [{"type": "valve", "name": "v", "diameter": 0.05, "kv": 9}],
      "sensors": [{"name": "dp", "from": "v.inlet", "to": "v.outlet", "uncertainty": "0.1 %"},
                  {"name": "p", "at": "v.outlet", "uncertainty": "0.1 %"}]})";
  Frame runs = synthetic_readings(parse_case(text, {"v.kv=10"}),
                                  {{.name = "mass_flow", .numbers = {0.03, 0.04, 0.05, 0.06}},
                                   {.name = "inlet.pressure", .numbers = {3e5, 6e5, 4e5, 7e5}}},
                                  nullptr);
  runs.erase(runs.begin() + 1);
  const Case c = calibrate(parse_case(text), runs, automatic).fitted;
  CHECK_THAT(value_in(c, "v.kv"), near(10, 1e-3));
  CHECK_THAT(find_named(c.calibration.range, "inlet.pressure")->range.high, near(7e5, 1e-4));
}

TEST_CASE("a calibration in nearly dry gas does not vouch for wet gas") {
  const auto meter = [](const char* correlation, const std::string& wetness) {
    return parse_case(
        wet_gas_venturi(),
        {fmt::format("venturi.correlation={}", correlation),
         "envelope.lockhart_martinelli=" + wetness,
         R"(sensors=[{"name": "dp", "from": "venturi.inlet", "to": "venturi.throat", "uncertainty": "0.1 %"}])"});
  };
  const Case c = calibrate(meter("iso_11583", "[0.002, 0.15]"),
                           noisy_runs(meter("murdock", "[0.002, 0.02]"), 12, 1), automatic)
                     .fitted;
  const Frame found = invert(c, {{.name = "dp", .numbers = {6e4, 6e4}},
                                 {.name = "lockhart_martinelli", .numbers = {0.01, 0.1}}})
                          .results;
  CHECK(texts_of(found, "flags") == std::vector<std::string>{"", "outside_calibration"});
  CHECK(numbers_of(found, "gas_mass_flow_total_sd")[1] >
        0.029 * numbers_of(found, "gas_mass_flow")[1]);
}

TEST_CASE(
    "a calibrated case of format 1 flags rows outside its range, and lapses when it is changed") {
  const std::string path = source_path("tests/data/calibrated.json");
  const auto inverted = [&](const std::vector<std::string>& settings) {
    const Case c = load_case(path, settings).value;
    return invert(c, readings_of(c), {.budget = true});
  };
  const auto model_sd = [](const Inversion& inversion) {
    return numbers_of(inversion.results, "gas_fraction_model_sd")[0];
  };
  const Inversion inside = inverted({});
  CHECK(texts_of(inside.results, "flags")[0].empty());
  CHECK(model_sd(inside) < 0.02);
  for (const char* setting : {"gas_fraction=0.55", "inlet.pressure=6 bar", "mass_flow=590 kg/h"}) {
    const Inversion outside = inverted({setting});
    CHECK(texts_of(outside.results, "flags")[0] == "outside_calibration");
    CHECK(outside.summary.outside_calibration == 1);
    CHECK(model_sd(outside) > model_sd(inside));
  }
  for (const char* setting : {"upstream.crimps=6", "model.slip=smith"}) {
    const Inversion changed = inverted({setting});
    CHECK(changed.summary.warnings.messages().front() == lapsed_calibration);
    CHECK(model_sd(changed) == model_sd(inverted({setting, "calibration=null"})));
  }
  CHECK(is_calibrated(load_case(path, {"dp1.offset=50", "upstream.pitch=2.6 cm"}).value));
}

TEST_CASE("a fit that meets a limit ends where the release's did") {
  const Folder folder;
  const std::string meter = folder.write("meter.json", lab_dpde());
  command({"synthesize", meter, "--rows", "20", "-o", folder / "runs.csv"});
  // The runs have no slip, which presses the constants of a drift flux against their limits.
  const Json result =
      command({"calibrate", meter, folder / "runs.csv", "--auto", "--set", "model.slip=drift_flux",
               "--fit", "model.slip.distribution,model.slip.drift_coefficient", "--json"})
          .json();
  CHECK_THAT(result["closures"][0]["misfit"].get<double>(), near(0.9548, 0.02));  // by a1b0aaa
}

TEST_CASE("an automatic calibration refuses what it cannot do") {
  const Case c = parse_case(lab_dpde());
  CHECK_THAT(refusal([&] { calibrate(c, noisy_runs(c, 2, 1), automatic); }),
             mentions("at least 3 runs"));
  const Frame runs = noisy_runs(c, 5, 1);
  CHECK_THAT(refusal([&] { calibrate(c, runs, {.fit = {}, .folds = 0, .automatic = true}); }),
             mentions("--folds"));
  CHECK_THAT(refusal([&] {
               calibrate(c, runs, {.fit = {}, .method = Method::thesis_root, .automatic = true});
             }),
             mentions("--method"));
}

}  // namespace
}  // namespace dptrain::test
