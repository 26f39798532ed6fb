#include <numeric>

#include "cases/tables/clock.hpp"
#include "solver/log/timeline.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

struct Timed {
  std::vector<double> seconds;  // of each row
  TimeSummary summary;
};

/// Rows are alike if they have the same one of `prints`; with none, all differ.
Timed timed(const std::vector<double>& times, const std::vector<std::uint64_t>& prints = {},
            bool is_newest_first = false) {
  Timeline timeline(is_newest_first, 32);
  for (std::size_t i = 0; i < times.size(); ++i)
    timeline.add(times[i], prints.empty() ? i : prints[i]);
  timeline.finish();
  Timed result{std::vector(times.size(), not_a_number), timeline.summary()};
  for (Moment moment; timeline.next(moment);) result.seconds[moment.row] = moment.seconds;
  return result;
}

TEST_CASE("a row stands for half of the step to each side, but not of a gap") {
  using Seconds = std::vector<double>;
  CHECK(timed({0, 10, 20, 40, 50}).seconds == Seconds{10, 10, 15, 15, 10});
  CHECK(timed({50, 40, 20, 10, 0}, {}, true).seconds == Seconds{10, 15, 15, 10, 10});
  CHECK(timed({0, 20, 10, 30}).seconds == Seconds(4, 10));
  CHECK(timed({0, 0, 10, 10, 20, 20}).seconds == Seconds(6, 5));
  CHECK(timed({0, not_a_number, 10}).seconds == Seconds{10, 0, 10});

  const Timed gap = timed({0, 10, 20, 1000, 1010});
  CHECK(gap.seconds == Seconds(5, 10));
  CHECK(gap.summary.gap_seconds == 970);

  const Timed overlap = timed({0, 10, 20, 10, 20, 30}, {1, 2, 3, 2, 3, 4});
  CHECK(overlap.seconds == Seconds{10, 10, 10, 0, 0, 10});
  CHECK(overlap.summary.repeated == 2);

  const Timed runs = timed({0, 10, 20, 0, 10});
  CHECK(runs.seconds == Seconds(5, 10));
  CHECK(runs.summary.restarts == 1);
  CHECK(timed({0, 30, 60, 90, 60, 90, 120}).summary.seconds == 210);  // summer time ends

  std::vector<double> swapped(40);
  std::iota(swapped.begin(), swapped.end(), 0);
  std::swap_ranges(&swapped[10], &swapped[20], &swapped[20]);
  CHECK(timed(swapped).summary.gap_seconds == 0);
}

TEST_CASE("a logger that changes its rate leaves no gap") {
  std::vector<double> times(60);
  for (std::size_t i = 1; i < times.size(); ++i) times[i] = times[i - 1] + (i / 20 == 1 ? 60 : 1);
  const TimeSummary summary = timed(times).summary;
  CHECK(summary.gaps == 0);
  CHECK(summary.seconds == times.back() + 1);
}

TEST_CASE("the rows' seconds and the gaps make up the span, however the steps vary") {
  Random random(17);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<double> times(200);
    for (std::size_t i = 1; i < times.size(); ++i)
      times[i] =
          times[i - 1] + (i > 10 && i < 190 && random.chance(0.2) ? random.scale(0.01, 500) : 1);
    const double span = times.back() + 1;
    for (std::size_t i = 20; i < 180; i += 9) std::swap(times[i], times[i + 2]);
    const auto [seconds, summary] = timed(times);
    CHECK_THAT(std::reduce(seconds.begin(), seconds.end()) + summary.gap_seconds,
               near(span, 1e-12));
    CHECK(std::ranges::min(seconds) > 0);
  }
}

TEST_CASE("times are read as loggers write them") {
  constexpr double ten = 1772618400;  // 2026-03-04 10:00:00 UTC, by GNU date
  const std::vector<std::pair<std::string, double>> forms{
      {"2026-03-04 10:00:00", ten},
      {"2026-03-04T10:00:00.25Z", ten + 0.25},
      {"2026-03-04T15:30+05:30", ten},
      {"2026-03-04 05:00:00-0500", ten},
      {"2026/03/04 11:00:00 CET", ten},
      {"20260304T100000Z", ten},
      {"20260304100000", ten},
      {"04.03.2026 10:00:00,5", ten + 0.5},
      {"4-Mar-26 10:00", ten},
      {"March 4, 2026 12:00:00 AM", ten - 36000},
      {"Wed Mar  4 10:00:00 2026", ten},
      {"3/14/2026 12:30 PM", ten + 10 * 86400 + 9000},
      {"14/03/2026 10:00:00:125", ten + 10 * 86400 + 0.125},
      {"2026-03-03 24:00:00", ten - 36000},
      {"1772618400", ten},
      {"1772618400500", ten + 0.5},
      {"3855463200", ten}};
  for (const auto& [text, time] : forms) {
    CAPTURE(text);
    LogClock clock({text}, {});
    CHECK(clock.doubt().empty());
    CHECK(clock(text) == time);
  }
  CHECK(LogClock({"46085.41667"}, {.format = "excel"})("46085.41667") == ten);
  CHECK(LogClock({"44623.41667"}, {.format = "excel-1904"})("44623.41667") == ten);
  CHECK(LogClock({"26/03/04 10:00"}, {.format = "year-first"})("26/03/04 10:00") == ten);
  for (const char* text :
       {"2026-02-30 10:00", "2026-03-04 10:61", "13:00 PM", "10:00 Mars", "1.2.3"})
    CHECK_FALSE(LogClock({text}, {}).is_readable());
}

TEST_CASE("a log goes to a report with its zeros and its totals") {
  const Folder folder;
  std::string log = "time,dp1 [kPa],dp2 [kPa]\n";
  for (int minute = 19; minute >= 10; --minute)
    log += "2026-03-04 10:" + std::to_string(minute) +
           (minute < 12 ? ",0.1,-0.1\n" : ",10.72,12.67\n");
  const Json result =
      command({"invert", "example:dpde", folder.write("log.csv", log), "--no-flow",
               "10:10 to 10:12", "--window", "2 min", "--report", folder / "r.html", "--json"})
          .json();
  CHECK(result["counts"]["no_flow"] == 1);
  CHECK(result["totals"]["seconds"] == 600);
  CHECK_THAT(
      result["totals"]["gas_mass"].get<double>() + result["totals"]["liquid_mass"].get<double>(),
      near(480 * 0.018137, 3e-5));
  CHECK_THAT(read_file(folder / "r.html"), mentions("2 min of no flow"));

  const Json by_condition = command({"invert", "example:dpde", folder / "log.csv", "--no-flow",
                                     "dp1 < 1", "--window", "2 min", "--json"})
                                .json();
  CHECK(by_condition["totals"] == result["totals"]);
  CHECK(by_condition["warnings"] == result["warnings"]);
}

}  // namespace
}  // namespace dptrain::test
