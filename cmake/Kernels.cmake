# The batch engine, compiled once for each instruction set.
#
# Every copy instantiates the same inline functions. Left alone, the linker would keep one of each,
# perhaps the AVX-512 one, for the whole program. So each wide copy is linked by itself first, and
# all its symbols but the entry are made local.

function(dptrain_kernel name)
  add_library(kernel_${name} OBJECT ${PROJECT_SOURCE_DIR}/solver/flow/lanes/kernel.cpp)
  target_link_libraries(kernel_${name} PRIVATE dptrain_solver_flow xsimd)
  target_compile_definitions(kernel_${name} PRIVATE DPTRAIN_KERNEL=dptrain_march_${name})
  target_compile_options(kernel_${name} PRIVATE ${ARGN})
  set_target_properties(kernel_${name} PROPERTIES UNITY_BUILD OFF INTERPROCEDURAL_OPTIMIZATION OFF)
endfunction()

function(dptrain_wide_kernel name)
  dptrain_kernel(${name} ${ARGN} $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
  set_target_properties(kernel_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  set(sealed ${PROJECT_BINARY_DIR}/kernel_${name}.o)
  add_custom_command(
    OUTPUT ${sealed}
    COMMAND ${CMAKE_LINKER} -r --force-group-allocation $<TARGET_OBJECTS:kernel_${name}> -o ${sealed}
    COMMAND ${CMAKE_OBJCOPY} --keep-global-symbol=dptrain_march_${name} ${sealed}
    DEPENDS kernel_${name} $<TARGET_OBJECTS:kernel_${name}>)
  target_sources(dptrain_solver PRIVATE ${sealed})
endfunction()

dptrain_kernel(baseline)
target_sources(dptrain_solver PRIVATE $<TARGET_OBJECTS:kernel_baseline>)
# Such a build runs where it is made, and its tests spend most of their time here.
if(DPTRAIN_SANITIZE)
  target_compile_options(kernel_baseline PRIVATE -O2 -march=native)
endif()
# Apart, so that the rest of its folder is the same with and without the wide kernels.
set_source_files_properties(solver/flow/lanes/batch.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(DPTRAIN_WIDE_KERNELS AND CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  # Left to itself GCC copies lanes in half registers, and each later load then stalls.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    set(whole_256 -mmove-max=256 -mstore-max=256)
    set(whole_512 -mmove-max=512 -mstore-max=512)
  endif()
  dptrain_wide_kernel(avx2 -mavx2 -mfma ${whole_256})
  dptrain_wide_kernel(avx512 -mavx512f -mfma ${whole_512}
                      # GCC 12 warns about its own intrinsics.
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
  set_source_files_properties(solver/flow/lanes/batch.cpp PROPERTIES COMPILE_DEFINITIONS DPTRAIN_WIDE_KERNELS)
endif()
