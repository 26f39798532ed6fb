find_package(Catch2 REQUIRED)
include(Catch)

add_library(test_support STATIC support.cpp meters.cpp source_path.cpp)
set_source_files_properties(source_path.cpp PROPERTIES
                            COMPILE_DEFINITIONS DPTRAIN_SOURCE="${PROJECT_SOURCE_DIR}")
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC dptrain_cli dptrain::sundials dptrain::zip fmt::fmt
                      Eigen3::Eigen Catch2::Catch2WithMain)
# The tests take far longer to optimise than to run.
if(DPTRAIN_SANITIZE)
  target_compile_options(test_support PUBLIC -O0)
  target_compile_definitions(test_support PRIVATE DPTRAIN_SANITIZED)
else()
  target_compile_options(test_support PUBLIC $<$<CONFIG:Release>:-O1>)
endif()

set(DPTRAIN_TEST_SPEC "~[.]" CACHE STRING "The tags of the tests that CTest runs, as Catch2 takes them")

# A program for each folder, whose tests are labelled with it.
file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(REPLACE / _ program test_${folder})
  file(GLOB sources ${folder}/*_test.cpp)
  add_executable(${program} ${sources})
  target_link_libraries(${program} PRIVATE test_support)
  catch_discover_tests(${program} TEST_SPEC ${DPTRAIN_TEST_SPEC} PROPERTIES TIMEOUT 600 LABELS ${folder})
  list(APPEND objects $<TARGET_OBJECTS:${program}>)
endforeach()
# And all of them in one, to be run by hand.
add_executable(dptrain_tests ${objects})
target_link_libraries(dptrain_tests PRIVATE test_support)

# The widest kernel that the processor has is tested above.
if(TARGET kernel_avx2)
  foreach(kernel baseline avx2)
    set(name "the batch engine held to ${kernel}")
    add_test(NAME ${name} COMMAND test_solver_flow [batch])
    set_tests_properties(${name} PROPERTIES ENVIRONMENT DPTRAIN_SIMD=${kernel} COST 200)
  endforeach()
endif()
