// Runs the DPDE example forward, and then finds its flow again from the two differentials.

#include <iostream>

#include "cases/case_file.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/run/run.hpp"

int main() try {
  const dptrain::Case meter = dptrain::load_case("example:dpde", {"mass_flow=80 kg/h"}).value;
  dptrain::Frame readings;
  for (const auto& [name, value] : dptrain::run(meter).sensors)
    readings.push_back({.name = name, .numbers = {value}});

  const dptrain::Frame flows = dptrain::invert(meter, readings).results;
  const double per_hour = 3600 * dptrain::numbers_of(flows, "mass_flow")[0];
  std::cout << per_hour << " kg/h\n";
  return std::abs(per_hour - 80) < 1e-4 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
