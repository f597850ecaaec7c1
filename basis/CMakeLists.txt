splinefem_add_layer(basis)
# The other layers use Eigen too, but no public header does.
target_link_libraries(splinefem_basis PUBLIC $<BUILD_INTERFACE:Eigen3::Eigen>)
