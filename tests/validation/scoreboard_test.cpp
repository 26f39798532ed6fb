#include "support.hpp"
#include "validation/dataset.hpp"

namespace dptrain::test {
namespace {

TEST_CASE("the closed forms and the standards' values are met at every point") {
  for (const Scoreboard& board : {exact_scores(), standard_scores()}) {
    for (const Score& score : board) {
      CAPTURE(score.name);
      CHECK(score.result() == "pass");
      // The tabulated values are rounded, so single points may pass the bound on the mean.
      for (std::size_t i = 0; i < score.errors.points; ++i)
        CHECK_THAT(score.comparison.predicted[i],
                   near(score.comparison.measured[i], 2 * score.bound));
    }
  }
}

TEST_CASE("the error measures are He and Bai's and Pan's") {
  const Errors errors({"", {10, 20, 40}, {11, 14, not_a_number}}, true);
  CHECK_THAT(errors.bias, near(-0.1, 1e-12));
  CHECK_THAT(errors.mean_absolute, near(0.2, 1e-12));
  CHECK_THAT(errors.rms, near(sqrt(0.05), 1e-12));
  CHECK(errors.unsolved == 1);
}

TEST_CASE("without their data the measured rows are not run, and never pass") {
  for (const auto& [name, text] : dataset_descriptions()) {
    for (const Score& score :
         measured_scores(read_dataset(parse_document(std::string(text), std::string(name))), ""))
      CHECK(score.result() == "not run");
  }
}

TEST_CASE("a user's own data are scored, but not on the rows that were fitted") {
  // A Kv of 3.6 passes 1 kg/s of this liquid at 1 bar. The scored rows read 25 % above that.
  const Folder folder;
  static_cast<void>(
      folder.write("valve.csv", "day,flow,drop\n1,1,100\n1,0.5,25\n2,1,125\n2,0.2,5\n"));
  const std::string description =
      folder.write("valve.json", R"({"name": "Valve", "source": "a test", "file": "valve.csv",
    "case": {"fluids": {"gas": "air", "liquid": {"density": 1000, "viscosity": 1e-3}}, "inlet": {"pressure": 5e5, "mass_flow": 1, "gas_fraction": 0},
             "train": [{"type": "valve", "name": "v", "diameter": 0.05, "kv": 5}], "sensors": [{"name": "dp", "from": "v.inlet", "to": "v.outlet"}]},
    "columns": {"mass_flow": "flow", "dp": "drop [kPa]"}, "calibrate": {"rows": "day == 1", "fit": ["v.kv"]},
    "checks": [{"quantity": "dp", "measured": "1000 * drop", "bound": "15 %"}]})");
  const Outcome outcome =
      command({"validate", description, "--json", "-o", folder / "report.html"});
  const Json score = outcome.json()["scores"][0];
  CHECK(outcome.code == 1);
  CHECK(score["result"] == "fail");
  CHECK(score["points"] == 2);
  CHECK_THAT(score["bias"].get<double>(), near(-0.2, 1e-5));
  CHECK_THAT(read_file(folder / "report.html"), mentions("<img"));
}

TEST_CASE("a check can score a solved or a critical mass flow") {
  // A Kv of 3.6 passes √(Δp/bar) kg/s, and with F_L = 0.5 at most 1 kg/s from 4 bar.
  const Folder folder;
  static_cast<void>(folder.write("valve.csv", "outlet,mass_flow\n3.75,0.4\n3.36,0.64\n"));
  const std::string description =
      folder.write("valve.json", R"({"name": "Valve", "source": "a test", "file": "valve.csv",
    "case": {"fluids": {"liquid": {"density": 1000, "viscosity": 1e-3}}, "inlet": {"pressure": 4e5}, "outlet": {"pressure": 1e5},
             "train": [{"type": "valve", "diameter": 0.05, "kv": 3.6, "xt": 0.21}]},
    "columns": {"outlet.pressure": "outlet [bar]"},
    "checks": [{"quantity": "mass_flow", "measured": "mass_flow", "bound": "30 %"},
               {"quantity": "critical_mass_flow", "measured": "2", "bound": "30 %"}]})");
  const Json scores = command({"validate", description, "--json"}).json()["scores"];
  CHECK_THAT(scores[0]["bias"].get<double>(), near(0.25, 1e-6));
  CHECK_THAT(scores[1]["bias"].get<double>(), near(-0.5, 1e-6));
}

}  // namespace
}  // namespace dptrain::test
