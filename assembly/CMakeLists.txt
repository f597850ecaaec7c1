splinefem_add_layer(assembly)
target_link_libraries(splinefem_assembly PUBLIC splinefem::meshes PRIVATE fmt::fmt)
# Strict ISO mode forbids fused multiply-adds, and errno keeps sqrt from vectorising.
target_compile_options(splinefem_assembly PRIVATE -ffp-contract=fast -fno-math-errno -Wno-psabi)
