// Reads a slice of an HDF5 result file, for plotting.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "base/error.hpp"
#include "output/files/grid_slice.hpp"
#include "output/files/hdf5_handle.hpp"

namespace dptrain {
namespace {

using hdf5::check;
using hdf5::Handle;

void read_attribute(hid_t object, const char* name, hid_t type, void* value) {
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) throw hdf5::Failure();
  check(H5Aread(attribute, type, value));
}

std::string text_of(hid_t object, const char* name) {
  char* characters = nullptr;
  read_attribute(object, name, hdf5::text_type(), static_cast<void*>(&characters));
  const std::unique_ptr<char, herr_t (*)(void*)> owner(characters, H5free_memory);
  return characters != nullptr ? characters : "";
}

Dimension dimension_of(hid_t dataset) {
  const std::string unit = text_of(dataset, "units");
  if (unit == "Pa") return Dimension::pressure_difference;
  for (int d = 0; d <= static_cast<int>(Dimension::flow_coefficient); ++d) {
    if (base_unit(static_cast<Dimension>(d)) == unit) return static_cast<Dimension>(d);
  }
  return Dimension::none;
}

Column read_column(hid_t file, const std::string& name, const std::vector<hsize_t>& starts,
                   const std::vector<hsize_t>& strides, const std::vector<hsize_t>& counts) {
  const Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset));
  if (H5Sget_simple_extent_ndims(space) != std::ssize(counts)) throw hdf5::Failure();
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, starts.data(), strides.data(), counts.data(),
                            nullptr));
  const auto size = static_cast<hsize_t>(H5Sget_select_npoints(space));
  Column column{name, name.ends_with("pressure") ? Dimension::pressure : dimension_of(dataset),
                std::vector<double>(size)};
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, Handle(H5Screate_simple(1, &size, nullptr)), space,
                H5P_DEFAULT, column.numbers.data()));
  return column;
}

void read_grid(hid_t file, const SlicePicker& pick, std::size_t most_points, ResultFile& result) {
  // An axis with more points than this is thinned before one of them is picked.
  constexpr hsize_t most_to_pick_from = 1'000'000;
  Frame axes;
  std::vector<hsize_t> sizes;
  const auto thinned = [&](const std::string& name, hsize_t size, hsize_t most) {
    const hsize_t stride = (size - 1) / most + 1;
    return std::pair(read_column(file, name, {0}, {stride}, {(size - 1) / stride + 1}), stride);
  };
  std::istringstream names(text_of(file, "axes"));
  for (std::string name; std::getline(names, name, '/');) {
    const hssize_t size = H5Sget_simple_extent_npoints(
        Handle(H5Dget_space(Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT)))));
    if (size < 1) throw hdf5::Failure();
    axes.push_back(thinned(name, sizes.emplace_back(size), most_to_pick_from).first);
  }
  const std::vector<AxisPick> picks = pick(axes);
  std::vector<hsize_t> starts(axes.size(), 0);
  std::vector<hsize_t> strides(axes.size(), 1);
  std::vector<hsize_t> counts(axes.size(), 1);
  for (std::size_t k = 0; k < axes.size(); ++k) {
    if (picks[k].is_shown) {
      std::tie(result.slice.axes.emplace_back(), strides[k]) =
          thinned(axes[k].name, sizes[k], most_points);
      counts[k] = result.slice.axes.back().size();
    } else {
      starts[k] = picks[k].index * ((sizes[k] - 1) / most_to_pick_from + 1);
      if (sizes[k] > 1) result.held_axes.push_back(axes[k].name);
    }
  }
  H5G_info_t root{};
  check(H5Gget_info(file, &root));
  for (hsize_t i = 0; i < root.nlinks; ++i) {
    std::array<char, 1024> name{};
    check(H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, i, name.data(), name.size(),
                             H5P_DEFAULT));
    if (std::ranges::find(axes, name.data(), &Column::name) == axes.end())
      result.slice.values.push_back(read_column(file, name.data(), starts, strides, counts));
  }
}

}  // namespace

bool is_hdf5(const std::string& path) {
  const auto held = hdf5::lock();
  return Destination{path}.extension() == ".h5" || H5Fis_hdf5(path.c_str()) > 0;
}

ResultFile read_result(const std::string& path, std::size_t most_points) {
  const auto first_two = [](const Frame& axes) {
    std::vector<AxisPick> picks;
    for (const Column& axis : axes)
      picks.push_back(
          {axis.size() > 1 && std::ranges::count(picks, true, &AxisPick::is_shown) < 2});
    return picks;
  };
  return read_slice(path, first_two, most_points);
}

ResultFile read_slice(const std::string& path, const SlicePicker& pick, std::size_t most_points) {
  const auto held = hdf5::lock();
  try {
    const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    const std::string type = text_of(file, "file_type");
    int format = 0;
    read_attribute(file, "format_version", H5T_NATIVE_INT, &format);
    if (!type.starts_with("dptrain ")) throw hdf5::Failure();
    if (format > result_format)
      throw InputError(
          path,
          fmt::format("format {} is newer than this dptrain, which reads format {}; upgrade it",
                      format, result_format));
    ResultFile result{type.substr(type.find(' ') + 1), text_of(file, "case"), {}, {}};
    read_grid(file, pick, most_points, result);
    return result;
  } catch (const hdf5::Failure&) {
    throw InputError(path, "is missing, or is not a whole dptrain result file");
  }
}

}  // namespace dptrain
