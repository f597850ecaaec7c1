splinefem_add_layer(basis)
target_link_libraries(splinefem_basis PUBLIC Eigen3::Eigen)
