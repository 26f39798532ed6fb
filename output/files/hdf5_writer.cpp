// Writes maps and profiles to HDF5, a block at a time.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hdf5_hl.h>

#include <filesystem>
#include <numeric>
#include <span>

#include "base/error.hpp"
#include "output/files/hdf5.hpp"
#include "output/files/hdf5_handle.hpp"
#include "solver/flow/status.hpp"

namespace dptrain {
namespace {

using hdf5::check;
using hdf5::Handle;

void set_attribute(hid_t object, const char* name, hid_t type, const void* values,
                   hsize_t count = 0) {
  const Handle space(count == 0 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, nullptr));
  check(H5Awrite(Handle(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT)), type,
                 values));
}

void set_text(hid_t object, const char* name, const std::string& text) {
  const char* characters = text.c_str();
  set_attribute(object, name, hdf5::text_type(), static_cast<const void*>(&characters));
}

/// Writes a run of the flattened grid, as the few boxes that make it up.
void write_run(hid_t dataset, const std::vector<hsize_t>& shape, hsize_t first,
               std::span<const double> values) {
  const Handle space(H5Dget_space(dataset));
  while (!values.empty()) {
    std::vector<hsize_t> start(shape.size());
    std::vector<hsize_t> count(shape.size(), 1);
    hsize_t size = 1;
    hsize_t rest = first;
    bool whole = true;
    for (std::size_t d = shape.size(); d-- > 0; rest /= shape[d]) {
      start[d] = rest % shape[d];
      if (!whole) continue;
      count[d] = std::min<hsize_t>(shape[d] - start[d], values.size() / size);
      size *= count[d];
      whole = count[d] == shape[d];
    }
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
    const Handle memory(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr));
    check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values.data()));
    first += size;
    values = values.subspan(size);
  }
}

}  // namespace

std::string_view program_version() { return DPTRAIN_VERSION; }

class GridWriter::File {
 public:
  File(const Destination& destination, std::string type)
      : output_(destination), type_(std::move(type)) {
    if (output_.partial_path().empty())
      throw InputError(output_.name(), "HDF5 needs a regular file");
  }

  template <class Step>
  void guarded(Step step) {
    const auto held = hdf5::lock();
    try {
      step();
    } catch (const hdf5::Failure&) {
      throw std::runtime_error(output_.name() + ": could not be written; is the disk full?");
    }
  }

  void open(const std::vector<GridAxis>& axes, const std::string& resolved_case) {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    check(H5Pset_sieve_buf_size(access, 0));
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    check(H5Pset_obj_track_times(creation, false));
    file_ = Handle(H5Fcreate(output_.partial_path().c_str(), H5F_ACC_TRUNC, creation, access));
    std::vector<std::string> names;
    for (const auto& [axis, dimension] : axes) {
      shape_.push_back(axis.points);
      names.push_back(axis.name);
    }
    check_room(1);
    for (const auto& [axis, dimension] : axes) {
      const Handle& scale =
          scales_.emplace_back(create(axis.name, dimension, {axis.points}, H5T_IEEE_F64LE));
      check(H5DSset_scale(scale, axis.name.c_str()));
      for (std::size_t first = 0; first < axis.points; first += 65536) {
        std::vector<double> values(std::min<std::size_t>(65536, axis.points - first));
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = axis.at(first + i);
        write_run(scale, {axis.points}, first, values);
      }
    }
    set_text(file_, "axes", fmt::format("{}", fmt::join(names, "/")));
    set_text(file_, "case", resolved_case);
  }

  void write(std::size_t first, const Frame& block) {
    if (datasets_.empty()) check_room(block.size());
    std::size_t index = 0;
    for (const Column& column : block) {
      if (column.is_text) continue;
      if (index == datasets_.size()) add_dataset(column);
      write_run(datasets_[index++], shape_, first, column.numbers);
    }
  }

  /// The type goes in last, so that no reader takes a broken file for a result.
  void commit() {
    set_text(file_, "program_version", std::string(program_version()));
    set_attribute(file_, "format_version", H5T_NATIVE_INT, &result_format);
    set_text(file_, "file_type", "dptrain " + type_);
    for (Handle& dataset : datasets_) dataset.close();
    for (Handle& scale : scales_) scale.close();
    check(H5Fflush(file_, H5F_SCOPE_LOCAL));
    file_.close();
    output_.commit();
  }

 private:
  void check_room(std::size_t columns) const {
    const hsize_t needed =
        std::accumulate(shape_.begin(), shape_.end(), hsize_t{8 * columns - 7}, std::multiplies());
    std::error_code unknown;
    const auto available = std::filesystem::space(output_.partial_path(), unknown).available;
    if (!unknown && needed > available)
      throw std::runtime_error(fmt::format("{}: needs {} MB, and the disk has {} MB free",
                                           output_.name(), needed / 1'000'000,
                                           available / 1'000'000));
  }

  [[nodiscard]] Handle create(const std::string& name, Dimension dimension,
                              const std::vector<hsize_t>& shape, hid_t type) const {
    const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    check(H5Pset_obj_track_times(creation, false));
    Handle dataset(
        H5Dcreate2(file_, name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    set_text(dataset, "units", std::string(base_unit(dimension)));
    return dataset;
  }

  void add_dataset(const Column& column) {
    const bool is_status = column.name == "status";
    const Handle& dataset = datasets_.emplace_back(
        create(column.name, column.dimension, shape_, is_status ? H5T_STD_U8LE : H5T_IEEE_F64LE));
    for (unsigned d = 0; d < scales_.size(); ++d) check(H5DSattach_scale(dataset, scales_[d], d));
    if (!is_status) return;
    std::array<std::uint8_t, status_names.size()> codes{};
    std::iota(codes.begin(), codes.end(), 0);
    set_attribute(dataset, "flag_values", H5T_NATIVE_UINT8, codes.data(), codes.size());
    set_text(dataset, "flag_meanings", fmt::format("{}", fmt::join(status_names, " ")));
  }

  OutputFile output_;
  std::string type_;
  Handle file_;
  std::vector<hsize_t> shape_;
  std::vector<Handle> scales_;
  std::vector<Handle> datasets_;
};

GridWriter::GridWriter(const Destination& destination, std::string type,
                       const std::vector<GridAxis>& axes, const std::string& resolved_case)
    : file_(std::make_unique<File>(destination, std::move(type))) {
  file_->guarded([&] { file_->open(axes, resolved_case); });
}

GridWriter::~GridWriter() {
  const auto held = hdf5::lock();
  file_.reset();
}

void GridWriter::write(std::size_t first, const Frame& block) {
  file_->guarded([&] { file_->write(first, block); });
}

void GridWriter::commit() {
  file_->guarded([&] { file_->commit(); });
}

}  // namespace dptrain
