// What a run warns of, and what it keeps quiet about.

#include <cvode/cvode.h>
#include <fmt/ranges.h>
#include <kinsol/kinsol.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <unistd.h>

#include <cstdio>

#include "output/figures/plots.hpp"
#include "solver/flow/cvode/sundials.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/run/run.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

/// Dry air at 20 bar, through these elements.
Case air_through(const std::string& train, const std::vector<std::string>& settings = {}) {
  return parse_case(R"({"fluids": {"gas": "air", "liquid": "water"},
      "inlet": {"pressure": "20 bar", "mass_flow": 0.01, "quality": 1}, "train": [)" +
                        train + "]}",
                    settings);
}

std::string warnings_in(const Case& c) {
  return fmt::format("{}", fmt::join(run(c, {.limit = false}).warnings, "\n"));
}

/// All that reaches the process's own standard output and error during `action`.
std::string printed_by(const std::function<void()>& action) {
  const Folder folder;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen((folder / "printed").c_str(), "w"), [](std::FILE* f) { return std::fclose(f); });
  struct Diversion {
    int stream;
    int original = dup(stream);
    ~Diversion() {
      std::fflush(nullptr);
      dup2(original, stream);
      close(original);
    }
  };
  std::fflush(nullptr);
  {
    const Diversion out{STDOUT_FILENO};
    const Diversion err{STDERR_FILENO};
    dup2(fileno(file.get()), STDOUT_FILENO);
    dup2(fileno(file.get()), STDERR_FILENO);
    action();
  }
  return read_file(folder / "printed");
}

constexpr const char* small_venturi =
    R"({"type": "venturi", "name": "e", "diameter": "25 mm", "throat_diameter": "5 mm"})";
constexpr const char* small_cone =
    R"({"type": "v_cone", "name": "e", "diameter": "25 mm", "beta": 0.3})";
constexpr const char* small_orifice =
    R"({"type": "orifice", "name": "e", "diameter": "16 mm", "bore": "8 mm"})";

TEST_CASE("a gas that is taken as ideal at a high pressure draws a warning") {
  const auto warnings = [](const std::string& properties, const std::string& pressure,
                           const std::string& quality = "1") {
    return warnings_in(
        air_through(R"({"type": "pipe", "name": "p", "diameter": "8 mm", "length": 0.1})",
                    {R"(fluids.gas={"viscosity": 9.9e-6, )" + properties + "}",
                     "inlet.pressure=" + pressure, "quality=" + quality}));
  };
  const std::string hydrogen = R"("molar_mass": "2.016 g/mol")";
  CHECK_THAT(warnings(hydrogen, "500 bar"), mentions("Z = 1 was assumed"));
  CHECK(warnings(hydrogen, "8 bar").empty());
  CHECK(warnings(hydrogen, "200 bar", "0").empty());
  CHECK(warnings(hydrogen + R"(, "compressibility": 1.32)", "500 bar").empty());
  CHECK(warnings(R"("density": 30.8)", "500 bar").empty());
}

TEST_CASE("a run warns of a named gas outside its checked range") {
  CHECK_THAT(
      warnings_in(air_through(small_venturi, {"fluids.gas=carbon_dioxide", "inlet.pressure=80 bar",
                                              "inlet.temperature=305 K"})),
      mentions("outside the range of the carbon_dioxide gas"));
}

TEST_CASE("the standard's range holds whenever its discharge coefficient is used, and only then") {
  const std::string standard = "'s discharge coefficient";
  for (const auto& [meter, correlation] : {std::pair{small_venturi, "homogeneous"},
                                           {small_venturi, "de_leeuw"},
                                           {small_cone, "iso_5167"},
                                           {small_cone, "steven"},
                                           {small_orifice, "chisholm"},
                                           {small_orifice, "iso_11583"}}) {
    CAPTURE(meter, correlation);
    const std::string choice = fmt::format("e.correlation={}", correlation);
    const std::vector<std::string> marched = run(air_through(meter)).warnings;
    CHECK(marched.size() == (meter == small_orifice ? 2 : 3));
    for (const std::string& warning : marched)
      CHECK_THAT(warnings_in(air_through(meter, {choice})),
                 mentions(warning) && mentions(standard));
    CHECK_THAT(warnings_in(air_through(meter, {choice, "e.discharge_coefficient=0.8"})),
               !mentions(standard) && !mentions("reynolds"));
  }
  // These two bring a coefficient of their own.
  CHECK_THAT(warnings_in(air_through(small_venturi, {"e.correlation=iso_11583"})),
             !mentions(standard));
  CHECK_THAT(warnings_in(air_through(small_cone, {"e.correlation=he_bai"})), !mentions(standard));
}

TEST_CASE("a warning names the limit that is really passed") {
  CHECK_THAT(warnings_in(air_through(small_orifice)),
             mentions("bore is 0.008 m") && mentions("at least 0.0125 m") && !mentions("beta"));
  CHECK_THAT(warnings_in(air_through(small_orifice, {"e.diameter=200 mm", "e.bore=15 mm"})),
             mentions("beta is 0.075") && mentions("0.1 to 0.75") && !mentions("bore"));
  // ISO/TR 11583 takes an orifice's coefficient for the gas alone: Re = 4 ṁ_g/(π D μ_g) = 690.
  CHECK_THAT(
      warnings_in(air_through(small_orifice, {"e.diameter=100 mm", "e.bore=50 mm", "mass_flow=1",
                                              "quality=0.001", "e.correlation=iso_11583"})),
      mentions("reynolds is 6"));
  // Watson's multiplier takes the gas at the inlet's density, here over a drop of 30 %.
  CHECK_THAT(
      warnings_in(air_through(small_venturi, {"mass_flow=0.078", "quality=0.5",
                                              R"(e.correlation={"name": "watson", "c": 40})"})),
      mentions("pressure_ratio") && !mentions("ISO 5167's expansibility"));
}

TEST_CASE("one meter's warning does not hide another's") {
  CHECK_THAT(
      warnings_in(air_through(
          small_orifice +
          std::string(
              R"(, {"type": "orifice", "name": "f", "diameter": "16 mm", "bore": "9 mm"})"))),
      mentions("e: bore is 0.008 m") && mentions("f: bore is 0.009 m"));
}

TEST_CASE("a run warns of a model's impossible value") {
  const auto murdock = [](const std::string& slope) {
    return air_through(
        small_venturi,
        {"quality=0.5", R"(e.correlation={"name": "murdock", "slope": )" + slope + "}"});
  };
  CHECK_THAT(warnings_in(murdock("-2")),
             mentions("e: the murdock correlation gives over_reading = 0.69"));
  CHECK_THAT(warnings_in(murdock("-20")), mentions("not physically possible"));
  CHECK_THAT(warnings_in(murdock("1.26")), !mentions("not physically possible"));
}

TEST_CASE("a plot draws no impossible over-reading as if it were in range") {
  // Fr is about 7, by the pole of Steven's fit.
  const Case c = air_through(small_cone, {"e.beta=0.75", "e.diameter=100 mm", "mass_flow=8.3"});
  int impossible = 0;
  const Figure figure = correlation_figure(c, {"steven_cone"}, true, {});
  for (const Series& series : figure.panels.front().series) {
    const auto count = std::ranges::count_if(series.y, [](double y) { return y < 0.9; });
    CHECK((count == 0 || series.stroke == Stroke::dashed));
    impossible += static_cast<int>(count);
  }
  CHECK(impossible > 0);
}

TEST_CASE("a sensor whose taps are swapped draws a warning, and no other does") {
  const auto swapped = [](const std::string& train, const char* from, const char* to,
                          double offset = 0) {
    const Json sensors{{{"name", "dp"}, {"from", from}, {"to", to}, {"offset", offset}}};
    const RunResult result =
        run(air_through(train, {"quality=0", "mass_flow=0.1", "sensors=" + sensors.dump()}));
    const bool warned = std::ranges::any_of(result.warnings, [](const std::string& warning) {
      return warning.find("swapped") != std::string::npos;
    });
    return fmt::format("{}, {}", result.sensors.at(0).value < 0 ? "negative" : "positive",
                       warned ? "warned" : "quiet");
  };
  const std::string downhill =
      R"({"type": "pipe", "name": "e", "diameter": 0.05, "length": 2, "inclination": "-90 deg"})";
  const std::string expansion =
      R"({"type": "expansion", "name": "e", "inlet_diameter": 0.02, "outlet_diameter": 0.03})";
  CHECK(swapped(small_venturi, "e.throat", "e.inlet") == "negative, warned");
  CHECK(swapped(small_orifice, "e.outlet", "e.inlet") == "negative, warned");
  CHECK(swapped(small_venturi, "e.throat", "e.inlet", 1e5) == "positive, warned");
  CHECK(swapped(small_venturi, "e.inlet", "e.throat") == "positive, quiet");
  CHECK(swapped(small_venturi, "e.outlet", "e.throat") == "positive, quiet");
  CHECK(swapped(small_venturi, "e.outlet", "e.throat", -1e5) == "negative, quiet");
  CHECK(swapped(downhill, "e.inlet", "e.outlet") == "negative, quiet");
  CHECK(swapped(expansion, "e.inlet", "e.outlet") == "negative, quiet");
}

TEST_CASE("the solvers print nothing, even at their limits") {
  CHECK(printed_by([] {
          std::puts("heard");
          std::fputs("too", stderr);
        }).size() == 9);
  const std::string printed = printed_by([] {
    Random random(7);
    for (int i = 0; i < 20; ++i) run(random_case(random));
    const Case dpde = example("dpde");
    invert(dpde, readings_of(dpde), {});
  });
  CHECK_THAT(printed, Catch::Matchers::Equals(""));
}

// Version 6 is silenced solver by solver, and version 7 through the context.
#if SUNDIALS_VERSION_MAJOR >= 7
TEST_CASE("neither CVODE nor KINSOL prints a warning or an error in our context") {
  using namespace sundials;
  int integrated = 0;
  int solved = 0;
  const std::string printed = printed_by([&] {
    const auto context = make_context();
    const auto y = make_vector(1, context.get());
    N_VConst(1, y.get());
    // y′ = y² has a pole at t = 1. CVODE warns that its steps vanish there, and then gives up.
    const auto rate = [](double, N_Vector state, N_Vector rates, void*) {
      N_VProd(state, state, rates);
      return 0;
    };
    const auto corrector = own(SUNNonlinSol_FixedPoint(y.get(), 0, context.get()),
                               [](SUNNonlinearSolver s) { SUNNonlinSolFree(s); });
    const auto cvode = own(CVodeCreate(CV_ADAMS, context.get()), [](void* m) { CVodeFree(&m); });
    check(CVodeInit(cvode.get(), rate, 0, y.get()));
    check(CVodeSetNonlinearSolver(cvode.get(), corrector.get()));
    check(CVodeSStolerances(cvode.get(), 1e-6, 1e-6));
    check(CVodeSetMaxNumSteps(cvode.get(), 5000));
    double reached = 0;
    integrated = CVode(cvode.get(), 2, y.get(), &reached, CV_NORMAL);

    const auto kinsol = own(KINCreate(context.get()), [](void* m) { KINFree(&m); });
    check(KINInit(
        kinsol.get(), [](N_Vector, N_Vector, void*) { return -1; }, y.get()));
    N_VConst(1, y.get());
    solved = KINSol(kinsol.get(), y.get(), KIN_FP, y.get(), y.get());
  });
  CHECK(integrated < 0);
  CHECK(solved < 0);
  CHECK_THAT(printed, Catch::Matchers::Equals(""));
}
#endif

}  // namespace
}  // namespace dptrain::test
