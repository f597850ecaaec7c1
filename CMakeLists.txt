cmake_minimum_required(VERSION 3.25)
project(splinefem VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Finite elements on B-spline, NURBS and simplex-spline bases")

include(CMakeDependentOption)
option(SPLINEFEM_BASIS_ONLY "Build only the spline library (needs only Eigen)" OFF)
cmake_dependent_option(SPLINEFEM_SOLVER
  "Build the solver layer and the program (needs PETSc, SLEPc, VTK)" ON
  "NOT SPLINEFEM_BASIS_ONLY" OFF)
cmake_dependent_option(SPLINEFEM_TESTS
  "Build the tests, C++ examples and benchmarks" ${PROJECT_IS_TOP_LEVEL}
  "NOT SPLINEFEM_BASIS_ONLY" OFF)
option(SPLINEFEM_UNITY "Compile each folder as one unit, which makes a cold build far quicker" ON)
option(SPLINEFEM_WERROR "Treat warnings as errors" OFF)
option(SPLINEFEM_FUZZ "Build libFuzzer programs for the readers (needs Clang)" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(cmake/Targets.cmake)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)

if(SPLINEFEM_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "SPLINEFEM_FUZZ needs Clang: configure with CXX=clang++-16")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
  add_subdirectory(tests/fuzz)
endif()

set(layers basis)
if(NOT SPLINEFEM_BASIS_ONLY)
  find_package(fmt REQUIRED)
  list(APPEND layers meshes assembly)
endif()
if(SPLINEFEM_SOLVER)
  list(APPEND layers solver)
endif()
foreach(layer IN LISTS layers)
  add_subdirectory(${layer})
endforeach()
include(cmake/Install.cmake)

if(SPLINEFEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
  add_subdirectory(benchmarks)
endif()
