splinefem_add_program(spline_products splinefem::basis)
if(SPLINEFEM_SOLVER)
  splinefem_add_program(simplex_plate splinefem::solver)
endif()
