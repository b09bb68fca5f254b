#include "charset_labels.h"

#include "text.h"

#include <string.h>

/* Only the labels that iconv lacks, or takes for a narrower charset. */
static const struct {
    const char *charset;
    const char *labels;
} meanings[] = {
    {"UTF-8", " utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8 "},
    {"UTF-16LE", " utf-16 unicode csunicode ucs-2 iso-10646-ucs-2 unicodefeff "},
    {"UTF-16BE", " unicodefffe "},
    {"ASCII", " ascii us-ascii ansi_x3.4-1968 "},
    {"CP1250", " windows-1250 x-cp1250 "},
    {"CP1251", " windows-1251 x-cp1251 "},
    {"CP1252", " windows-1252 x-cp1252 iso-8859-1 iso8859-1 iso88591 iso_8859-1 iso_8859-1:1987 "
               "iso-ir-100 latin1 l1 csisolatin1 cp819 ibm819 "},
    {"CP1253", " windows-1253 x-cp1253 "},
    {"CP1254", " windows-1254 x-cp1254 iso-8859-9 iso8859-9 iso88599 iso_8859-9 iso_8859-9:1989 "
               "iso-ir-148 latin5 l5 csisolatin5 "},
    {"CP1255", " windows-1255 x-cp1255 "},
    {"CP1256", " windows-1256 x-cp1256 "},
    {"CP1257", " windows-1257 x-cp1257 "},
    {"CP1258", " windows-1258 x-cp1258 "},
    {"CP874", " windows-874 dos-874 tis-620 iso-8859-11 iso8859-11 iso885911 "},
    {"ISO-8859-6", " iso-8859-6-e iso-8859-6-i csiso88596e csiso88596i "},
    {"ISO-8859-7", " sun_eu_greek "},
    {"ISO-8859-8", " iso-8859-8-e iso-8859-8-i csiso88598e csiso88598i visual logical "},
    {"ISO-8859-15", " l9 csisolatin9 "},
    {"KOI8-R", " koi koi8 koi8_r "},
    {"MACINTOSH", " x-mac-roman "},
    {"MAC-CYRILLIC", " x-mac-cyrillic x-mac-ukrainian "},
    {"CP932", " shift_jis shift-jis sjis x-sjis ms_kanji csshiftjis "},
    {"EUC-JP-MS", " euc-jp x-euc-jp cseucpkdfmtjapanese "},
    {"GB18030", " gbk x-gbk gb2312 gb_2312 gb_2312-80 csgb2312 chinese iso-ir-58 csiso58gb231280 "},
    {"BIG5-HKSCS", " big5 cn-big5 csbig5 x-x-big5 "},
    {"CP949", " euc-kr cseuckr windows-949 korean ks_c_5601-1987 ks_c_5601-1989 ksc5601 ksc_5601 "
              "csksc56011987 iso-ir-149 "}};

const char *charset_of_label(const char *label) {
    const char *word = insdog->format(" %s ", label);
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (strcasestr(meanings[i].labels, word))
            return meanings[i].charset;
    return label;
}
