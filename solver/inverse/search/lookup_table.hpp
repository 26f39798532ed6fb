#pragma once

// The readings of one meter, tabulated so that a row can be scanned without marching.
//
// A slice holds them at one value of the settings: for each composition, a curve over the rates
// from choking downwards. A reading is kept as `still + shape · exp(2 · rate)`, where `still` is
// what it is without flow, because the shape changes slowly. Over a box of settings the slices are
// interpolated by a `SparsePolynomial`, at equal distances from choking, where flows are alike.
//
// Each cell also has an error bound: the estimated error of both interpolations, in the sensors'
// standard deviations. An error that a change of rate would mimic does not count, as the rate is
// fitted. The table only says where to look. Every answer comes from the model itself.

#include <memory>

#include "solver/inverse/search/descent.hpp"
#include "solver/inverse/search/setting_box.hpp"
#include "solver/inverse/search/sparse_polynomial.hpp"

namespace dptrain::inverse {

class LookupTable {
 public:
  /// The model's only unknowns are the rate and the composition. `most_slices` is more than the
  /// box has dimensions.
  LookupTable(MeterModel& model, const std::vector<double>& compositions, SettingBox box,
              std::size_t most_slices);

  [[nodiscard]] const SettingBox& box() const { return box_; }
  /// It is not, if somewhere in the box no flow passes at some composition.
  [[nodiscard]] bool is_usable() const { return usable_; }

  /// Sets the best rate at each composition, and how wrong the residuals there may be. Returns
  /// false if that leaves the table.
  bool scan(const Row& row, std::vector<Descent>& profile, std::vector<double>& bounds) const;

 private:
  static constexpr int rate_count = 24;

  /// Rates lie at `top − (spacing · i)²`, because readings have a square-root edge at choking.
  /// In a slice, a curve is its top, each sensor's `still`, and then their shapes at each rate.
  struct Curve {
    double composition = 0;
    Eigen::Index start = 0;  ///< Its place in a slice.
    double ceiling = 0;      ///< The top, unless the flow chokes below this.
    double spacing = 0;
    bool chokes = true;  ///< In every slice.
    std::array<double, rate_count> bounds{};
  };
  class ErrorEstimator;

  [[nodiscard]] Eigen::Index cell(const Curve& curve, int rate) const {
    return curve.start + 1 + (1 + rate) * sensors_;
  }
  std::vector<double> find_tops(MeterModel& model, std::span<const double> settings,
                                const std::vector<double>& guesses, double stride);
  Eigen::VectorXd make_slice(MeterModel& model, std::span<const double> settings,
                             const std::vector<double>& tops) const;
  void bound_rate_errors(const ErrorEstimator& estimator, const Eigen::VectorXd& slice);
  void bound_setting_errors(const ErrorEstimator& estimator);
  bool fit(const Curve& curve, const Eigen::VectorXd& basis, double& place, Descent& best) const;

  SettingBox box_;
  Eigen::Index sensors_;
  bool usable_ = true;
  std::vector<Curve> curves_;
  std::unique_ptr<SparsePolynomial> slices_;
};

/// The tables that serve one block of rows.
///
/// Which they are depends on that block alone, and each is a pure function of its box and its
/// allowance of slices. So those kept from earlier blocks save time and change no result.
class TableCache {
 public:
  TableCache(MeterModel& model, std::vector<double> compositions)
      : model_(&model), compositions_(std::move(compositions)) {}

  /// Chooses a table for the bulk of these rows, and further ones while enough rows are left.
  void prepare(std::vector<SettingBox::Settings> rows);

  /// Null if none serves these settings.
  [[nodiscard]] const LookupTable* find(SettingBox::Settings settings) const;

 private:
  struct Kept {
    std::size_t most_slices;
    std::shared_ptr<const LookupTable> table;
  };

  std::shared_ptr<const LookupTable> fetch(const SettingBox& box, std::size_t most_slices);

  MeterModel* model_;
  std::vector<double> compositions_;
  std::vector<std::shared_ptr<const LookupTable>> chosen_;
  std::vector<Kept> kept_;  // the latest used comes last
};

}  // namespace dptrain::inverse
