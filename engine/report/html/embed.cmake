# Turns the page's files into C strings, as html_page.h declares them. Included, it adds the
# generated source to insdog_report; the build then runs it as a script to write that source.

set(html_markup page.html)
set(html_style theme.css layout.css charts.css)
set(html_script dom.js model.js output.js details.js lists.js failures.js timeline.js
  graph_model.js graph.js summary.js main.js)

if(NOT CMAKE_SCRIPT_MODE_FILE)
  set(html_source ${CMAKE_CURRENT_BINARY_DIR}/html_page.c)
  set(html_files ${html_markup} ${html_style} ${html_script})
  list(TRANSFORM html_files PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
  add_custom_command(OUTPUT ${html_source}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${html_source} -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${html_files} ${CMAKE_CURRENT_LIST_FILE}
    COMMENT "Embedding the HTML report's page" VERBATIM)
  target_sources(insdog_report PRIVATE ${html_source})
  return()
endif()

set(source "#include \"report/html/html_page.h\"\n")
foreach(part markup style script)
  string(APPEND source "const char html_${part}[] = {\n")
  foreach(name IN LISTS html_${part})
    file(READ ${CMAKE_CURRENT_LIST_DIR}/${name} bytes HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${bytes}")
    string(APPEND source "${bytes}\n")
  endforeach()
  string(APPEND source "0};\n")
endforeach()
file(WRITE ${OUTPUT} "${source}")
