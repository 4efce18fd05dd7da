cmake_minimum_required(VERSION 3.25)
project(PlumblineAccuracyExample LANGUAGES C CXX)

set(PLUMBLINE_REPOSITORY "" CACHE STRING "A git URL to build Plumbline from, instead of using the installed package")
set(PLUMBLINE_REVISION main CACHE STRING "The tag or commit to build")

if(PLUMBLINE_REPOSITORY)
  set(PLUMBLINE_PROGRAM ON)
  set(PLUMBLINE_GUI OFF)
  set(PLUMBLINE_MPI OFF)
  include(FetchContent)
  FetchContent_Declare(plumbline GIT_REPOSITORY ${PLUMBLINE_REPOSITORY} GIT_TAG ${PLUMBLINE_REVISION})
  FetchContent_MakeAvailable(plumbline)
else()
  find_package(Plumbline 1.1 REQUIRED)
endif()

enable_testing()
plumbline_add_study_test(STUDY mount.yaml)

# The same limits with a tracker five times as noisy must be missed, or they would guard nothing.
plumbline_add_study_test(STUDY mount.yaml NAME Study.noisy_tracker OPTIONS --set noise.device_position=0.01)
set_tests_properties(Study.noisy_tracker PROPERTIES PASS_REGULAR_EXPRESSION "Missed: mean")
