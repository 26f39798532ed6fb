#include "base/edge_search.hpp"

#include <algorithm>
#include <numeric>

namespace dptrain {

std::vector<double> highest_passing(const std::vector<Interval>& ranges, EdgeSteps steps,
                                    const EdgeTest& passes) {
  std::vector<EdgeSearch> searches(ranges.size(), {-infinity, infinity});
  std::vector<std::size_t> open(ranges.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<double> trials(ranges.size());
  std::ranges::transform(ranges, trials.begin(),
                         [](Interval r) { return std::min(r.low, r.high); });
  for (; !open.empty(); steps.stride *= steps.growth) {
    const std::vector<bool> passed = passes(open, trials);
    std::size_t kept = 0;
    for (std::size_t k = 0; k < open.size(); ++k) {
      EdgeSearch& search = searches[open[k]];
      const double ceiling = ranges[open[k]].high;
      search.take(trials[k], passed[k]);
      if (!(search.width() > steps.resolution && search.passing() < ceiling &&
            search.failing() > steps.floor))
        continue;
      trials[kept] =
          std::isfinite(search.width())
              ? search.next()
              : std::min(trials[k] + (passed[k] ? steps.stride : -steps.stride), ceiling);
      open[kept++] = open[k];
    }
    open.resize(kept);
    trials.resize(kept);
  }
  trials.resize(ranges.size());
  std::ranges::transform(searches, trials.begin(), &EdgeSearch::passing);
  return trials;
}

}  // namespace dptrain
