# Apart from test_solver, as these tests run the program and read its files with VTK.
add_executable(test_output estimates_test.cpp reports_test.cpp study_test.cpp vtk_test.cpp)
target_link_libraries(test_output PRIVATE test_main splinefem::solver VTKXML::VTKXML)
target_compile_definitions(test_output
  PRIVATE PROGRAM="$<TARGET_FILE:splinefem>" MPIEXEC="${MPIEXEC_EXECUTABLE}")
target_compile_options(test_output PRIVATE -O0)
splinefem_set_warnings(test_output)
add_test(NAME output COMMAND test_output)
set_tests_properties(output PROPERTIES ENVIRONMENT "${SPLINEFEM_MPI_TEST_ENVIRONMENT}")
