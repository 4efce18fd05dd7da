# Each module is one target with an include directory of its own, which holds only links to the module's folders.
# So an include names the folder, as "geometry/rotation.hpp" does, and one against the architecture's arrows finds
# no file.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  find_program(CCACHE_PROGRAM ccache)
  if(CCACHE_PROGRAM)
    # These settings let ccache work with precompiled headers and across checkouts. The last two spare it from
    # reading that large header again, and from preprocessing, for every unit.
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros
        CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_INODECACHE=1 CCACHE_DEPEND=1 ${CCACHE_PROGRAM})
  endif()
endif()

# Gives a target the project's warnings and floating-point rules.
function(plumbline_flags target)
  # Fused multiply-adds would make results depend on the processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         -ffp-contract=off -fno-math-errno -fno-semantic-interposition -pthread
                         $<$<BOOL:${PLUMBLINE_WERROR}>:-Werror>)
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()

# One precompiled header serves every target, which takes a third off the build.
file(CONFIGURE OUTPUT precompiled.cxx CONTENT "")
add_library(plumbline_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cxx)
plumbline_flags(plumbline_precompiled)
target_link_libraries(plumbline_precompiled PRIVATE Eigen3::Eigen)
target_compile_definitions(plumbline_precompiled PRIVATE EIGEN_MAX_ALIGN_BYTES=16)
target_precompile_headers(plumbline_precompiled PRIVATE ${CMAKE_CURRENT_LIST_DIR}/precompiled.hpp)

function(plumbline_defaults target)
  plumbline_flags(${target})
  target_precompile_headers(${target} REUSE_FROM plumbline_precompiled)
  # Executables too, since the header only fits code compiled as it was.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_compile_options(${target} PRIVATE -fPIC)
endfunction()

# Compiles the sources of each folder as one unit, so that the templates they share are instantiated once. Names in
# their unnamed namespaces must therefore differ.
function(plumbline_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PLUMBLINE_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

function(plumbline_link_folder folder link)
  cmake_path(GET link PARENT_PATH parent)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${folder} ${link} SYMBOLIC)
endfunction()

# plumbline_module(NAME FOLDERS dirs... [BASE dir] [PUBLIC targets...] [PRIVATE targets...]) makes plumbline::NAME
# from every source in the folders, which are named from BASE. Headers in a plumbline/ subfolder are the installed
# ones.
function(plumbline_module name)
  cmake_parse_arguments(ARG "" "BASE" "FOLDERS;PUBLIC;PRIVATE" ${ARGN})
  set(target plumbline_${name})
  set(includes ${PROJECT_BINARY_DIR}/include/${target})
  add_library(${target} STATIC)
  add_library(plumbline::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  foreach(spelling IN LISTS ARG_FOLDERS)
    get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR}/${ARG_BASE}/${spelling} ABSOLUTE)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    plumbline_sources(${target} ${sources})
    plumbline_link_folder(${folder} ${includes}/${spelling})
    if(EXISTS ${folder}/plumbline)
      plumbline_link_folder(${folder}/plumbline ${includes}/plumbline)
      set_target_properties(${target} PROPERTIES PLUMBLINE_HEADERS ${folder}/plumbline)
    endif()
  endforeach()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${includes}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_link_libraries(${target} PUBLIC ${ARG_PUBLIC})
  # Libraries found by pkg-config have no target in a user's project, so the installed package names their files.
  foreach(library IN LISTS ARG_PRIVATE)
    if(library MATCHES "^PkgConfig::(.*)")
      target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${library}>)
      foreach(file IN LISTS ${CMAKE_MATCH_1}_LIBRARIES)
        target_link_libraries(${target} INTERFACE $<INSTALL_INTERFACE:$<LINK_ONLY:${file}>>)
      endforeach()
    else()
      target_link_libraries(${target} PRIVATE ${library})
    endif()
  endforeach()
  plumbline_defaults(${target})
endfunction()
