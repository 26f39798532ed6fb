#pragma once

// The readings of one meter, tabulated so that a row can be scanned without marching.
//
// A sheet holds them at one value of the settings: for each composition, a curve over the rates
// from choking downwards. A reading is kept as `still + shape · exp(2 · rate)`, where `still` is
// what it is without flow, because the shape changes slowly. Over a box of settings the sheets are
// interpolated by a `SparsePolynomial`, at equal distances from choking, where flows are alike.
//
// Each cell also has a doubt: the estimated error of both interpolations, in the sensors' standard
// deviations. An error that a change of rate would mimic does not count, as the rate is fitted.
// The atlas only says where to look. Every answer comes from the model itself.

#include <memory>

#include "solver/inverse/search/descent.hpp"
#include "solver/inverse/search/setting_box.hpp"
#include "solver/inverse/search/sparse_polynomial.hpp"

namespace dptrain::inverse {

class Atlas {
 public:
  /// The model's only unknowns are the rate and the composition. `most_sheets` is more than the
  /// box has dimensions.
  Atlas(MeterModel& model, const std::vector<double>& compositions, SettingBox box,
        std::size_t most_sheets);

  [[nodiscard]] const SettingBox& box() const { return box_; }
  /// It is not, if somewhere in the box no flow passes at some composition.
  [[nodiscard]] bool is_usable() const { return usable_; }

  /// Sets the best rate at each composition, and how wrong the residuals there may be. Returns
  /// false if that leaves the table.
  bool scan(const Row& row, std::vector<Descent>& profile, std::vector<double>& doubts) const;

 private:
  static constexpr int rate_count = 24;

  /// Rates lie at `top − (spacing · i)²`, because readings have a square-root edge at choking.
  /// In a sheet, a curve is its top, each sensor's `still`, and then their shapes at each rate.
  struct Curve {
    double composition = 0;
    Eigen::Index start = 0;  ///< Its place in a sheet.
    double ceiling = 0;      ///< The top, unless the flow chokes below this.
    double spacing = 0;
    bool chokes = true;  ///< In every sheet.
    std::array<double, rate_count> doubts{};
  };
  class Gauge;

  [[nodiscard]] Eigen::Index cell(const Curve& curve, int rate) const {
    return curve.start + 1 + (1 + rate) * sensors_;
  }
  std::vector<double> find_tops(MeterModel& model, std::span<const double> settings,
                                const std::vector<double>& guesses, double stride);
  Eigen::VectorXd make_sheet(MeterModel& model, std::span<const double> settings,
                             const std::vector<double>& tops) const;
  void doubt_rates(const Gauge& gauge, const Eigen::VectorXd& sheet);
  void doubt_settings(const Gauge& gauge);
  bool fit(const Curve& curve, const Eigen::VectorXd& basis, double& place, Descent& best) const;

  SettingBox box_;
  Eigen::Index sensors_;
  bool usable_ = true;
  std::vector<Curve> curves_;
  std::unique_ptr<SparsePolynomial> sheets_;
};

/// The atlases that serve one block of rows.
///
/// Which they are depends on that block alone, and each is a pure function of its box and its
/// allowance of sheets. So those kept from earlier blocks save time and change no result.
class AtlasShelf {
 public:
  AtlasShelf(MeterModel& model, std::vector<double> compositions)
      : model_(&model), compositions_(std::move(compositions)) {}

  /// Chooses an atlas for the bulk of these rows, and further ones while enough rows are left.
  void prepare(std::vector<SettingBox::Settings> rows);

  /// Null if none serves these settings.
  [[nodiscard]] const Atlas* find(SettingBox::Settings settings) const;

 private:
  struct Kept {
    std::size_t most_sheets;
    std::shared_ptr<const Atlas> atlas;
  };

  std::shared_ptr<const Atlas> fetch(const SettingBox& box, std::size_t most_sheets);

  MeterModel* model_;
  std::vector<double> compositions_;
  std::vector<std::shared_ptr<const Atlas>> chosen_;
  std::vector<Kept> kept_;  // the latest used comes last
};

}  // namespace dptrain::inverse
