plumbline_module(sim PUBLIC plumbline::geometry plumbline::grids PRIVATE PkgConfig::BULLET)
target_include_directories(plumbline_sim SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
