cmake_minimum_required(VERSION 3.22)
project(dptrain VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Steady gas-liquid flow through a train of pressure-drop elements")

option(DPTRAIN_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(DPTRAIN_PYTHON "Build the Python module" OFF)
option(DPTRAIN_FUZZERS "Build the fuzzers; needs Clang" OFF)
option(DPTRAIN_WIDE_KERNELS "Add AVX2 and AVX-512 kernels, chosen at run time" ON)
option(DPTRAIN_WERROR "Treat warnings as errors" OFF)
option(CMAKE_UNITY_BUILD "Compile files in batches: quicker from scratch, slower after an edit" ON)
set(DPTRAIN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
# Reading the libraries' headers is much of the work, for clang-tidy above all, and a batch does it once.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 100)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -fno-math-errno $<$<BOOL:${DPTRAIN_WERROR}>:-Werror>)
# So that an object is the same in any clone.
add_compile_options(-ffile-prefix-map=${PROJECT_SOURCE_DIR}=.)
# In a unity build GCC takes every source file for a header.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
# From 13 on, GCC takes a reference into a function's first argument for one into its temporaries.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-dangling-reference>)
endif()
if(DPTRAIN_SANITIZE)
  add_compile_options(-fsanitize=${DPTRAIN_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${DPTRAIN_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost REQUIRED NO_MODULE)
find_package(xsimd REQUIRED)
find_package(CLI11 REQUIRED)
find_package(date REQUIRED)

# One target for each folder. Its include path shows only its own folder and those beneath it, so an
# include against the grain does not compile.
function(dptrain_folder target type folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(kernel|main).cpp$")
  set(view ${PROJECT_BINARY_DIR}/layers/${target})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${view}/${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  add_library(dptrain_${target} ${type} ${sources})
  target_compile_features(dptrain_${target} PUBLIC cxx_std_20)
  target_include_directories(dptrain_${target} PUBLIC $<BUILD_INTERFACE:${view}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/dptrain>)
  target_link_libraries(dptrain_${target} PRIVATE fmt::fmt ${ARGN})
endfunction()

function(dptrain_layer name)
  dptrain_folder(${name} STATIC ${name} ${ARGN})
endfunction()

# Ninja starts targets in the order of their declaration, and the kernels take longest.
add_library(dptrain_solver STATIC)
include(cmake/Kernels.cmake)

dptrain_layer(base Threads::Threads $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:Eigen3::Eigen>)
dptrain_layer(closure PUBLIC dptrain_base)
dptrain_layer(elements PUBLIC dptrain_closure)

# Each folder of the solver stands on those before it, and one library holds them all.
target_link_libraries(dptrain_solver PUBLIC dptrain_elements PRIVATE dptrain::sundials dptrain::nlopt fmt::fmt)
set(beneath dptrain_elements)
foreach(name case flow run map sensitivity uncertainty inverse log calibration design)
  dptrain_folder(solver_${name} OBJECT solver/${name} dptrain::sundials dptrain::nlopt Boost::headers
                 Eigen3::Eigen PUBLIC ${beneath})
  target_sources(dptrain_solver PRIVATE $<TARGET_OBJECTS:dptrain_solver_${name}>)
  target_include_directories(dptrain_solver INTERFACE
                             $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/layers/solver_${name}>)
  set(beneath dptrain_solver_${name})
endforeach()

dptrain_layer(cases dptrain::zip EXPAT::EXPAT $<BUILD_INTERFACE:date::date> $<BUILD_INTERFACE:Eigen3::Eigen>
              PUBLIC dptrain_solver nlohmann_json::nlohmann_json)
dptrain_layer(output hdf5::hdf5_hl hdf5::hdf5 $<BUILD_INTERFACE:Eigen3::Eigen>
              PUBLIC dptrain_solver nlohmann_json::nlohmann_json)
dptrain_layer(validation PUBLIC dptrain_cases dptrain_output)
dptrain_layer(jobs PUBLIC dptrain_validation)
dptrain_layer(cli $<BUILD_INTERFACE:CLI11::CLI11> PUBLIC dptrain_jobs)
dptrain_embed(dptrain_cases examples cases/examples)
dptrain_embed(dptrain_validation dataset_descriptions validation/sets)
target_compile_definitions(dptrain_output PRIVATE DPTRAIN_VERSION="${PROJECT_VERSION}")

add_executable(dptrain cli/main.cpp)
target_link_libraries(dptrain PRIVATE dptrain_cli)

if(DPTRAIN_PYTHON)
  add_subdirectory(python)
endif()
if(DPTRAIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
# Under the sanitizers, these take far longer to optimise than to run.
if(DPTRAIN_SANITIZE AND DPTRAIN_TESTS)
  foreach(target output validation jobs cli)
    target_compile_options(dptrain_${target} PRIVATE -O0)
  endforeach()
endif()
if(DPTRAIN_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
include(cmake/Install.cmake)
