#include "solver/flow/plan.hpp"

#include "support.hpp"

namespace dptrain::test {
namespace {

TEST_CASE("a plan lists every segment once, and names the rig's taps") {
  Random random(29);
  for (int trial = 0; trial < 100; ++trial) {
    const Case c = random_case(random);
    CAPTURE(c.name);
    const Rig rig(c);
    const Plan plan(rig);
    std::size_t next = 0;
    for (std::size_t i = 0; i < rig.elements.size(); ++i) {
      const Element& element = rig.elements[i];
      const ElementPlan& planned = plan.elements.at(i);
      CHECK(planned.first_step == next);
      for (std::size_t k = 0; k < element.segments.size(); ++k, ++next)
        CHECK((plan.steps.at(next).element == i && plan.steps.at(next).segment == k));
      CHECK(planned.end_step == next);
      CHECK(rig.taps[planned.inlet_tap].name == element.name + ".inlet");
      CHECK(rig.taps[planned.low_tap].name ==
            element.name + (element.has_throat() ? ".throat" : ".outlet"));
      CHECK(rig.taps[planned.outlet_tap].name == element.name + ".outlet");
      CHECK_THAT(plan.steps[planned.first_step].start,
                 near(rig.taps[planned.inlet_tap].position, 1e-12));
    }
    CHECK(plan.steps.size() == next);
  }
}

TEST_CASE("hardware is known by its traits, whatever its type is called") {
  Random random(30);
  for (int trial = 0; trial < 100; ++trial) {
    const Case c = with_recommended(random_case(random));
    CAPTURE(c.name);
    for (ElementSpec spec : c.train) {
      const Closures named = build_element(spec, c.model).closures;
      ElementType renamed = *spec.type;
      renamed.name = "other";
      spec.type = &renamed;
      const Closures found = build_element(spec, c.model).closures;
      const auto choices = [](const Closures& of) {
        return std::tuple(of.slip.model, of.friction.model, of.drag.model, of.adiabatic,
                          of.takes_over_slip, of.has_wet_loss);
      };
      CHECK((choices(found) == choices(named)));
    }
  }
}

}  // namespace
}  // namespace dptrain::test
