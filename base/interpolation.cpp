#include "base/interpolation.hpp"

#include <Eigen/LU>
#include <boost/math/interpolators/makima.hpp>

namespace dptrain {
namespace {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The weights of the B-splines that pass through each column of values. The first two cells share
/// one cubic, and so do the last two.
RowMatrix spline_weights(const RowMatrix& values) {
  const Eigen::Index count = values.rows();
  RowMatrix equations = RowMatrix::Zero(count + 2, count + 2);
  for (Eigen::Index i = 0; i < count; ++i) equations.block<1, 3>(i, i) << 1.0 / 6, 4.0 / 6, 1.0 / 6;
  equations.block<1, 5>(count, 0) << 1, -4, 6, -4, 1;
  equations.block<1, 5>(count + 1, count - 3) << 1, -4, 6, -4, 1;
  RowMatrix sides = RowMatrix::Zero(count + 2, values.cols());
  sides.topRows(count) = values;
  return equations.partialPivLu().solve(sides);
}

/// The four B-splines that are not zero at one place on an axis.
struct Basis {
  std::size_t first;
  std::array<Dual<double>, 4> splines;

  Basis(Interval axis, std::size_t count, double at) {
    const auto cells = static_cast<double>(count - 1);
    const double place = (at - axis.low) / axis.width() * cells;
    const double inside = place > 0 ? at_most(place, cells) : 0;
    first = std::min(static_cast<std::size_t>(inside), count - 2);
    const Dual<double> t{inside - static_cast<double>(first), cells / axis.width()};
    const Dual<double> u = 1.0 - t;
    splines = {u * u * u / 6.0, 2.0 / 3 - t * t * (1.0 - 0.5 * t),
               2.0 / 3 - u * u * (1.0 - 0.5 * u), t * t * t / 6.0};
    for (Dual<double>& spline : splines) spline.value += spline.slope * (place - inside) / t.slope;
  }
};

}  // namespace

Curve::Curve(std::vector<double> x, std::vector<double> y) : range_{x.front(), x.back()} {
  const boost::math::interpolators::makima<std::vector<double>> cubic(std::move(x), std::move(y));
  value_ = cubic;
  slope_ = [cubic](double at) { return cubic.prime(at); };
}

Surface::Surface(Interval x, Interval y, const Rows& rows)
    : x_(x), y_(y), row_count_(rows.size()), column_count_(rows.front().size()) {
  const RowMatrix values = RowMatrix::NullaryExpr(
      std::ssize(rows), std::ssize(rows.front()), [&](Eigen::Index i, Eigen::Index k) {
        return rows[static_cast<std::size_t>(i)][static_cast<std::size_t>(k)];
      });
  const RowMatrix weights = spline_weights(spline_weights(values).transpose()).transpose();
  weights_.assign(weights.data(), weights.data() + weights.size());
}

Sloped<double> Surface::at(double x, double y) const {
  const Basis across(x_, row_count_, x);
  const Basis along(y_, column_count_, y);
  Sloped<double> sum{};
  for (std::size_t i = 0; i < across.splines.size(); ++i) {
    const double* weight = &weights_[(across.first + i) * (column_count_ + 2) + along.first];
    Dual<double> row = 0.0;
    for (const Dual<double>& spline : along.splines) row = row + spline * *weight++;
    sum.value += across.splines[i].value * row.value;
    sum.by_x += across.splines[i].slope * row.value;
    sum.by_y += across.splines[i].value * row.slope;
  }
  return sum;
}

}  // namespace dptrain
