plumbline_module(geometry FOLDERS geometry PUBLIC Eigen3::Eigen)
# Fixes the layout of Eigen members, so that programs built with -march=native agree with these libraries.
target_compile_definitions(plumbline_geometry PUBLIC EIGEN_MAX_ALIGN_BYTES=16)

plumbline_module(calibration FOLDERS calibration PUBLIC plumbline::geometry)
target_include_directories(plumbline_calibration SYSTEM PRIVATE ${CERES_INCLUDE_DIR})
plumbline_module(correction FOLDERS correction PUBLIC plumbline::geometry)
plumbline_module(grids FOLDERS mapping/grids PUBLIC plumbline::geometry)
plumbline_module(alignment FOLDERS mapping/alignment PUBLIC plumbline::grids)
target_include_directories(plumbline_alignment SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
plumbline_module(slam FOLDERS mapping/slam PUBLIC plumbline::grids PRIVATE TBB::tbb)
plumbline_module(navigation FOLDERS navigation PUBLIC plumbline::alignment)
plumbline_module(io FOLDERS io PUBLIC plumbline::calibration plumbline::slam
                 PRIVATE PkgConfig::STB PkgConfig::ASSIMP yaml-cpp urdfdom::urdfdom_model
                         console_bridge::console_bridge tinyxml2::tinyxml2 PkgConfig::BAGS BZip2::BZip2 fastcdr)
# Header-only, and in no installed header, so the installed package does not ask for it.
target_link_libraries(plumbline_io PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_definitions(plumbline_io PRIVATE PLUMBLINE_VERSION="${PROJECT_VERSION}")

add_library(plumbline_core INTERFACE)
add_library(plumbline::core ALIAS plumbline_core)
set_target_properties(plumbline_core PROPERTIES EXPORT_NAME core)
target_link_libraries(plumbline_core INTERFACE plumbline::calibration plumbline::correction plumbline::navigation
                      plumbline::slam plumbline::io)
