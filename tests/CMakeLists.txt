find_package(GTest REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
include(GoogleTest)

plumbline_module(test_support FOLDER support PUBLIC plumbline::report)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(plumbline_tests ${sources})
set_target_properties(plumbline_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_include_directories(plumbline_tests PRIVATE .)
target_link_libraries(plumbline_tests PRIVATE plumbline::test_support GTest::gmock_main ${RAPIDCHECK_LIBRARY}
                      nlohmann_json::nlohmann_json)
target_compile_definitions(plumbline_tests PRIVATE PLUMBLINE_PROGRAM="$<TARGET_FILE:plumbline>"
                           PLUMBLINE_SOURCE="${PROJECT_SOURCE_DIR}")
plumbline_defaults(plumbline_tests)
target_compile_options(plumbline_tests PRIVATE -O1)
add_dependencies(plumbline_tests plumbline)
gtest_discover_tests(plumbline_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 TIMEOUT 1500)
