plumbline_module(scenarios PUBLIC plumbline::sim plumbline::core PRIVATE TBB::tbb nlohmann_json::nlohmann_json)

# The program looks for its data in ../share/plumbline, so the build tree has the installed tree's shape.
set(data ${PROJECT_BINARY_DIR}/share/plumbline)
file(MAKE_DIRECTORY ${data})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${data}/scenarios SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/assets ${data}/assets SYMBOLIC)
