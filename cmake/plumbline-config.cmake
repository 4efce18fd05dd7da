# For find_package(Plumbline): defines plumbline::core and, if they were built, plumbline::sim and the program
# plumbline::plumbline, which plumbline_add_study_test runs.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(fmt)
find_dependency(TBB)
find_dependency(yaml-cpp)
find_dependency(console_bridge)
find_dependency(urdfdom)
find_dependency(tinyxml2)
find_dependency(BZip2)
find_dependency(fastcdr)
include(${CMAKE_CURRENT_LIST_DIR}/PlumblineTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/StudyTests.cmake)
