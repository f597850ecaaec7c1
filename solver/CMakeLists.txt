find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET SLEPc PETSc)
find_package(tomlplusplus REQUIRED)

splinefem_add_layer(solver)
target_compile_definitions(splinefem_solver PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(splinefem_solver
  PUBLIC splinefem::assembly
  PRIVATE PkgConfig::SLEPC MPI::MPI_C LAPACK::LAPACK tomlplusplus::tomlplusplus fmt::fmt)
