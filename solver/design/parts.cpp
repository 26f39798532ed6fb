#include "solver/design/parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace dptrain {
namespace {

/// Outside diameters and their usual walls.
using Tubes = std::vector<std::pair<double, double>>;

const Tubes& usual_tubes(bool in_inches) {
  static const Tubes inches{{0.125, 0.028},  {0.1875, 0.028}, {0.25, 0.035},
                            {0.3125, 0.035}, {0.375, 0.035},  {0.5, 0.049},
                            {0.625, 0.065},  {0.75, 0.065},   {1, 0.083}};
  static const Tubes millimetres{{3, 0.5},  {4, 0.5},  {6, 1},    {8, 1},  {10, 1}, {12, 1.5},
                                 {15, 1.5}, {16, 1.5}, {18, 1.5}, {20, 2}, {22, 2}, {25, 2}};
  return in_inches ? inches : millimetres;
}

/// Bores within this share of each other are the same size, written to fewer figures.
constexpr double same_bore = 1e-3;
constexpr double least_range = 1000;  // Pa

/// As in "1 1/2", if it is a whole number of sixteenths.
std::string in_fractions(double inches) {
  const long sixteenths = std::lround(16 * inches);
  if (abs(static_cast<double>(sixteenths) - 16 * inches) > 1e-9 || sixteenths % 16 == 0)
    return fmt::format("{:g}", inches);
  const long factor = std::gcd(sixteenths % 16, 16L);
  return fmt::format("{}{}/{}", sixteenths > 16 ? fmt::format("{} ", sixteenths / 16) : "",
                     sixteenths % 16 / factor, 16 / factor);
}

/// Renard's five steps to a decade, with the last given in tenths. They are exact as decimals.
std::vector<double> preferred_numbers(Interval range, int last) {
  std::vector<double> numbers;
  for (auto decade = std::lround(std::floor(std::log10(range.low))) - 1;
       power(10, static_cast<double>(decade)) <= range.high; ++decade) {
    const double scale = power(10, static_cast<double>(std::abs(decade)));
    for (const int tenths : {10, 16, 25, 40, last}) {
      const double number = decade < 0 ? tenths / scale : tenths * scale;
      if (range.contains(number)) numbers.push_back(number);
    }
  }
  return numbers;
}

}  // namespace

const std::vector<std::string>& schedules() {
  static const std::vector<std::string> names{"40",  "80", "STD", "XS",  "10",  "20",
                                              "30",  "60", "100", "120", "140", "160",
                                              "XXS", "5S", "10S", "40S", "80S"};
  return names;
}

const std::vector<NominalPipe>& nominal_pipes() {
  static const std::vector<NominalPipe> pipes{
      {0.125, 6, 0.405, {68, 95, 68, 95, 49, 0, 57, 0, 0, 0, 0, 0, 0, 0, 49, 68, 95}},
      {0.25, 8, 0.54, {88, 119, 88, 119, 65, 0, 73, 0, 0, 0, 0, 0, 0, 0, 65, 88, 119}},
      {0.375, 10, 0.675, {91, 126, 91, 126, 65, 0, 73, 0, 0, 0, 0, 0, 0, 0, 65, 91, 126}},
      {0.5, 15, 0.84, {109, 147, 109, 147, 83, 0, 95, 0, 0, 0, 0, 188, 294, 65, 83, 109, 147}},
      {0.75, 20, 1.05, {113, 154, 113, 154, 83, 0, 95, 0, 0, 0, 0, 219, 308, 65, 83, 113, 154}},
      {1, 25, 1.315, {133, 179, 133, 179, 109, 0, 114, 0, 0, 0, 0, 250, 358, 65, 109, 133, 179}},
      {1.25, 32, 1.66, {140, 191, 140, 191, 109, 0, 117, 0, 0, 0, 0, 250, 382, 65, 109, 140, 191}},
      {1.5, 40, 1.9, {145, 200, 145, 200, 109, 0, 125, 0, 0, 0, 0, 281, 400, 65, 109, 145, 200}},
      {2, 50, 2.375, {154, 218, 154, 218, 109, 0, 125, 0, 0, 0, 0, 344, 436, 65, 109, 154, 218}},
      {2.5, 65, 2.875, {203, 276, 203, 276, 120, 0, 188, 0, 0, 0, 0, 375, 552, 83, 120, 203, 276}},
      {3, 80, 3.5, {216, 300, 216, 300, 120, 0, 188, 0, 0, 0, 0, 438, 600, 83, 120, 216, 300}},
      {3.5, 90, 4, {226, 318, 226, 318, 120, 0, 188, 0, 0, 0, 0, 0, 0, 83, 120, 226, 318}},
      {4, 100, 4.5, {237, 337, 237, 337, 120, 0, 188, 0, 0, 438, 0, 531, 674, 83, 120, 237, 337}},
      {5, 125, 5.563, {258, 375, 258, 375, 134, 0, 0, 0, 0, 500, 0, 625, 750, 109, 134, 258, 375}},
      {6, 150, 6.625, {280, 432, 280, 432, 134, 0, 0, 0, 0, 562, 0, 719, 864, 109, 134, 280, 432}},
      {8,
       200,
       8.625,
       {322, 500, 322, 500, 148, 250, 277, 406, 594, 719, 812, 906, 875, 109, 148, 322, 500}},
      {10,
       250,
       10.75,
       {365, 594, 365, 500, 165, 250, 307, 500, 719, 844, 1000, 1125, 1000, 134, 165, 365, 500}},
      {12,
       300,
       12.75,
       {406, 688, 375, 500, 180, 250, 330, 562, 844, 1000, 1125, 1312, 1000, 156, 180, 375, 500}},
      {14,
       350,
       14,
       {438, 750, 375, 500, 250, 312, 375, 594, 938, 1094, 1250, 1406, 0, 156, 188, 375, 500}},
      {16,
       400,
       16,
       {500, 844, 375, 500, 250, 312, 375, 656, 1031, 1219, 1438, 1594, 0, 165, 188, 375, 500}},
      {18,
       450,
       18,
       {562, 938, 375, 500, 250, 312, 438, 750, 1156, 1375, 1562, 1781, 0, 165, 188, 375, 500}},
      {20,
       500,
       20,
       {594, 1031, 375, 500, 250, 375, 500, 812, 1281, 1500, 1750, 1969, 0, 188, 218, 375, 500}},
      {22,
       550,
       22,
       {0, 1125, 375, 500, 250, 375, 500, 875, 1375, 1625, 1875, 2125, 0, 188, 218, 0, 0}},
      {24,
       600,
       24,
       {688, 1219, 375, 500, 250, 375, 562, 969, 1531, 1812, 2062, 2344, 0, 218, 250, 375, 500}}};
  return pipes;
}

LineSize pipe_size(const NominalPipe& pipe, std::size_t schedule) {
  const double wall = pipe.walls.at(schedule) * metres_per_inch / 1000;
  if (wall == 0) return {};
  return {fmt::format("{} in sch {} pipe (DN {})", in_fractions(pipe.inches), schedules()[schedule],
                      pipe.dn),
          pipe.outside * metres_per_inch - 2 * wall, wall};
}

LineSize tube_size(double outside, bool in_inches, double wall) {
  const double unit = in_inches ? metres_per_inch : 1e-3;
  for (const auto& [diameter, usual] : usual_tubes(in_inches)) {
    if (std::isnan(wall) && abs(diameter * unit / outside - 1) < same_bore) wall = usual * unit;
  }
  if (!(wall > 0 && 2 * wall < outside)) return {};
  return {in_inches ? fmt::format("{} × {:g} in tube", in_fractions(outside / unit), wall / unit)
                    : fmt::format("{:g} × {:g} mm tube", outside / unit, wall / unit),
          outside - 2 * wall, wall};
}

const std::vector<LineSize>& usual_lines() {
  static const std::vector<LineSize> lines = [] {
    std::vector<LineSize> all;
    for (const double inches : {0.125, 0.1875, 0.25, 0.3125, 0.375, 0.5})
      all.push_back(tube_size(inches * metres_per_inch, true));
    for (const NominalPipe& pipe : nominal_pipes()) {
      const bool is_rare = pipe.inches == 3.5 || pipe.inches == 5 || pipe.inches == 22;
      if (pipe.inches >= 0.375 && !is_rare) all.push_back(pipe_size(pipe, 0));
    }
    return all;
  }();
  return lines;
}

LineSize line_with_bore(double bore) {
  std::vector<LineSize> known = usual_lines();
  for (const bool in_inches : {true, false}) {
    for (const auto& tube : usual_tubes(in_inches))
      known.push_back(tube_size(tube.first * (in_inches ? metres_per_inch : 1e-3), in_inches));
  }
  for (std::size_t schedule = 0; schedule < schedules().size(); ++schedule) {
    for (const NominalPipe& pipe : nominal_pipes()) known.push_back(pipe_size(pipe, schedule));
  }
  const auto found = std::ranges::find_if(
      known, [&](const LineSize& line) { return abs(line.bore / bore - 1) < same_bore; });
  return found != known.end() ? *found : LineSize{"", bore};
}

std::vector<double> catalogue_kvs(Interval range) { return preferred_numbers(range, 63); }

double transmitter_range(double reading) {
  const double least = std::fmax(reading, least_range);
  return preferred_numbers({least, 2 * least}, 60).front();
}

std::string range_text(double range) {
  return range < 1e5 ? fmt::format("{:g} mbar", range / 100) : fmt::format("{:g} bar", range / 1e5);
}

double crimp_gap(double bore, double area_ratio) { return bore * (1 - sqrt(1 - area_ratio)); }

}  // namespace dptrain
