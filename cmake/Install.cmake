# The installed tree, the CMake package in it, and the Debian package of both.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Plumbline)
set(core_modules geometry calibration correction grids alignment slam navigation io)
list(TRANSFORM core_modules PREPEND plumbline_)
install(TARGETS plumbline_core ${core_modules} EXPORT PlumblineTargets)
set(modules ${core_modules})

if(PLUMBLINE_PROGRAM)
  list(APPEND modules plumbline_sim)
  install(TARGETS plumbline_sim EXPORT PlumblineTargets)
  # The program finds its data at ../share/plumbline, so these two places are fixed.
  install(TARGETS plumbline EXPORT PlumblineTargets DESTINATION bin)
  install(DIRECTORY assets DESTINATION share/plumbline)
  install(DIRECTORY scenarios DESTINATION share/plumbline FILES_MATCHING PATTERN *.yaml
          PATTERN engine EXCLUDE PATTERN experiments EXCLUDE PATTERN sweep EXCLUDE)
endif()

foreach(module IN LISTS modules)
  get_target_property(headers ${module} PLUMBLINE_HEADERS)
  if(headers)
    install(DIRECTORY ${headers} TYPE INCLUDE)
  endif()
endforeach()

install(EXPORT PlumblineTargets NAMESPACE plumbline:: DESTINATION ${package_dir})
write_basic_package_version_file(plumbline-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/plumbline-config.cmake cmake/StudyTests.cmake
              ${PROJECT_BINARY_DIR}/plumbline-config-version.cmake
        DESTINATION ${package_dir})
install(FILES README.md DESTINATION share/doc/plumbline)
install(DIRECTORY docs examples results DESTINATION share/doc/plumbline)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME plumbline)
set(CPACK_PACKAGE_CONTACT "Plumbline maintainers")
set(CPACK_PACKAGE_DESCRIPTION "A library and a program for real recordings, and a 100 Hz physics testbed.")
set(CPACK_PACKAGING_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# The shared libraries are found from the program itself; these are what it runs or loads later.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot-qt | gnuplot-x11")
if(PLUMBLINE_GUI)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libgl1, fonts-dejavu-core")
endif()
# The development packages are what a program that links plumbline::core or plumbline::sim needs.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "openmpi-bin, libeigen3-dev, libfmt-dev, libtbb-dev, libyaml-cpp-dev, \
liburdfdom-dev, libtinyxml2-dev, libstb-dev, libassimp-dev, libbullet-dev, libsqlite3-dev, libzstd-dev, liblz4-dev, \
libbz2-dev, zlib1g-dev, libfastcdr-dev")
include(CPack)
