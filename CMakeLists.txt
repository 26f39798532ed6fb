cmake_minimum_required(VERSION 3.22)
project(dptrain VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Steady gas-liquid flow through a train of pressure-drop elements")

option(DPTRAIN_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(DPTRAIN_WIDE_KERNELS "Add AVX2 and AVX-512 kernels, chosen at run time" ON)
option(DPTRAIN_WERROR "Treat warnings as errors" OFF)
set(DPTRAIN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wshadow -fno-math-errno $<$<BOOL:${DPTRAIN_WERROR}>:-Werror>)
if(DPTRAIN_SANITIZE)
  add_compile_options(-fsanitize=${DPTRAIN_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${DPTRAIN_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost REQUIRED)
find_package(xsimd REQUIRED)
find_package(CLI11 REQUIRED)

# One target for each folder. A layer's include path shows only its own folder and those of the
# layers it links to, so an include against the grain does not compile.
function(dptrain_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/kernel.cpp$")
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${view}/${name} SYMBOLIC)
  add_library(dptrain_${name} STATIC ${sources})
  target_compile_features(dptrain_${name} PUBLIC cxx_std_20)
  target_include_directories(dptrain_${name} PUBLIC $<BUILD_INTERFACE:${view}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/dptrain>)
  target_link_libraries(dptrain_${name} PRIVATE fmt::fmt ${ARGN})
endfunction()

dptrain_layer(closure $<BUILD_INTERFACE:Boost::headers>)
dptrain_layer(elements PUBLIC dptrain_closure)
dptrain_layer(solver dptrain::sundials dptrain::nlopt OpenMP::OpenMP_CXX
              $<BUILD_INTERFACE:Eigen3::Eigen> PUBLIC dptrain_elements)
include(cmake/Kernels.cmake)
