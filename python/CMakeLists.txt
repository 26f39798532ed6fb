find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
                OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.12 CONFIG REQUIRED HINTS ${pybind11_hint})

pybind11_add_module(_core NO_EXTRAS module.cpp)
target_link_libraries(_core PRIVATE dptrain_cli)
install(TARGETS _core DESTINATION dptrain COMPONENT python EXCLUDE_FROM_ALL)

# With this folder of the build on PYTHONPATH, the package imports without being installed.
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY dptrain)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/dptrain)
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} dptrain/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
endforeach()
