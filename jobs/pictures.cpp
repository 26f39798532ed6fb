#include "jobs/pictures.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

namespace dptrain {

void add_picture(Page& page, const std::string& caption, const std::function<Figure()>& make,
                 std::vector<std::string>& warnings, bool is_wide) {
  try {
    Figure figure = make();
    figure.title.clear();
    page.emplace_back(
        Picture{draw(figure, {.width = is_wide ? 0.23 : 0.125}, "svg"), caption, false, is_wide});
  } catch (const MissingProgram& error) {
    if (warnings.empty() || warnings.back() != error.what()) warnings.emplace_back(error.what());
  } catch (const InputError& error) {
    warnings.push_back(fmt::format("the page lacks a figure: {}", error.what()));
  }
}

}  // namespace dptrain
