splinefem_add_program(spline_products splinefem::basis)
