plumbline_module(report FOLDERS report PUBLIC plumbline::scenarios)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(plumbline)
plumbline_sources(plumbline ${cli_sources})
set_target_properties(plumbline PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(plumbline PRIVATE plumbline::report CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb)
plumbline_defaults(plumbline)

if(PLUMBLINE_GUI)
  pkg_check_modules(WINDOW REQUIRED IMPORTED_TARGET imgui epoxy glfw3 stb cgif)
  find_library(MESHOPTIMIZER_LIBRARY meshoptimizer REQUIRED)
  plumbline_module(gui FOLDERS gui PUBLIC plumbline::report PRIVATE PkgConfig::WINDOW ${MESHOPTIMIZER_LIBRARY}
                   ${CMAKE_DL_LIBS})
  target_compile_definitions(plumbline_gui PUBLIC PLUMBLINE_WITH_GUI PRIVATE GLFW_INCLUDE_NONE)
  target_link_libraries(plumbline PRIVATE plumbline::gui)
else()
  # The command still reads the window's options, and says that this build has none.
  target_include_directories(plumbline PRIVATE .)
endif()
