plumbline_module(scenarios FOLDERS engine experiments sweep PUBLIC plumbline::sim plumbline::core
                 PRIVATE TBB::tbb nlohmann_json::nlohmann_json)

# The program looks for its data in ../share/plumbline, so the build tree has the installed tree's shape.
set(data ${PROJECT_BINARY_DIR}/share/plumbline)
file(MAKE_DIRECTORY ${data})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${data}/scenarios SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/assets ${data}/assets SYMBOLIC)

if(PLUMBLINE_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(MPI_C_FOUND)
  target_link_libraries(plumbline_scenarios PRIVATE MPI::MPI_C)
  target_compile_definitions(plumbline_scenarios PUBLIC PLUMBLINE_WITH_MPI PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
