find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET SLEPc>=3.18 PETSc>=3.18)
include(${PROJECT_SOURCE_DIR}/cmake/PetscPackages.cmake)
splinefem_check_petsc_packages(${SLEPC_INCLUDE_DIRS})
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Boost REQUIRED CONFIG COMPONENTS program_options)
find_package(VTKXML REQUIRED)

splinefem_add_layer(solver)
target_compile_options(splinefem_solver PRIVATE ${SPLINEFEM_KERNEL_OPTIONS})
target_compile_definitions(splinefem_solver PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(splinefem_solver
  PUBLIC splinefem::assembly
  PRIVATE PkgConfig::SLEPC MPI::MPI_C LAPACK::LAPACK tomlplusplus::tomlplusplus fmt::fmt)
target_link_libraries(splinefem_solver
  PRIVATE nlohmann_json::nlohmann_json Boost::program_options VTKXML::VTKXML)
set_source_files_properties(cli/command_line.cpp
  PROPERTIES COMPILE_DEFINITIONS SPLINEFEM_VERSION="${PROJECT_VERSION}")
# Reports take no time to run, and twice as long to compile when optimised.
set_source_files_properties(
  cli/arguments.cpp output/json_objects.cpp output/json_reports.cpp study/study_json.cpp
  PROPERTIES COMPILE_OPTIONS -O0)

add_executable(splinefem cli/main.cpp)
add_executable(splinefem::splinefem ALIAS splinefem)
target_link_libraries(splinefem PRIVATE splinefem::solver)
set_target_properties(splinefem PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
splinefem_set_warnings(splinefem)
