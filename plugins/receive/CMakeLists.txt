add_bundled_plugin(receive ${CMAKE_DL_LIBS})
target_sources(plugin_receive PRIVATE ../sources/source.c)
