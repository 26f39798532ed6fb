#include <fmt/format.h>

#include "jobs/jobs.hpp"
#include "output/figures/formula.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/lettering.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

const Series& curve(const Figure& figure, const std::string& legend,
                    const std::string& label = "") {
  const std::vector<Series>& all = figure.panels.front().series;
  const auto found = std::ranges::find_if(
      all, [&](const Series& s) { return s.legend == legend && s.label == label; });
  REQUIRE(found != all.end());
  return *found;
}

Figure figure_of(const std::string& kind, const std::string& name, const SpaceOptions& space = {}) {
  std::vector<std::string> warnings;
  return figure_for({.kind = kind, .input = "example:" + name, .space = space}, {}, warnings);
}

TEST_CASE("Davis and Wang's Fig. 2 follows their Eq. 5, up to αD = 1") {
  const Figure figure = space_figure(example("davis_wang_contraction", {"gas.compressibility=1"}),
                                     {.normalised = true}, {});
  const Series& half = curve(figure, "α₀", "0.5");
  for (std::size_t i = 0; i < half.x.size(); i += 8) {
    const double ratio = 1 + half.y[i];
    CHECK_THAT(half.x[i] / 2 * (square((0.5 + 0.5 / ratio) / 2.25) - 1),
               near(0.5 * (1 - ratio) - 0.5 * log(ratio), 1e-4));
  }
  CHECK_THAT(half.x.back(), near(2, 0.01));
}

TEST_CASE("in their Fig. 6 the curves collapse at low D₀ and spread above 0.3") {
  const Figure figure = figure_of("space", "davis_wang", {.ratio = true, .normalised = true});
  const auto spread = [&](const char* d0) {
    std::vector<double> ratios = curve(figure, "D₀", d0).y;
    std::erase_if(ratios, [](double y) { return std::isnan(y); });
    return std::ranges::max(ratios) / std::ranges::min(ratios) - 1;
  };
  CHECK(spread("0.05") < 0.1);
  CHECK(spread("0.3") > 0.5);
}

TEST_CASE("the measurement space plots what run gives, with its limit and its fold") {
  const Figure figure = figure_of("space", "dpde");
  const Series& line = curve(figure, "gas fraction", "0.4");
  const Frame expected = readings_of(example("dpde", {"mass_flow=100 kg/h", "gas_fraction=0.4"}));
  CHECK_THAT(line.x.back(), near(expected[0].numbers[0], 1e-6));
  CHECK_THAT(line.y.back(), near(expected[1].numbers[0], 1e-6));
  CHECK_FALSE(curve(figure, "choking limit").x.empty());
  CHECK_FALSE(curve(space_figure(example("davis_wang", {"pipe.darcy_friction=null",
                                                        "envelope.gas_fraction=[0.05, 0.97]"}),
                                 {}, {}),
                    "fold")
                  .x.empty());
}

TEST_CASE("a correlation is dashed outside its range") {
  const Figure figure = correlation_figure(example("pan_venturi"), {"pan"}, true, {});
  const Series& inside = figure.panels.front().series.front();
  for (std::size_t i = 0; i < inside.x.size(); ++i) {
    if (inside.x[i] < 0.027 || inside.x[i] > 0.303) CHECK(std::isnan(inside.y[i]));
    if (inside.x[i] > 0.031 && inside.x[i] < 0.299) CHECK(inside.y[i] > 1);
  }
}

TEST_CASE("plotted numbers come in the user's units") {
  const Frame data = figure_data(parity_figure(
      {{"set", {1e5, 2e5}, {1.1e5, 2e5}}}, {"p", Dimension::pressure}, 0.1, display_in({"barg"})));
  CHECK_THAT(numbers_of(data, "y")[0], near(1.1 - 1.01325, 1e-12));
  CHECK(texts_of(data, "y_axis")[0] == "predicted p [barg]");
}

TEST_CASE("each format is drawn, and a user's text is never run") {
  const Folder folder;
  Figure figure = figure_of("profile", "dpde");
  figure.title =
      fmt::format("`touch {0}` '; system('touch {0}')\n!touch {0} <b>_x^2 @a \\", folder / "ran");
  CHECK(draw(figure, {}, "png").starts_with("\x89PNG"));
  CHECK(draw(figure, {}, "pdf").starts_with("%PDF"));
  CHECK_THAT(draw(figure, {.width = 0.6}, "svg"),
             mentions("`touch") && mentions("&lt;b>_x^2 @a \\<") && mentions("</svg>"));
  CHECK(folder.file_count() == 0);
}

TEST_CASE("every text of an SVG is drawn as typed") {
  const std::vector<std::pair<std::string, std::string>> texts{
      {"Bob's rig @GPVAL_PWD", "Bob's rig @GPVAL_PWD"},
      {"a]]>b &#xyz &#x41;", "a]]&gt;b &amp;#xyz &amp;#x41;"},
      {R"("`pwd`" \101 \U+0041 a_b^{c})", R"("`pwd`" \101 \U+0041 a_b^{c})"},
      {"DPTRAINTEXT0 é", "DPTRAINTEXT0 é"},
      {"x\xFF\x01y\xEF\xBF\xBF", "x\uFFFD y\uFFFD"}};
  for (const auto& [typed, xml] : texts) {
    const Series line{typed, typed, Stroke::line, Ink::blue, {0, 1}, {0, 1}};
    const std::string svg = draw({typed, {{{typed}, {typed}, {line}}}}, {.width = 0.3}, "svg");
    std::size_t count = 0;
    for (std::size_t at = 0; (at = svg.find(">" + xml + "<", at)) != std::string::npos; ++at)
      ++count;
    CAPTURE(xml);
    CHECK(count == 5);  // the title, two axes, the legend and the label
  }
}

TEST_CASE("a label's formula is read as TeX reads it, and the rest is text") {
  const auto spelt = [](const char* label) {
    std::string text;
    for (const TextRun& run : parse_formula(label))
      text += fmt::format("<{}{}{}>",
                          std::map<int, std::string>{{-1, "_"}, {0, ""}, {1, "^"}}.at(run.level),
                          run.is_italic ? "/" : "", run.text);
    return text;
  };
  CHECK(spelt(R"($\Delta p_1$ a_b^{c} \$)") == "<Δ></p><_1>< a_b^{c} $>");
  CHECK(spelt(R"($\alpha_\mathrm{g} u^{-2}$)") == "</α><_g></u><^−2>");
  CHECK(spelt(R"($\dot{m}_{l}$)") == "</m\u0307><_/l>");
  for (const char* bad :
       {"$a", "$a_$", "$a_{b$", "$}$", R"($\frac{a}{b}$)", "$a_{b_c}$", R"($\)"}) {
    CAPTURE(bad);
    CHECK_THAT(refusal([&] { parse_formula(bad, "--x-label"); }), mentions("--x-label: "));
  }
  const Series line{.legend = "", .label = "", .x = {0, 1}, .y = {0, 1}};
  const FigureAxis axis{.name = "x", .dimension = Dimension::length, .label = "$m_{<}$ `@a`&"};
  const Figure figure{"", {{axis, {"y"}, {line}}}};
  CHECK_THAT(draw(figure, {}, "svg"),
             mentions(">&lt;</tspan>") && mentions("> `@a`&amp; [m]</tspan>"));
  CHECK(Lettering(false).styled(parse_formula("$a_{'}$"), 8) ==
        R"('{/:Italic=8.00 \141}_{/=6.00 \047}')");
}

TEST_CASE("an axis has at least four ticks, each with a label of its own") {
  Random random(5);
  for (int trial = 0; trial < 3000; ++trial) {
    const bool is_clock = trial % 3 == 2;
    const bool logarithmic = trial % 3 == 1;
    const double low =
        random.scale(1e-6, 1e6) * (logarithmic || is_clock || random.chance(0.7) ? 1 : -1);
    const double high =
        is_clock ? low + random.scale(5, 3e7) : low + abs(low) * random.scale(1e-7, 1e9);
    const FigureAxis axis{"",
                          Dimension::none,
                          logarithmic,
                          {low, high},
                          is_clock ? TimeStyle::Kind::date : TimeStyle::Kind::seconds};
    const layout::Scale scale(axis, {}, {}, random.between(3, 8), 0);
    CAPTURE(trial, low, high, scale.ticks);
    REQUIRE(scale.ticks.size() >= 4);
    REQUIRE(scale.ticks.size() <= 11);
    for (std::size_t i = 1; i < scale.ticks.size(); ++i)
      REQUIRE(scale.label_at(scale.ticks[i]) != scale.label_at(scale.ticks[i - 1]));
  }
}

TEST_CASE("the script of a PNG or a PDF holds no character of a text") {
  CHECK(Lettering(false).constant("'@a`\"\\é") == R"("\047\100\141\140\042\134\303\251")");
  // A macro that is not defined would vanish, and leave two titles the same.
  const auto picture = [](const char* title) {
    return draw({title, {{{"x"}, {"y"}, {{.legend = "", .label = "", .x = {0, 1}, .y = {0, 1}}}}}},
                {.width = 0.06}, "png");
  };
  CHECK((picture("Bob's @ab") != picture("Bob's @ba")));
}

}  // namespace
}  // namespace dptrain::test
