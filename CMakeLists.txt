cmake_minimum_required(VERSION 3.25)
project(splinefem VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Finite elements on B-spline, NURBS and simplex-spline bases")

option(SPLINEFEM_SOLVER "Build the solver layer and the program (needs PETSc, SLEPc, VTK)" ON)
option(SPLINEFEM_TESTS "Build the tests, C++ examples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(SPLINEFEM_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(cmake/Targets.cmake)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)

add_subdirectory(basis)
add_subdirectory(meshes)
add_subdirectory(assembly)
if(SPLINEFEM_SOLVER)
  add_subdirectory(solver)
endif()

if(SPLINEFEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
  add_subdirectory(benchmarks)
endif()
