plumbline_module(report FOLDER report PUBLIC plumbline::scenarios)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(plumbline ${cli_sources})
set_target_properties(plumbline PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(plumbline PRIVATE plumbline::report CLI11::CLI11)
plumbline_defaults(plumbline)
