cmake_minimum_required(VERSION 3.25)
project(PlumblineExample LANGUAGES CXX)

set(PLUMBLINE_REPOSITORY "" CACHE STRING "A git URL to build Plumbline from, instead of using the installed package")
set(PLUMBLINE_REVISION main CACHE STRING "The tag or commit to build")

if(PLUMBLINE_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(plumbline GIT_REPOSITORY ${PLUMBLINE_REPOSITORY} GIT_TAG ${PLUMBLINE_REVISION})
  FetchContent_MakeAvailable(plumbline)
else()
  find_package(Plumbline 1.0 REQUIRED)
endif()

add_executable(calibrate_and_localize calibrate_and_localize.cpp)
target_link_libraries(calibrate_and_localize PRIVATE plumbline::core)

# An estimator for --estimator is a program of its own, and does not link Plumbline.
find_package(Eigen3 QUIET)
find_package(nlohmann_json QUIET)
if(Eigen3_FOUND AND nlohmann_json_FOUND)
  add_executable(upright_correction upright_correction.cpp)
  target_compile_features(upright_correction PRIVATE cxx_std_20)
  target_link_libraries(upright_correction PRIVATE Eigen3::Eigen nlohmann_json::nlohmann_json)
endif()
