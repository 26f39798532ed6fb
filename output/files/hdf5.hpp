#pragma once  // Released: add to it, but remove and reshape nothing.

// Result files in HDF5: datasets on a grid of dimension scales, as xarray and h5py expect them.

#include "base/frame.hpp"
#include "output/files/output_file.hpp"
#include "solver/case/case.hpp"

namespace dptrain {

inline constexpr int result_format = 1;

std::string_view program_version();

struct GridAxis {
  Axis axis;
  Dimension dimension = Dimension::none;
};

class GridWriter {
 public:
  /// `type` is "map" or "profile"; `resolved_case` is JSON text.
  GridWriter(const Destination& destination, std::string type, const std::vector<GridAxis>& axes,
             const std::string& resolved_case);
  ~GridWriter();
  GridWriter(const GridWriter&) = delete;
  GridWriter& operator=(const GridWriter&) = delete;

  /// The points from `first` on, with the last axis running fastest. Text columns are left out.
  void write(std::size_t first, const Frame& block);
  void commit();

 private:
  class File;
  std::unique_ptr<File> file_;
};

/// The first two axes of a grid that have more than one point, at the first point of any others.
struct GridSlice {
  Frame axes;
  Frame values;
};

struct ResultFile {
  std::string type;
  std::string resolved_case;
  GridSlice slice;  ///< Thinned to at most `most_points` along each axis.
  std::vector<std::string> held_axes;
};

bool is_hdf5(const std::string& path);

/// A foreign file, or one of a newer format, is an `InputError`. A unit does not tell a pressure
/// from a difference, so that is a guess by the column's name; `resolved_case` has the answer.
ResultFile read_result(const std::string& path, std::size_t most_points = 400);

}  // namespace dptrain
