# Shared by the build and by the installed package.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)

# Debian's own package files for these three drag in MPI, PETSc or programs that may be absent.
function(dptrain_import target header)
  if(TARGET dptrain::${target})
    return()
  endif()
  find_path(${target}_INCLUDE_DIR ${header} REQUIRED)
  add_library(dptrain::${target} INTERFACE IMPORTED)
  target_include_directories(dptrain::${target} INTERFACE ${${target}_INCLUDE_DIR})
  foreach(library IN LISTS ARGN)
    find_library(${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(dptrain::${target} INTERFACE ${${library}_LIBRARY})
  endforeach()
endfunction()

find_library(sundials_core_LIBRARY sundials_core) # from version 7 on
if(sundials_core_LIBRARY)
  set(sundials_core sundials_core)
endif()
dptrain_import(sundials cvode/cvode.h sundials_cvode sundials_kinsol ${sundials_core})
# If version 7 was built with MPI, even its serial interface includes mpi.h and names MPI_COMM_NULL.
file(STRINGS ${sundials_INCLUDE_DIR}/sundials/sundials_config.h sundials_mpi
     REGEX "^#define SUNDIALS_MPI_ENABLED 1")
if(sundials_core_LIBRARY AND sundials_mpi)
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(dptrain::sundials INTERFACE MPI::MPI_C)
  target_compile_definitions(dptrain::sundials INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
dptrain_import(nlopt nlopt.hpp nlopt)
dptrain_import(zip zip.h zip)
