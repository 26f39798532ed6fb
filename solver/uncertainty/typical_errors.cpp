#include "solver/uncertainty/typical_errors.hpp"

#include "base/error.hpp"

namespace dptrain {

void TypicalErrors::add(const Outputs& value, const ErrorBudget& budget) {
  for (const std::size_t k : main_outputs) {
    const double variance = budget.total_variance(k);
    const double logarithm = log(sqrt(variance) / (k == output::gas_fraction ? 1 : value[k]));
    if (!std::isfinite(logarithm)) continue;
    Sums& sums = sums_.at(k);
    ++sums.count;
    sums.logarithms += logarithm;
    for (std::size_t i = 0; i < causes.size(); ++i)
      sums.shares.at(i) += budget[causes.at(i)][k] / variance;
  }
}

TypicalErrors& TypicalErrors::operator+=(const TypicalErrors& other) {
  for (const std::size_t k : main_outputs) {
    Sums& sums = sums_.at(k);
    const Sums& more = other.sums_.at(k);
    sums.count += more.count;
    sums.logarithms += more.logarithms;
    for (std::size_t i = 0; i < causes.size(); ++i) sums.shares.at(i) += more.shares.at(i);
  }
  return *this;
}

TypicalError TypicalErrors::of(std::size_t output) const {
  const Sums& sums = sums_.at(output);
  if (sums.count == 0) return {};
  TypicalError typical{exp(sums.logarithms / sums.count), sums.shares};
  for (double& share : typical.shares) share /= sums.count;
  return typical;
}

std::vector<double> stated_deviations(const Frame& table, const std::string& name) {
  for (const char* suffix : deviation_suffixes) {
    if (const Column* column = find_named(table, name + suffix)) return column->numbers;
  }
  return {};
}

}  // namespace dptrain
