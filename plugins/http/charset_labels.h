/* Charset labels as browsers read them, by the WHATWG Encoding Standard. */
#pragma once

/* iconv's name for what the label means on the web. Other labels are returned as they are. */
const char *charset_of_label(const char *label);
