find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(environment ${SPLINEFEM_MPI_TEST_ENVIRONMENT}
    SPLINEFEM_PROGRAM=$<TARGET_FILE:splinefem> SPLINEFEM_MPIEXEC=${MPIEXEC_EXECUTABLE})
foreach(name accuracy analyses commands drawings examples manual options simplex slabs)
  add_test(NAME cli.${name} COMMAND Python3::Interpreter -B -m unittest ${name}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(cli.${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
