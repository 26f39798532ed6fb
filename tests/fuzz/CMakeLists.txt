# Configure with Clang and DPTRAIN_SANITIZE=address,undefined,fuzzer-no-link; `./dev fuzz` does.
foreach(reader units case table times log workbook)
  add_executable(fuzz_${reader} fuzz.cpp)
  target_compile_definitions(fuzz_${reader} PRIVATE DPTRAIN_READER=fuzz_${reader})
  target_link_libraries(fuzz_${reader} PRIVATE dptrain_jobs dptrain::zip)
  target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
endforeach()
