cmake_minimum_required(VERSION 3.25)
project(Plumbline VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Calibration, localization and navigation for robots that carry a SLAM device")

option(PLUMBLINE_PROGRAM "Build the simulator and the plumbline program" ${PROJECT_IS_TOP_LEVEL})
option(PLUMBLINE_GUI "Build the window" ON)
option(PLUMBLINE_MPI "Share sweeps among MPI ranks, if MPI is installed" ON)
option(PLUMBLINE_TESTS "Build the tests" OFF)
option(PLUMBLINE_WERROR "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

add_subdirectory(core)
if(PLUMBLINE_PROGRAM)
  add_subdirectory(sim)
  add_subdirectory(scenarios)
  add_subdirectory(ui)
  if(PLUMBLINE_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()
