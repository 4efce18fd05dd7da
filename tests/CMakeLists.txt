find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
include(GoogleTest)

plumbline_module(test_support FOLDERS support PUBLIC plumbline::report)

# plumbline_test_program(NAME PATTERN LIBRARIES...) builds beside the program, whose data it shares.
function(plumbline_test_program name pattern)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${pattern})
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE plumbline::test_support nlohmann_json::nlohmann_json ${ARGN})
  target_compile_definitions(${name} PRIVATE PLUMBLINE_SOURCE="${PROJECT_SOURCE_DIR}")
  plumbline_defaults(${name})
  add_dependencies(${name} plumbline)
endfunction()

plumbline_test_program(plumbline_tests *_test.cpp GTest::gmock_main ${RAPIDCHECK_LIBRARY} PkgConfig::STB
                       $<TARGET_NAME_IF_EXISTS:plumbline::gui>)
target_compile_options(plumbline_tests PRIVATE -O1)
gtest_discover_tests(plumbline_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 TIMEOUT 1500)

# OpenCV is a peer to compare with. It stays out of the other tests, which it would slow to start.
find_path(OPENCV_INCLUDE_DIR opencv2/calib3d.hpp PATH_SUFFIXES opencv4 REQUIRED)
add_library(opencv_peer INTERFACE)
target_include_directories(opencv_peer SYSTEM INTERFACE ${OPENCV_INCLUDE_DIR})
target_link_libraries(opencv_peer INTERFACE opencv_calib3d opencv_core)
plumbline_test_program(plumbline_peer_tests peers/*.cpp opencv_peer GTest::gtest_main)
gtest_discover_tests(plumbline_peer_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

# The Python package rosbags is a peer too. These skip unless PLUMBLINE_ROSBAGS_PYTHON names a Python that has it.
foreach(direction reads_ours writes_for_us)
  add_test(NAME Rosbags.${direction}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/peers/with_rosbags.sh rosbags_${direction}.py $<TARGET_FILE:plumbline>)
  set_tests_properties(Rosbags.${direction} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

plumbline_test_program(plumbline_benchmarks benchmarks/*.cpp opencv_peer PkgConfig::BULLET benchmark::benchmark_main)

# Only the benchmark beside rbpf-slam needs this.
find_package(mrpt-obs QUIET)
if(mrpt-obs_FOUND)
  add_executable(rawlog_with_actions mrpt/rawlog_with_actions.cpp)
  set_target_properties(rawlog_with_actions PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  target_link_libraries(rawlog_with_actions PRIVATE mrpt::obs)
  plumbline_flags(rawlog_with_actions)
endif()

plumbline_test_program(plumbline_allocation_tests allocations/*.cpp GTest::gtest_main)
target_link_options(plumbline_allocation_tests PRIVATE -Wl,--wrap=malloc)
gtest_discover_tests(plumbline_allocation_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

file(GLOB studies CONFIGURE_DEPENDS accuracy/studies/*.yaml)
foreach(study IN LISTS studies)
  plumbline_add_study_test(STUDY ${study})
endforeach()

foreach(way installed fetched)
  add_test(NAME Package.${way}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package_test.sh ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endforeach()

# Built here too, so that the warnings and clang-tidy reach them.
add_library(plumbline_extras OBJECT fuzz/fuzz_main.cpp ../examples/calibrate_and_localize.cpp)
target_link_libraries(plumbline_extras PRIVATE plumbline::test_support)
plumbline_defaults(plumbline_extras)

# What each release promised. Nothing in those folders is ever edited.
foreach(minor 0 1)
  set(program plumbline_release_1_${minor})
  add_executable(${program} release-1.${minor}/library.cpp)
  target_link_libraries(${program} PRIVATE plumbline::core plumbline::sim)
  # No precompiled header, which a user would not have either.
  plumbline_flags(${program})
  target_compile_options(${program} PRIVATE -O0)
endforeach()
set(release ${CMAKE_CURRENT_SOURCE_DIR}/release-1.0)
add_test(NAME Promises.library_1_1
         COMMAND plumbline_release_1_1 ${release}/mast.urdf ${CMAKE_CURRENT_SOURCE_DIR}/release-1.1)
add_test(NAME Promises.library COMMAND plumbline_release_1_0 ${release}/mast.urdf release-1.0)
foreach(part options files)
  add_test(NAME Promises.${part} COMMAND ${release}/commands.sh $<TARGET_FILE:plumbline> ${part})
endforeach()
if(PLUMBLINE_GUI)
  add_test(NAME Promises.window COMMAND ${release}/commands.sh $<TARGET_FILE:plumbline> window)
endif()
include(${CMAKE_CURRENT_SOURCE_DIR}/Examples.cmake OPTIONAL)
