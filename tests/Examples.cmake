# The estimators that the tests and benchmarks pass to --estimator.
add_executable(upright_correction ${PROJECT_SOURCE_DIR}/examples/upright_correction.cpp)
target_link_libraries(upright_correction PRIVATE Eigen3::Eigen nlohmann_json::nlohmann_json)
add_executable(instant_estimator ${CMAKE_CURRENT_LIST_DIR}/estimators/instant_estimator.cpp)

foreach(program upright_correction instant_estimator)
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  plumbline_flags(${program})
endforeach()
add_dependencies(plumbline_tests upright_correction instant_estimator)
add_dependencies(plumbline_benchmarks instant_estimator)
