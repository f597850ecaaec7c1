splinefem_add_layer(assembly)
target_link_libraries(splinefem_assembly PUBLIC splinefem::meshes PRIVATE fmt::fmt)
target_compile_options(splinefem_assembly PRIVATE ${SPLINEFEM_KERNEL_OPTIONS})
