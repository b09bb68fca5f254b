# Not bundled: the program finds it only with --plugin-dir.
add_plugin(example examples example.c)
