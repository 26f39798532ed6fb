# `cmake --install`, `find_package(dptrain)` and the Debian package.

include(CMakePackageConfigHelpers)

set(layers base closure elements solver cases output validation jobs)
list(TRANSFORM layers PREPEND dptrain_ OUTPUT_VARIABLE libraries)
set_target_properties(dptrain_jobs PROPERTIES EXPORT_NAME dptrain)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dptrain)

install(TARGETS dptrain)
install(TARGETS ${libraries} EXPORT dptrainTargets)
include(cmake/Headers.cmake)
install(DIRECTORY cases/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/dptrain)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(EXPORT dptrainTargets NAMESPACE dptrain:: DESTINATION ${package_dir})
write_basic_package_version_file(dptrainConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dptrainConfig.cmake cmake/Dependencies.cmake
              ${PROJECT_BINARY_DIR}/dptrainConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dptrain project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libsundials-dev, libhdf5-dev, nlohmann-json3-dev, libfmt-dev, libnlopt-cxx-dev, libnlopt-dev, libzip-dev, libexpat1-dev")
include(CPack)
