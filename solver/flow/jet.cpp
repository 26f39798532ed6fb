// All three restrictions start from the flow that liquid would have, and ask what expansion adds.
//
// A plate's jet follows from two balances: Bernoulli's from the pipe to the vena contracta, and
// momentum over the same reach, with the force on the plate taken to be what it is in liquid. Once
// the jet is sonic it can speed up no more, and a larger flow lowers the pressure around it
// instead. Standard meters are then trimmed, by a per cent or two in flow, to the measured
// expansibility of ISO 5167 over the range in which that is known. A valve's insides are unknown,
// so its one equation takes the flow from inlet to outlet.

#include "solver/flow/jet.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include "base/roots.hpp"
#include "closure/meters/jets.hpp"
#include "solver/flow/energy.hpp"

namespace dptrain {
namespace {

/// ISO 5167 gives its expansibilities up to this Δp/p.
constexpr double standard_drop = 0.25;

/// The momentum volume of `m`, with its derivative along ln ρ_g.
Dual<double> volume_by_gas_density(const Passage<double>& passage, const Station<double>& at) {
  using D = Dual<double>;
  Mixture<D> m = passage.mixture(D(passage.pressure(at)), D(at.temperature), at.diameter);
  m.gas_density.slope = m.gas_density.value;
  return m.momentum_volume(passage.slip(m));
}

/// The mixture as it expands from a station without loss.
///
/// With λ = ln(p₁/p), the gas has ln(ρ₁/ρ) = λ (first + bend λ/(1 + λ)). That is exact for a
/// perfect gas. For a real one it has the true slope at the station and the true density at
/// `fitted_at`.
class Expansion {
 public:
  Expansion(const Passage<double>& passage, const Station<double>& at)
      : passage_(&passage),
        inlet_(passage.mixture(Dual(passage.pressure(at), 0.0), Dual(at.temperature, 0.0),
                               at.diameter)),
        pressure_(passage.pressure(at)) {
    constexpr double fitted_at = 0.4;
    // d ln T/dλ, for one Runge–Kutta step.
    const auto cooling = [&](double lambda, double ln_ratio) {
      const double p = pressure_ * exp(-lambda);
      const double t = at.temperature * exp(ln_ratio);
      return -isentropic_warming(passage, {at.drop + pressure_ - p, t, at.diameter}) * p / t;
    };
    const double k1 = cooling(0, 0);
    const double k2 = cooling(fitted_at / 2, k1 * fitted_at / 2);
    const double k3 = cooling(fitted_at / 2, k2 * fitted_at / 2);
    const double k4 = cooling(fitted_at, k3 * fitted_at);
    const double cooled = at.temperature * exp(fitted_at * (k1 + 2 * (k2 + k3) + k4) / 6);
    const Dual<double> density =
        passage
            .mixture(Dual(pressure_, -pressure_), Dual(at.temperature, k1 * at.temperature),
                     at.diameter)
            .gas_density;
    const double thinned =
        passage.mixture(pressure_ * exp(-fitted_at), cooled, at.diameter).gas_density;
    first_ = -density.slope / density.value;
    const double mean = log(density.value / thinned) / fitted_at;
    // A gas that would condense on the way must still expand.
    bend_ = std::fmax((mean - first_) * (1 + fitted_at) / fitted_at, -0.5 * first_);
    start_ = volume(0);
  }

  [[nodiscard]] double pressure() const { return pressure_; }
  [[nodiscard]] double inlet_volume() const { return start_.value; }
  [[nodiscard]] double void_fraction() const {
    return inlet_.void_fraction(passage_->slip(inlet_)).value;
  }
  /// −d ln p/d ln v at the station, which is κ in dry gas.
  [[nodiscard]] double exponent() const {
    return start_.value / at_least(pressure_ * start_.slope, tiny);
  }

  /// The momentum volume after this fall in pressure, with its derivative along the fall.
  [[nodiscard]] Dual<double> volume(double drop) const {
    const Dual<double> lambda{-std::log1p(-drop / pressure_), 1 / (pressure_ - drop)};
    Mixture<Dual<double>> m = inlet_;
    m.gas_density = m.gas_density * exp(-lambda * (first_ + bend_ * lambda / (1.0 + lambda)));
    m.pressure = pressure_ - variable(drop);
    return m.momentum_volume(passage_->slip(m));
  }

  /// ∫ v dp over this fall, which is the gain in u²/2.
  [[nodiscard]] double work(double drop) const {
    const auto swelling = [&](double lambda) {
      const double fall = -pressure_ * std::expm1(-lambda);
      return (volume(fall).value - start_.value) * (pressure_ - fall);
    };
    return start_.value * drop + boost::math::quadrature::gauss<double, 7>::integrate(
                                     swelling, 0.0, -std::log1p(-drop / pressure_));
  }

  /// After this fall, of a flow that had the velocity `approach`.
  [[nodiscard]] double velocity(double approach, double drop) const {
    return sqrt(square(approach) + 2 * work(drop));
  }

  /// The fall at which that flow turns sonic, or `most` if that is less.
  [[nodiscard]] double sonic_drop(double approach, double most) const {
    const auto margin = [&](double drop) {
      const Dual<double> v = volume(drop);
      return 1 - square(velocity(approach, drop) / v.value) * v.slope;
    };
    if (!(margin(0) > 0)) return 0;
    return margin(most) < 0 ? bracketed_root(margin, {0, most}) : most;
  }

  /// The flow through a fixed throat with this share of the pipe's area, over that of liquid.
  [[nodiscard]] double nozzle_expansibility(double drop, double share) const {
    const double swell = volume(drop).value / start_.value;
    return sqrt(work(drop) / (start_.value * drop) * (1 - square(share)) /
                (square(swell) - square(share)));
  }

 private:
  const Passage<double>* passage_;
  Mixture<Dual<double>> inlet_;
  double pressure_;
  double first_ = 0;
  double bend_ = 0;
  Dual<double> start_;
};

/// The multiple of the flow at which a model of a standard meter has the standard's differential.
///
/// `liquid_drop` is what the flow would give without expanding, and `model` the model's own
/// expansibility at a drop. The standard is for dry gas, so the trim goes with the void fraction.
/// Past the standard's range it fades out, as the flow grows by the share `fade`.
template <class Expansibility>
double standard_trim(const Element& meter, const Expansion& path, double liquid_drop,
                     Expansibility model, double fade) {
  const double ideal = sqrt(liquid_drop / path.pressure());
  if (!(ideal > 1e-8) || path.void_fraction() == 0) return 1;
  const auto standard = [&](double root) {
    return expansibility(meter.expansibility, meter.beta, path.exponent(), square(root));
  };
  const double last = sqrt(standard_drop);
  const double beyond = ideal / (last * standard(last)) - 1;
  const double root =
      beyond < 0 ? bracketed_root([&](double r) { return r * standard(r) - ideal; }, {0, last})
                 : last;
  const double trim =
      path.void_fraction() * (model(square(root) * path.pressure()) / standard(root) - 1);
  // A quicker fade could make the differential fall as the flow rises.
  return 1 + trim * (1 - smooth_step(beyond, 0, std::max(fade, 4 * abs(trim))));
}

/// A sharp-edged hole. Fluxes are over the hole's area.
class Plate {
 public:
  Plate(const Expansion& path, double hole_share, double contraction)
      : path_(&path),
        share_(hole_share),
        contraction_(contraction),
        defect_(force_defect(contraction, hole_share) * path.inlet_volume()) {}

  [[nodiscard]] double liquid_drop(double flux) const {
    return 0.5 * square(flux) * path_->inlet_volume() * (1 / square(contraction_) - square(share_));
  }
  /// ISO 5167's C.
  [[nodiscard]] double discharge() const {
    return contraction_ * sqrt((1 - square(share_)) / (1 - square(share_ * contraction_)));
  }
  [[nodiscard]] double approach(double flux) const { return share_ * flux * path_->inlet_volume(); }

  /// With a subsonic jet, the two balances are a quadratic in the square of the flux.
  [[nodiscard]] double expansibility(double drop) const {
    const double a = square(defect_) - square(share_ * path_->inlet_volume());
    const double b = path_->work(drop) - drop * defect_;
    const double flux_squared =
        square(drop) / (b + sqrt(at_least(square(b) - a * square(drop), 0.0)));
    return std::max(sqrt(flux_squared * liquid_drop(1) / drop),
                    path_->nozzle_expansibility(drop, share_ * contraction_));
  }

  struct Drops {
    double jet;
    double around;  ///< Infinite if the hole cannot pass the flow.
    bool sonic = false;
    double reach = 1;  ///< The jet's drop, over the greatest that it can have.
  };

  /// The jet's pressure falls by `most` at the most.
  [[nodiscard]] Drops drops(double flux, double most) const {
    const auto width = [&](double drop) {
      return flux * path_->volume(drop).value / path_->velocity(approach(flux), drop);
    };
    // Zero where momentum balances; its slope is 1 less the jet's share of the hole.
    const auto imbalance = [&](double drop) {
      return drop + flux * (flux * defect_ - path_->velocity(approach(flux), drop));
    };
    const double last = path_->sonic_drop(approach(flux), most);
    if (last == 0) return {0, infinity, true};
    const bool turns_sonic = last < most;
    const double least = std::min(liquid_drop(flux), last);
    const auto root_of = [&](auto rising) {
      return rising(least) < 0 ? bracketed_root(rising, {least, last}) : least;
    };
    // Jobson's balance would narrow the jet of a rounded hole, which in truth stays full.
    const double widest = width(last);
    double drop = infinity;
    if (widest < contraction_) drop = root_of([&](double d) { return contraction_ - width(d); });
    if (widest < 1 && contraction_ < 1 && imbalance(last) > 0)
      drop = std::min(drop, root_of(imbalance));
    if (drop <= last) return {drop, drop, false, drop / last};
    if (!turns_sonic || widest >= 1) return {last, infinity, turns_sonic};
    return {last, last - std::min(imbalance(last), 0.0) / (1 - widest), true};
  }

 private:
  const Expansion* path_;
  double share_;
  double contraction_;
  double defect_;
};

/// Where the flow is when it has expanded by `drop`, without loss.
Station<double> jet_station(const Passage<double>& passage, const Expansion& path,
                            const Station<double>& inlet, double drop) {
  const double flux = passage.mass_flux(inlet.diameter);
  const double share =
      flux * path.volume(drop).value / path.velocity(flux * path.inlet_volume(), drop);
  Station<double> jet{inlet.drop + drop, inlet.temperature, inlet.diameter * sqrt(share)};
  settle(passage, total_enthalpy(passage, inlet), jet);
  return jet;
}

double hole_of(const Passage<double>& passage) {
  return passage.element().edge.value_or(SharpEdge{}).diameter;
}

Plate plate_of(const Passage<double>& passage, const Expansion& path,
               const Contraction& contraction, const Station<double>& inlet) {
  return {path, square(hole_of(passage) / contraction.diameter),
          square(passage.jet_diameter(contraction, inlet) / hole_of(passage))};
}

}  // namespace

double slip_share_of(Passage<double> passage, const Station<double>& inlet) {
  // In dry gas, half the way to sonic is about where ISO 5167's range ends.
  constexpr double fades_from = 0.5;
  // Of ρ_g/ρ_l. The choked plates that have been measured are above this range.
  constexpr Interval turning_dense{0.02, 0.06};
  const Element& element = passage.element();
  const Stream<double>& s = passage.stream();
  const double room = passage.pressure(inlet) - s.lowest_pressure;
  if (!element.edge || !element.closures.recommended_slip || s.quality == 0 || s.quality == 1 ||
      !(room > 0))
    return 1;
  const double dense = smooth_step(passage.mixture(inlet).gas_density / s.liquid_density,
                                   turning_dense.low, turning_dense.high);
  if (dense == 0) return 1;
  passage.fade_slip(0);
  const Expansion path(passage, inlet);
  const Plate plate =
      plate_of(passage, path, std::get<Contraction>(element.segments.front()), inlet);
  const double flux = passage.mass_flux(hole_of(passage));
  if (!(plate.liquid_drop(flux) > tiny)) return 1;
  return 1 - dense * smooth_step(plate.drops(flux, room).reach, fades_from, 1);
}

Jet sharp_jet(const Passage<double>& passage, const Contraction& contraction,
              const Station<double>& inlet) {
  // The standard's ε is for a sharp plate. A hole with a higher C than these is partly a nozzle.
  constexpr Interval rounded{0.7, 0.8};
  // Jobson's jet is near the standard's, and sonic only at about 1.4 times the flow.
  constexpr double fade = 0.3;
  const Element& element = passage.element();
  const double hole = hole_of(passage);
  const double flux = passage.mass_flux(hole);
  const Expansion path(passage, inlet);
  const Plate plate = plate_of(passage, path, contraction, inlet);
  if (!(plate.liquid_drop(flux) > tiny))
    return {Status::ok, {inlet.drop, inlet.temperature, passage.jet_diameter(contraction, inlet)}};

  double scale = 1;
  if (element.expansibility != Meter::none && plate.discharge() < rounded.high) {
    const double trim = standard_trim(
        element, path, plate.liquid_drop(flux),
        [&](double drop) { return plate.expansibility(drop); }, fade);
    scale = blend(smooth_step(plate.discharge(), rounded.low, rounded.high), trim, 1);
  }
  const double room = path.pressure() - passage.stream().lowest_pressure;
  const Plate::Drops drops = plate.drops(scale * flux, room);
  if (!(drops.around < room)) return {drops.sonic ? Status::choked : Status::cavitation};

  return {Status::ok, jet_station(passage, path, inlet, drops.jet), drops.around - drops.jet};
}

double throat_flow_scale(const Passage<double>& passage, const Station<double>& inlet) {
  const Element& meter = passage.element();
  if (meter.expansibility == Meter::none || meter.edge) return 1;
  // A Venturi has no jet to widen, and must choke as a nozzle does. A cone keeps what it has
  // gained.
  const double fade = meter.expansibility == Meter::venturi ? 0.04 : infinity;
  const double share = square(meter.beta);
  const double flux =
      std::get<Duct>(meter.segments.front()).flow_scale * passage.mass_flux(inlet.diameter);
  const Expansion path(passage, inlet);
  return standard_trim(
      meter, path, 0.5 * square(flux) * path.inlet_volume() * (1 / square(share) - 1),
      [&](double drop) { return path.nozzle_expansibility(drop, share); }, fade);
}

ValveDrop rated_drop(const Passage<double>& passage, const Station<double>& inlet) {
  constexpr double air_ratio = 1.4;
  const auto [loss, recovery, xt] = passage.element().rating.value_or(ValveRating{});
  const Stream<double>& s = passage.stream();
  const double pressure = passage.pressure(inlet);
  const Dual<double> volume = volume_by_gas_density(passage, inlet);
  const double gassy = between(-volume.slope / volume.value, 0, 1);
  // The standard's γ, for gas that shares its heat with the liquid.
  const double gas_heat = at_least(s.quality, tiny) * passage.gas().heat_capacity(s.gas_constant);
  const double liquid_heat = (1 - s.quality) * s.heat_capacity;
  const double ratio =
      (gas_heat + liquid_heat) / (gas_heat / passage.gas().heat_capacity_ratio + liquid_heat);

  // In x = Δp/p the flow goes as √x (1 − softness x/3), which peaks at x = 1/softness.
  const double softness = at_least(gassy * air_ratio / (ratio * xt), tiny);
  const double liquid_choke = square(recovery) * (1 - s.lowest_pressure / pressure);
  const double choke = std::min(1 / (softness + (1 - gassy) / liquid_choke), 1.0);
  const double flow =
      passage.mass_flux(inlet.diameter) * sqrt(0.5 * loss * volume.value / pressure);
  if (!(flow < sqrt(choke) * (1 - softness * choke / 3)))
    return {s.quality > 0 ? Status::choked : Status::cavitation};
  const double mach = 2 * sin(std::asin(at_most(1.5 * flow * sqrt(softness), 1.0)) / 3);
  return {Status::ok, pressure * square(mach) / softness, s.quality > 0 ? mach : 0};
}

Station<double> valve_jet(const Passage<double>& passage, const Station<double>& inlet,
                          double drop) {
  const Expansion path(passage, inlet);
  const double recovery = passage.element().rating.value_or(ValveRating{}).recovery_factor;
  const double most =
      std::min(drop / square(recovery), path.pressure() - passage.stream().lowest_pressure);
  const double approach = passage.mass_flux(inlet.diameter) * path.inlet_volume();
  return jet_station(passage, path, inlet, path.sonic_drop(approach, most));
}

}  // namespace dptrain
