plumbline_module(sim FOLDERS sim BASE .. PUBLIC plumbline::geometry plumbline::grids PRIVATE PkgConfig::BULLET)
target_include_directories(plumbline_sim SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
