/* The files of html/, which html/embed.cmake joins and embeds. */
#pragma once

/* `html_markup` has a {{name}} wherever html_report.c puts something in. */
extern const char html_markup[], html_style[], html_script[];
