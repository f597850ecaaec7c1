find_package(pugixml REQUIRED)

splinefem_add_layer(meshes)
target_link_libraries(splinefem_meshes PUBLIC splinefem::basis PRIVATE pugixml::pugixml fmt::fmt)
