pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)
add_plugin(bank examples bank.c)
target_link_libraries(plugin_bank PRIVATE PkgConfig::SQLITE)
