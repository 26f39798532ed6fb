find_package(Catch2 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(dptrain_tests support.cpp meters.cpp ${sources})
target_include_directories(dptrain_tests PRIVATE .)
target_compile_definitions(dptrain_tests PRIVATE DPTRAIN_SOURCE="${PROJECT_SOURCE_DIR}")
target_compile_options(dptrain_tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(dptrain_tests PRIVATE dptrain_cli dptrain::sundials dptrain::zip fmt::fmt
                      Catch2::Catch2WithMain)

include(Catch)
catch_discover_tests(dptrain_tests PROPERTIES TIMEOUT 600)

# The wider kernels are tested above, if the processor has them.
foreach(kernel baseline avx2)
  add_test(NAME "the batch engine held to ${kernel}" COMMAND dptrain_tests [batch])
  set_tests_properties("the batch engine held to ${kernel}" PROPERTIES ENVIRONMENT DPTRAIN_SIMD=${kernel})
endforeach()
