find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)

find_package(urdfdom REQUIRED)
find_package(console_bridge REQUIRED)
find_package(tinyxml2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET GLOBAL stb)
pkg_check_modules(ASSIMP REQUIRED IMPORTED_TARGET GLOBAL assimp)
find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
# Only Ceres's header-only TinySolver is used, so nothing of Ceres is linked.
find_path(CERES_INCLUDE_DIR ceres/tiny_solver.h REQUIRED)

if(PLUMBLINE_PROGRAM)
  # find_package(Bullet) would silently pick the single-precision build.
  pkg_check_modules(BULLET REQUIRED IMPORTED_TARGET bullet-float64)
  find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
  find_package(CLI11 REQUIRED)
endif()
