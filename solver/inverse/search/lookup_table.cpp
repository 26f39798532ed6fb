#include "solver/inverse/search/lookup_table.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/edge_search.hpp"

namespace dptrain::inverse {
namespace {

/// The table goes this far in rate past each end of the envelope, to say what lies just outside.
constexpr double rate_margin = 0.5;
/// And this much lower if settings vary, since a curve moves up and down with its top.
constexpr double drift_margin = 0.5;
/// The span of a curve's rates: at most a factor of 3,000 in flow, if the envelope starts at zero.
constexpr Interval rate_spans{1, 8};
/// This far below a curve's lowest rate, the flow's part of a reading is negligible.
constexpr double still_depth = 5;
/// The critical flow is found to this share, which is less than the first step down a curve.
constexpr double top_tolerance = 2e-3;
/// The search for a top strides away from its guess in steps that grow by this factor. The first is
/// short where other slices give the guess, since marches past choking are the slowest.
constexpr double stride_growth = 3;
constexpr double first_stride_blind = 0.25;
constexpr double first_stride_guided = 1.9 * top_tolerance;  // one halving then ends it
/// Without an envelope, no flow is tabulated above this rate; and below the other, none passes.
constexpr Interval conceivable_rates{-25, 14};  // of 1e-11 and 1e6 kg/s
/// A curve that chokes at the box's centre follows choking this much higher in other slices, since
/// a top that met its ceiling would have a kink.
constexpr double choking_headroom = 1.386;  // ln 4

/// Slices are added until three cells in four are good to this share of their readings. A meter
/// that can tell the composition at all changes by more than that from one curve to the next.
constexpr double slice_tolerance = 2e-4;

/// The error of a cubic through four even points, over their fourth difference, is at most this.
constexpr double cubic_error = 1.0 / 24;

/// The fit along a curve, whose steps are in cells. It settles once a straight line is as good as
/// the cubic for the last step.
constexpr int most_fit_steps = 40;
constexpr double longest_fit_step = 4;
constexpr double settled_fit_step = 0.02;

/// A slice costs as many marches as about eight rows searched directly, so a table takes at most
/// half of what its own rows would, even if no later block uses it.
constexpr std::size_t rows_for_slice = 16;
constexpr std::size_t fewest_rows = 64;
/// These two bound the time of a scan, and a thread's memory.
constexpr std::size_t most_slices_ever = 32;
constexpr std::size_t most_kept = 16;
/// Rounds a temperature by about 1 K, and still lets similar blocks share their box.
constexpr double finer_rounding = 1.0 / 16;

}  // namespace

/// Measures errors in a slice against the slice at the box's centre.
class LookupTable::ErrorEstimator {
 public:
  ErrorEstimator(const LookupTable& table, const MeterModel& model, const Eigen::VectorXd& centre)
      : table_(&table) {
    for (const Curve& curve : table.curves_) {
      const auto growth = [&](int i) {
        return exp(2 * (centre[curve.start] - square(curve.spacing * i)));
      };
      const auto rise = [&](int i) -> Residuals { return growth(i) * shape(centre, curve, i); };
      for (int i = 0; i < rate_count; ++i) {
        const Residuals readings = shape(centre, curve, -1) + rise(i);
        const Residuals weights =
            model.make_row({readings.data(), readings.data() + readings.size()}, {}).weights;
        // Each shape's slope is taken apart from the growth, which is too steep for differences.
        const int above = std::max(i - 1, 0);
        const int below = std::min(i + 1, rate_count - 1);
        const double rate_step = square(curve.spacing) * (square(below) - square(above));
        const Residuals slope =
            2 * shape(centre, curve, i) +
            (shape(centre, curve, above) - shape(centre, curve, below)) / rate_step;
        cells_.push_back({growth(i), weights, rise(i).cwiseProduct(weights),
                          slope.cwiseProduct(weights).normalized()});
      }
    }
  }

  /// The shapes at one rate. Those before the first are the readings without flow.
  [[nodiscard]] Residuals shape(const Eigen::VectorXd& slice, const Curve& curve, int rate) const {
    return slice.segment(table_->cell(curve, rate), table_->sensors_);
  }

  /// The misfit that an error in one cell's shapes brings.
  [[nodiscard]] double of_shape(const Residuals& error, std::size_t curve, int rate) const {
    const Cell& cell = at(curve, rate);
    return cell.across(cell.growth * error.cwiseProduct(cell.weights));
  }

  /// The misfit that an error in a whole slice brings to one cell.
  [[nodiscard]] double of_slice(const Eigen::VectorXd& error, std::size_t curve, int rate) const {
    const Curve& source = table_->curves_[curve];
    const Cell& cell = at(curve, rate);
    const Residuals change = (shape(error, source, -1) + cell.growth * shape(error, source, rate))
                                 .cwiseProduct(cell.weights) +
                             2 * error[source.start] * cell.rise;
    return cell.across(change);
  }

  /// How far the readings move over a curve's first step down from its top.
  [[nodiscard]] double first_step(std::size_t curve) const {
    const Cell& top = at(curve, 0);
    const Cell& next = at(curve, 1);
    return (top.rise - next.rise.cwiseQuotient(next.weights).cwiseProduct(top.weights)).norm();
  }

  /// The upper quartile of an error's share of the readings. The worst cells lie at choking or at
  /// a closure's kink, where more slices help little.
  [[nodiscard]] double usual_share(const Eigen::VectorXd& error) const {
    std::vector<double> shares;
    for (std::size_t k = 0; k < table_->curves_.size(); ++k) {
      for (int i = 0; i < rate_count; ++i) {
        const double share = of_slice(error, k, i) / at(k, i).rise.norm();
        if (std::isfinite(share)) shares.push_back(share);
      }
    }
    if (shares.empty()) return 0;
    const auto quartile = shares.begin() + std::ssize(shares) * 3 / 4;
    std::ranges::nth_element(shares, quartile);
    return *quartile;
  }

 private:
  struct Cell {
    double growth;  ///< exp(2 · rate)
    Residuals weights;
    Residuals rise;     ///< The flow's part of the readings, weighted.
    Residuals tangent;  ///< The direction in which the rate moves them.

    [[nodiscard]] double across(const Residuals& change) const {
      return (change - tangent.dot(change) * tangent).norm();
    }
  };

  [[nodiscard]] const Cell& at(std::size_t curve, int rate) const {
    return cells_[curve * rate_count + static_cast<std::size_t>(rate)];
  }

  const LookupTable* table_;
  std::vector<Cell> cells_;
};

LookupTable::LookupTable(MeterModel& model, const std::vector<double>& compositions, SettingBox box,
                         std::size_t most_slices)
    : box_(std::move(box)), sensors_(std::ssize(model.source().sensors)) {
  const Interval flows = model.mass_flows();
  const bool bounded = std::isfinite(flows.high) && flows.high > 0;
  const double highest =
      bounded ? log(flows.high) + 0.5 * compositions.back() + rate_margin : conceivable_rates.high;
  const double lowest = log(flows.low) + 0.5 * compositions.front() - rate_margin -
                        (box_.dimensions() > 0 ? drift_margin : 0);
  for (const double composition : compositions)
    curves_.push_back(
        {composition, curves_.empty() ? 0 : cell(curves_.back(), rate_count), highest});

  const std::vector<double> middle = box_.settings_at(std::vector(box_.dimensions(), 0.0));
  const std::vector<double> tops = find_tops(
      model, middle, std::vector(curves_.size(), bounded ? highest : 0), first_stride_blind);
  if (!usable_) return;
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    Curve& curve = curves_[k];
    curve.spacing =
        sqrt(between(tops[k] - lowest, rate_spans.low, rate_spans.high)) / (rate_count - 1);
    if (curve.chokes) curve.ceiling = tops[k] + choking_headroom;
  }
  const Eigen::VectorXd centre = make_slice(model, middle, tops);
  const ErrorEstimator estimator(*this, model, centre);
  bound_rate_errors(estimator, centre);
  slices_ = std::make_unique<SparsePolynomial>(box_.dimensions(), centre);
  slices_->refine(
      [&](std::span<const double> coordinates) {
        const std::vector<double> settings = box_.settings_at(coordinates);
        const Eigen::VectorXd basis = slices_->basis(coordinates);
        std::vector<double> guesses;
        guesses.reserve(curves_.size());
        for (const Curve& curve : curves_)
          guesses.push_back(slices_->component(curve.start, basis));
        Eigen::VectorXd slice =
            make_slice(model, settings, find_tops(model, settings, guesses, first_stride_guided));
        bound_rate_errors(estimator, slice);
        return slice;
      },
      [&](const Eigen::VectorXd& error) {
        return usable_ ? estimator.usual_share(error) / slice_tolerance : 0;
      },
      most_slices);
  bound_setting_errors(estimator);
}

std::vector<double> LookupTable::find_tops(MeterModel& model, std::span<const double> settings,
                                           const std::vector<double>& guesses, double stride) {
  std::vector<Interval> ranges;
  for (std::size_t k = 0; usable_ && k < curves_.size(); ++k)
    ranges.push_back({guesses[k], curves_[k].ceiling});
  std::vector<double> tops = highest_passing(
      ranges, {top_tolerance, stride, stride_growth, conceivable_rates.low},
      [&](std::span<const std::size_t> open, std::span<const double> rates) {
        std::vector<double> points;
        for (std::size_t k = 0; k < open.size(); ++k)
          model.append_point(settings, Eigen::Vector2d(rates[k], curves_[open[k]].composition),
                             points);
        return model.meter().evaluate(points).passed();
      });
  tops.resize(curves_.size(), -infinity);
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    curves_[k].chokes = curves_[k].chokes && tops[k] < curves_[k].ceiling;
    usable_ = usable_ && std::isfinite(tops[k]);
  }
  return tops;
}

Eigen::VectorXd LookupTable::make_slice(MeterModel& model, std::span<const double> settings,
                                        const std::vector<double>& tops) const {
  Eigen::VectorXd slice = Eigen::VectorXd::Zero(cell(curves_.back(), rate_count));
  if (!usable_) return slice;
  const auto rate = [&](std::size_t k, int i) { return tops[k] - square(curves_[k].spacing * i); };
  std::vector<double> points;
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    const double composition = curves_[k].composition;
    model.append_point(settings,
                       Eigen::Vector2d(rate(k, rate_count - 1) - still_depth, composition), points);
    for (int i = 0; i < rate_count; ++i)
      model.append_point(settings, Eigen::Vector2d(rate(k, i), composition), points);
  }
  const SweepResults& results = model.meter().evaluate(points);
  std::size_t point = 0;
  const auto next = [&] {
    return Eigen::Map<const Eigen::VectorXd>(results.readings_at(point++).data(), sensors_);
  };
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    Residuals still = next();
    if (!still.allFinite()) still.setZero();
    slice[curves_[k].start] = tops[k];
    slice.segment(cell(curves_[k], -1), sensors_) = still;
    for (int i = 0; i < rate_count; ++i)
      slice.segment(cell(curves_[k], i), sensors_) = (next() - still) * exp(-2 * rate(k, i));
  }
  return slice;
}

/// Raises the bounds to the error of interpolating along this slice's curves.
void LookupTable::bound_rate_errors(const ErrorEstimator& estimator, const Eigen::VectorXd& slice) {
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    for (int i = 0; i < rate_count; ++i) {
      const auto y = [&, middle = std::clamp(i, 2, rate_count - 3)](int shift) {
        return estimator.shape(slice, curves_[k], middle + shift);
      };
      const Residuals fourth_difference = y(-2) - 4 * y(-1) + 6 * y(0) - 4 * y(1) + y(2);
      double& bound = curves_[k].bounds.at(static_cast<std::size_t>(i));
      bound = std::max(bound, cubic_error * estimator.of_shape(fourth_difference, k, i));
    }
  }
}

/// Adds the error of interpolating between the slices.
void LookupTable::bound_setting_errors(const ErrorEstimator& estimator) {
  for (const Eigen::VectorXd& error : slices_->errors()) {
    for (std::size_t k = 0; k < curves_.size(); ++k) {
      // A term's error changes sign along a curve, and other terms' need not vanish where it does.
      for (int i = 0; i < rate_count; ++i) {
        curves_[k].bounds.at(static_cast<std::size_t>(i)) += std::max(
            {estimator.of_slice(error, k, i), estimator.of_slice(error, k, std::max(i - 1, 0)),
             estimator.of_slice(error, k, std::min(i + 1, rate_count - 1))});
      }
    }
  }
  // Between the top and choking itself, the readings can rise by as much again.
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    if (curves_[k].chokes) curves_[k].bounds[0] += estimator.first_step(k);
  }
}

bool LookupTable::fit(const Curve& curve, const Eigen::VectorXd& basis, double& place,
                      Descent& best) const {
  const Row& row = *best.row;
  const double top = slices_->component(curve.start, basis);
  Residuals offsets(sensors_);
  for (Eigen::Index i = 0; i < sensors_; ++i)
    offsets[i] = slices_->component(cell(curve, -1) + i, basis) - row.readings[i];
  // The cubic through the shapes at the four nearest rates, as forward differences.
  std::array<std::array<double, 4>, most_sensors> cubics;
  int first = -1;
  Residuals slopes(sensors_);
  best.remainder.resize(sensors_);
  for (int iteration = 0; iteration < most_fit_steps; ++iteration) {
    const int nearest = std::clamp(static_cast<int>(place) - 1, 0, rate_count - 4);
    const bool moved = std::exchange(first, nearest) != nearest;
    const double x = place - first;
    const double growth = exp(2 * (top - square(curve.spacing * place)));
    const double decay = 4 * square(curve.spacing) * place;
    double gradient = 0;
    double curvature = tiny;
    for (Eigen::Index i = 0; i < sensors_; ++i) {
      auto& [zero, one, two, three] = cubics[static_cast<std::size_t>(i)];
      if (moved) {
        const auto y = [&](int k) { return slices_->component(cell(curve, first + k) + i, basis); };
        const std::array values{y(0), y(1), y(2), y(3)};
        zero = values[0];
        one = values[1] - values[0];
        two = 0.5 * (values[2] - values[1] - one);
        three = (values[3] - values[0] - 3 * (values[2] - values[1])) * (1.0 / 6);
      }
      const double shape = zero + x * (one + (x - 1) * (two + (x - 2) * three));
      const double slope = one + (2 * x - 1) * two + (x * (3 * x - 6) + 2) * three;
      best.remainder[i] = row.weights[i] * (offsets[i] + growth * shape);
      slopes[i] = row.weights[i] * growth * (slope - decay * shape);
      gradient += slopes[i] * best.remainder[i];
      curvature += square(slopes[i]);
    }
    if (!std::isfinite(gradient)) return false;
    const double step = between(-gradient / curvature, -longest_fit_step, longest_fit_step);
    const bool settled = abs(step) < settled_fit_step;
    if (settled || (place == 0 && step < 0)) {
      if (settled) best.remainder += step * slopes;
      if (settled) place = between(place + step, 0, rate_count - 1);
      best.outcome = settled ? Outcome::settled : Outcome::blocked;
      best.unknowns = Eigen::Vector2d(top - square(curve.spacing * place), curve.composition);
      return settled || curve.chokes;
    }
    if (place == rate_count - 1 && step > 0) return false;
    place = between(place + step, 0, rate_count - 1);
  }
  return false;
}

bool LookupTable::scan(const Row& row, std::vector<Descent>& profile,
                       std::vector<double>& bounds) const {
  std::vector<double> coordinates(box_.dimensions());
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    coordinates[i] = box_.coordinate(row.settings, i);
  const Eigen::VectorXd basis = slices_->basis(coordinates);
  profile.resize(curves_.size());
  bounds.resize(curves_.size());
  std::array<double, 2> places{0, 0.5 * rate_count};  // on the last two curves
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    const Curve& curve = curves_[k];
    double place = between(k > 1 ? 2 * places[1] - places[0] : places[1], 0, rate_count - 1);
    profile[k].row = &row;
    if (!fit(curve, basis, place, profile[k])) return false;
    places = {places[1], place};
    const auto above = static_cast<std::size_t>(std::min(place, rate_count - 2.0));
    bounds[k] = std::max(curve.bounds[above], curve.bounds[above + 1]);
    if (!std::isfinite(curve.bounds[above] + curve.bounds[above + 1])) return false;
  }
  return true;
}

void TableCache::prepare(std::vector<SettingBox::Settings> rows) {
  chosen_.clear();
  while (rows.size() >= fewest_rows) {
    const SettingBox tight(model_->settings(), rows);
    const auto is_inside = [&](SettingBox::Settings row) { return tight.contains(row); };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(rows, is_inside));
    const std::size_t most_slices =
        tight.dimensions() == 0
            ? 1
            : std::min(std::bit_floor(count) / rows_for_slice, most_slices_ever);
    // With fewer slices, not even a straight line along each setting could be checked.
    if (count < fewest_rows || most_slices < 1 + 2 * tight.dimensions()) return;
    std::shared_ptr<const LookupTable> table = fetch(tight.rounded(1), most_slices);
    // Rounding may have taken in settings at which nothing flows, as where the liquid boils.
    if (!table->is_usable()) table = fetch(tight.rounded(finer_rounding), most_slices);
    if (table->is_usable()) chosen_.push_back(table);
    std::erase_if(rows, [&](SettingBox::Settings row) { return table->box().contains(row); });
  }
}

const LookupTable* TableCache::find(SettingBox::Settings settings) const {
  const auto found = std::ranges::find_if(
      chosen_, [&](const auto& table) { return table->box().contains(settings); });
  return found == chosen_.end() ? nullptr : found->get();
}

std::shared_ptr<const LookupTable> TableCache::fetch(const SettingBox& box,
                                                     std::size_t most_slices) {
  const auto found = std::ranges::find_if(kept_, [&](const Kept& kept) {
    return kept.most_slices == most_slices && kept.table->box() == box;
  });
  if (found != kept_.end()) {
    std::rotate(found, found + 1, kept_.end());
  } else {
    if (kept_.size() == most_kept) kept_.erase(kept_.begin());
    kept_.push_back({most_slices, std::make_shared<const LookupTable>(*model_, compositions_, box,
                                                                      most_slices)});
  }
  return kept_.back().table;
}

}  // namespace dptrain::inverse
