// Random trains under `recommended`, or with a developing slip in every element, audited element by
// element. The audit takes only densities, slips and wall friction from the library, and works out
// every balance afresh.

#include <boost/math/quadrature/gauss.hpp>

#include "closure/catalogue.hpp"
#include "solver/flow/energy.hpp"
#include "solver/flow/solve.hpp"
#include "solver/inverse/invert.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

/// The flow at one sample.
struct Section {
  Passage<double> passage;
  Mixture<double> m;
  double pressure;
  double temperature;
  double slip;
  double volume;  // of momentum
  double velocity;

  Section(const Rig& rig, const Stream<double>& stream, const Sample& at)
      : passage(passage_at(rig, stream, at)),
        m(passage.mixture(at.station)),
        pressure(passage.pressure(at.station)),
        temperature(at.station.temperature),
        slip(passage.slip(m)),
        volume(m.momentum_volume(slip)),
        velocity(m.mass_flux * volume) {}

  [[nodiscard]] double kinetic_energy() const {
    return 0.5 * square(m.liquid_velocity(slip)) * blend(m.quality, 1, square(slip));
  }

  struct Thermal {
    double enthalpy;
    double entropy;
  };
  /// From the gas's density alone, by Maxwell's relations.
  [[nodiscard]] Thermal thermal() const {
    using Rule = boost::math::quadrature::gauss<double, 20>;
    const Stream<double>& s = passage.stream();
    const Isotherm<Dual<double>> gas(passage.gas(), s.gas_constant, variable(temperature));
    const auto volume_at = [&](double p) { return 1.0 / gas.density(Dual(p, 0.0)); };
    const double ratio = passage.gas().heat_capacity_ratio;
    const double capacity = blend(s.quality, s.heat_capacity, s.gas_constant * ratio / (ratio - 1));
    const double departure = Rule::integrate(
        [&](double p) { return volume_at(p).value - temperature * volume_at(p).slope; }, 0.0,
        pressure);
    const double order = Rule::integrate(
        [&](double p) { return volume_at(p).slope - s.gas_constant / p; }, 0.0, pressure);
    return {capacity * (temperature - s.temperature) +
                blend(s.quality, (pressure - s.pressure) / s.liquid_density, departure),
            capacity * log(temperature / s.temperature) -
                s.quality * (s.gas_constant * log(pressure / s.pressure) + order)};
  }
};

/// The largest residuals so far, each over the size of its balance's terms.
struct Residuals {
  double energy = 0;
  double entropy = 0;
  double abrupt = 0;
  double duct = 0;
};

class Audit {
 public:
  Audit(const Case& c, const Rig& rig, const March& march, Residuals& worst)
      : case_(c), rig_(rig), march_(march), worst_(worst) {}

  void element(std::size_t index) const {
    CAPTURE(index);
    const auto owned = [&](const Sample& sample) { return sample.element == index; };
    std::vector<Sample> samples;
    std::ranges::copy_if(march_.profile, std::back_inserter(samples), owned);
    energy_and_entropy(samples.front(), samples.back());
    std::vector<double> losses;
    for (const auto& [element, loss] : march_.choke_losses) {
      if (element == index && loss > 1e-6 * march_.stream.pressure) losses.push_back(loss);
    }
    if (!losses.empty()) CHECK(is_at_its_limit(samples.front()));
    // A correlation is its element's momentum balance.
    if (!rig_.elements[index].correlated) momentum(samples);
  }

 private:
  [[nodiscard]] Section section(Sample at, double flow_scale) const {
    at.flow_scale = flow_scale;
    return {rig_, march_.stream, at};
  }
  /// Of a share `residual` of terms of this `size`, for which the pressure has too few digits.
  [[nodiscard]] double share(double residual, double size) const {
    return residual / (size + 1e-6 * march_.stream.pressure);
  }
  static void note(const char* balance, double& worst, double residual, double tolerance) {
    CAPTURE(balance);
    CHECK(residual < tolerance);
    worst = std::max(worst, residual);
  }

  void energy_and_entropy(const Sample& inlet, const Sample& outlet) const {
    const Element& element = rig_.elements[inlet.element];
    const Section a = section(inlet, 1);
    const Section b = section(outlet, 1);
    const double lift = gravity * element.sine * element.length;
    const double gain = b.thermal().enthalpy + b.kinetic_energy() + lift - a.thermal().enthalpy -
                        a.kinetic_energy();
    const double volume = a.m.homogeneous_volume();
    const double size = abs(a.pressure - b.pressure) +
                        (a.kinetic_energy() + b.kinetic_energy() + abs(lift)) / volume;
    // A long pipe takes from its wall whatever heat keeps its temperature.
    const bool is_pipe =
        case_.train[inlet.element].type->name == "pipe" && !element.closures.adiabatic;
    if (is_pipe) CHECK(a.temperature == b.temperature);
    const double heat = is_pipe ? gain : 0;
    note("energy", worst_.energy, share(abs(gain - heat) / volume, size), 1e-4);
    const double dissipated = a.temperature * (b.thermal().entropy - a.thermal().entropy) - heat;
    note("entropy", worst_.entropy, share(-dissipated / volume, size), 1e-4);
  }

  /// Whether the element alone, fed as it is here, would refuse a little more flow; or is fed by a
  /// flow that is sonic or about to boil.
  [[nodiscard]] bool is_at_its_limit(const Sample& inlet) const {
    Stream<double> stream = march_.stream;
    if (section(inlet, 1).pressure < 1.001 * stream.lowest_pressure) return true;
    for (const Sample& tap : march_.taps) {
      if (tap.element + 1 == inlet.element && tap.station.drop == inlet.station.drop &&
          subsonic_margin(section(tap, 1).passage, tap.station) < 1e-3)
        return true;
    }
    Case alone = case_;
    alone.train = {case_.train[inlet.element]};
    alone.sensors.clear();
    stream.pressure -= inlet.station.drop;
    stream.gas_viscosity *= rig_.gas.viscosity_ratio(inlet.station.temperature, stream.temperature);
    stream.temperature = inlet.station.temperature;
    stream.mass_flow *= 1.002;
    Rig rig(alone);
    rig.elements = {rig_.elements[inlet.element]};
    return !Marcher(rig).march(stream).passed();
  }

  /// The duct of this element that is `distance` from its inlet.
  static Duct duct_at(const Element& element, double distance) {
    Duct found;
    for (const Segment& segment : element.segments) {
      const auto* duct = std::get_if<Duct>(&segment);
      if (duct == nullptr || distance < 0) continue;
      found = *duct;
      distance -= duct->length;
    }
    return found;
  }

  /// By the trapezium rule. In a pipe the drag can treble from one sample to the next, so there it
  /// is integrated over the pressure, with dz = (1 − M²) dp/drag.
  static double drag_between(const Duct& duct, const Section& a, const Section& b) {
    const double first = a.passage.drag(duct, a.m, a.slip);
    const double last = b.passage.drag(duct, b.m, b.slip);
    if (a.passage.adiabatic() || !(last / first > 1.1)) return 0.5 * (first + last);
    const auto over_pressure = [&](bool per_drag) {
      const auto integrand = [&](double share) {
        const double p = blend(share, a.pressure, b.pressure);
        const Mixture<double> m = a.passage.mixture(p, a.temperature, a.m.diameter);
        const double margin =
            1 +
            square(m.mass_flux) * a.passage.volume_by_pressure(p, a.temperature, m.diameter).slope;
        return per_drag ? margin / a.passage.drag(duct, m, a.passage.slip(m)) : margin;
      };
      return boost::math::quadrature::gauss<double, 7>::integrate(integrand, 0.0, 1.0);
    };
    return over_pressure(false) / over_pressure(true);
  }

  void momentum(const std::vector<Sample>& samples) const {
    const Element& element = rig_.elements[samples.front().element];
    double residual = 0;
    double size = 0;
    const Sample* from = samples.data();
    double around_jet = not_a_number;
    for (const Sample& to : samples) {
      const bool is_sonic_jet = element.edge && to.flow_scale != 1;
      if (is_sonic_jet) around_jet = march_.stream.pressure - to.station.drop;
      // A valve's equation goes from its inlet to its outlet.
      if (is_sonic_jet || (element.rating && to.station.diameter != element.inlet_diameter))
        continue;
      const Section a = section(*from, to.flow_scale);
      const Section b = section(to, to.flow_scale);
      const double length = to.position - from->position;
      if (length > 0) {
        Duct duct = duct_at(element, from->position + 0.5 * length - samples.front().position);
        duct.length = length;
        const std::array terms{b.pressure - a.pressure,
                               0.5 * (a.m.mass_flux + b.m.mass_flux) * (b.velocity - a.velocity),
                               drag_between(duct, a, b),
                               (1 - duct.efficiency) * 0.5 * (a.velocity + b.velocity) *
                                   (a.m.mass_flux - b.m.mass_flux)};
        for (const double term : terms) {
          residual += term;
          size += abs(term);
        }
      } else if (a.pressure != b.pressure) {
        abrupt_step(element, a, b, to.element, around_jet);
      }
      from = &to;
    }
    note("duct", worst_.duct, share(abs(residual), size), 0.01);
  }

  void abrupt_step(const Element& element, const Section& a, const Section& b, std::size_t index,
                   double around_jet) const {
    const double fall = a.pressure - b.pressure;
    const auto is_this = [&](const auto& loss) {
      return loss.first == index && abs(loss.second - fall) < 1e-9 * march_.stream.pressure;
    };
    if (std::ranges::any_of(march_.choke_losses, is_this) ||
        std::ranges::any_of(march_.recovery_losses, is_this))
      return;
    const auto must_be_within = [&](double low, double high) {
      note("abrupt", worst_.abrupt, share(std::max(low - fall, fall - high), abs(low) + abs(high)),
           1e-4);
    };
    if (element.rating) {
      // Y is from 2/3 to 1.
      const double liquid = 0.5 * element.rating->loss_coefficient * a.m.mass_flux * a.velocity;
      return must_be_within(liquid, 2.25 * liquid);
    }
    if (std::isnan(around_jet) && b.m.diameter < a.m.diameter * (1 - 1e-9)) {
      // The mixture's momentum, with a flux between those of the two ends.
      const double speeding = b.velocity - a.velocity;
      if (element.marches_slip())
        return must_be_within(std::min(a.m.mass_flux * speeding, b.m.mass_flux * speeding),
                              b.m.mass_flux * b.velocity - a.m.mass_flux * a.velocity);
      // Bernoulli's equation, with a volume between those of the two ends.
      const double gain = 0.5 * (square(b.velocity) - square(a.velocity));
      return must_be_within(gain / b.volume, gain / a.volume);
    }
    // An enlargement, or a shock.
    const double on_step = std::isnan(around_jet) ? a.pressure : around_jet;
    const double due = b.m.mass_flux * (b.velocity - a.velocity) +
                       (a.pressure - on_step) * (1 - square(a.m.diameter / b.m.diameter));
    note("abrupt", worst_.abrupt, share(abs(fall - due), b.m.mass_flux * a.velocity), 1e-4);
  }

  const Case& case_;
  const Rig& rig_;
  const March& march_;
  Residuals& worst_;
};

TEST_CASE("every element of a random train obeys its own balances, and the second law", "[slow]") {
  Random random(12);
  const std::size_t count = unless_sanitized(sample_size(200, 10'000), 30);
  std::array<double, status_names.size()> answered{};
  std::array<double, status_names.size()> refused{};
  Residuals worst;
  for (std::size_t i = 0; i < count; ++i) {
    Case c = with_recommended(random_case(random));
    if (i % 3 == 2) c = with_closure(c, choose(Kind::slip, "developing"));
    // The audit knows no recovery of no length, which a valve's factor would make of a fixed jet.
    const auto has_factor = [](const ElementSpec& e) { return e.has("recovery_factor"); };
    if (i % 9 == 8 && std::ranges::none_of(c.train, has_factor))
      c = with_closure(c, choose(Kind::jet, "fixed"));
    double& outlet = c.boundary[Condition::outlet_pressure];
    if (i % 2 == 0) {
      outlet = c.boundary[Condition::pressure] * random.scale(0.03, 1.02);
      c.boundary[Condition::mass_flow] = not_a_number;
    }
    CAPTURE(i, c.name, outlet);
    const Rig rig(c);
    Solver solver(rig);
    const Solution solution = solver.solve(c.boundary);
    CAPTURE(name_of(solution.status));
    CHECK(solution.status != Status::failed);
    ++(solution.march.passed() ? answered : refused).at(static_cast<std::size_t>(solution.status));
    if (!solution.march.passed()) {
      // Between two pressures, a limit to the flow is itself the answer.
      if (i % 2 == 0) CHECK(solution.status != Status::choked);
      continue;
    }
    const March march = solver.marcher().march(solution.march.stream, solution.reliefs, true);
    REQUIRE(march.passed());
    for (std::size_t k = 0; k < rig.elements.size(); ++k) Audit(c, rig, march, worst).element(k);
  }
  CHECK(answered[static_cast<std::size_t>(Status::choked)] > 0.1 * static_cast<double>(count));
  for (std::size_t k = 0; k < status_names.size(); ++k) {
    record("answered, " + std::string(status_names[k]), answered[k]);
    record("without an answer, " + std::string(status_names[k]), refused[k]);
  }
  record("energy", worst.energy);
  record("fall of entropy", worst.entropy);
  record("momentum, abrupt", worst.abrupt);
  record("momentum, ducts", worst.duct);
}

}  // namespace
}  // namespace dptrain::test
