splinefem_add_program(spline_products splinefem::basis)

if(SPLINEFEM_SOLVER)
  splinefem_add_program(assembly_speed splinefem::solver)
  find_package(Python3 3.11 COMPONENTS Interpreter)
endif()

if(SPLINEFEM_SOLVER AND Python3_FOUND)
  add_test(NAME benchmarks COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run --quick
           --build ${PROJECT_BINARY_DIR} --mpiexec ${MPIEXEC_EXECUTABLE})
  set_tests_properties(benchmarks PROPERTIES ENVIRONMENT "${SPLINEFEM_MPI_TEST_ENVIRONMENT}")
endif()
