pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)
add_bundled_plugin(sql PkgConfig::SQLITE)
