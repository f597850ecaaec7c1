splinefem_add_program(product_stability splinefem::basis)
add_test(NAME example.product_stability COMMAND product_stability)
set_tests_properties(example.product_stability PROPERTIES
  PASS_REGULAR_EXPRESSION "^order,r,method,value\n4,0,auto,4\\.19444444444.*\n10,15,parts,")

if(SPLINEFEM_SOLVER)
  splinefem_add_program(neamtu_traas_plate splinefem::solver)
  add_test(NAME example.neamtu_traas_plate COMMAND neamtu_traas_plate)
  set_tests_properties(example.neamtu_traas_plate PROPERTIES
    PASS_REGULAR_EXPRESSION "D  0\\.08808  0\\.08592    0\\.08[6-9]..  0\\.088[01]")

  splinefem_add_program(thickness_sweep splinefem::solver)
  add_test(NAME example.thickness_sweep COMMAND thickness_sweep)
  # Between a beam's q L^4 / (8 D), 0.0130, and that over 1 - nu^2.
  set_tests_properties(example.thickness_sweep PROPERTIES
    PASS_REGULAR_EXPRESSION "taper 0: w = 0\\.013")

  file(GLOB problems CONFIGURE_DEPENDS *.toml)
  foreach(problem IN LISTS problems)
    cmake_path(GET problem STEM name)
    add_test(NAME example.${name} COMMAND splinefem run ${problem})
  endforeach()
endif()
