# Defines dptrain::dptrain. Its libraries are static, so their dependencies are found here too.
enable_language(C) # for FindHDF5 and FindMPI
include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/dptrainTargets.cmake)
