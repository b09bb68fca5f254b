#include "decode.h"

#include "../../sources/server.h"
#include "links.h"

#include <gmime/gmime.h>
#include <string.h>

typedef struct Contents {
    GString *text, *html;
    json_t *headers, *attachments;
} Contents;

/* Appends the bytes as UTF-8 with LF line ends. Those that do not fit their charset are read as
 * UTF-8, with U+FFFD for what is not. */
static void append_text(GString *text, const void *bytes, size_t length, const char *charset) {
    if (!length)
        return;
    gsize size = 0;
    g_autofree char *converted =
        charset ? g_convert(bytes, (gssize)length, "UTF-8", g_mime_charset_iconv_name(charset),
                            NULL, &size, NULL)
                : NULL;
    g_autofree char *valid =
        g_utf8_make_valid(converted ? converted : bytes, (gssize)(converted ? size : length));
    if (text->len && text->str[text->len - 1] != '\n')
        g_string_append_c(text, '\n');
    for (const char *at = valid; *at; at++)
        if (at[0] != '\r' || at[1] != '\n')
            g_string_append_c(text, *at);
}

/* The part's content without its transfer encoding. */
static GByteArray *content_of(GMimeObject *part) {
    GByteArray *bytes = g_byte_array_new();
    GMimeStream *stream = g_mime_stream_mem_new_with_byte_array(bytes);
    g_mime_stream_mem_set_owner(GMIME_STREAM_MEM(stream), FALSE);
    if (!GMIME_IS_PART(part))
        g_mime_object_write_content_to_stream(part, NULL, stream);
    else if (GMIME_PART(part)->content)
        g_mime_data_wrapper_write_to_stream(GMIME_PART(part)->content, stream);
    g_object_unref(stream);
    return bytes;
}

static json_t *attachment_value(GMimeContentType *type, const char *name, const GByteArray *bytes) {
    g_autofree char *spelt = g_mime_content_type_get_mime_type(type);
    g_autofree char *lower = g_ascii_strdown(spelt, -1);
    g_autofree char *hash = g_compute_checksum_for_data(G_CHECKSUM_SHA256, bytes->data, bytes->len);
    json_t *value = json_pack("{so so sI ss}", "filename", server_string(name), "content_type",
                              server_string(lower), "size", (json_int_t)bytes->len, "sha256", hash);
    if (g_mime_content_type_is_type(type, "text", "*")) {
        g_autoptr(GString) text = g_string_new("");
        append_text(text, bytes->data, bytes->len,
                    g_mime_content_type_get_parameter(type, "charset"));
        json_object_set_new(value, "text", server_string(text->str));
    }
    return value;
}

static void add_part(GMimeObject *parent, GMimeObject *part, void *context) {
    (void)parent;
    Contents *contents = context;
    if (GMIME_IS_MULTIPART(part)) {
        /* Where the boundary never comes, all of the body is the prologue. */
        const char *prologue = g_mime_multipart_get_prologue(GMIME_MULTIPART(part));
        if (prologue && g_mime_multipart_get_count(GMIME_MULTIPART(part)) == 0)
            append_text(contents->text, prologue, strlen(prologue), NULL);
        return;
    }
    GMimeContentType *type = g_mime_object_get_content_type(part);
    const char *name = g_mime_object_get_content_disposition_parameter(part, "filename");
    name = name ? name : g_mime_content_type_get_parameter(type, "name");
    bool is_body = !name && GMIME_IS_PART(part) && !g_mime_part_is_attachment(GMIME_PART(part));
    bool is_html = g_mime_content_type_is_type(type, "text", "html");
    g_autoptr(GByteArray) bytes = content_of(part);
    if (is_body && (is_html || g_mime_content_type_is_type(type, "text", "plain")))
        append_text(is_html ? contents->html : contents->text, bytes->data, bytes->len,
                    g_mime_content_type_get_parameter(type, "charset"));
    else
        json_array_append_new(contents->attachments, attachment_value(type, name, bytes));
}

/* Names are in lower case, and the values of a repeated header are joined. */
static void add_headers(json_t *headers, GMimeObject *object) {
    GMimeHeaderList *list = g_mime_object_get_header_list(object);
    for (int i = 0; i < g_mime_header_list_get_count(list); i++) {
        GMimeHeader *header = g_mime_header_list_get_header_at(list, i);
        g_autofree char *valid = g_utf8_make_valid(g_mime_header_get_name(header), -1);
        g_autofree char *name = g_ascii_strdown(valid, -1);
        const char *earlier = json_string_value(json_object_get(headers, name));
        g_autofree char *value = g_strconcat(earlier ? earlier : "", earlier ? ", " : "",
                                             g_mime_header_get_value(header), NULL);
        json_object_set_new(headers, name, server_string(value));
    }
}

/* Data that does not begin with a header is all text. */
static void add_mail(Contents *contents, const Mail *mail) {
    GMimeStream *stream = g_mime_stream_mem_new_with_buffer(mail->data, mail->length);
    GMimeParser *parser = g_mime_parser_new_with_stream(stream);
    GMimeMessage *message = g_mime_parser_construct_message(parser, NULL);
    if (message && g_mime_message_get_mime_part(message)) {
        /* GMime keeps the Content- headers with the part. */
        add_headers(contents->headers, GMIME_OBJECT(message));
        add_headers(contents->headers, g_mime_message_get_mime_part(message));
        g_mime_message_foreach(message, add_part, contents);
    } else {
        append_text(contents->text, mail->data, mail->length, NULL);
    }
    if (message)
        g_object_unref(message);
    g_object_unref(parser);
    g_object_unref(stream);
}

static json_t *recipients_of(const Mail *mail) {
    json_t *to = json_array();
    for (size_t i = 0; i < mail->recipients; i++)
        json_array_append_new(to, server_string(mail->to[i]));
    return to;
}

void record_refusal(const Mail *mail) {
    json_t *fields = mail->from ? json_pack("{so so}", "from", server_string(mail->from), "to",
                                            recipients_of(mail))
                                : json_object();
    json_object_set_new(
        fields, "refused",
        json_sprintf("the mail is larger than the limit of %d MiB", MESSAGE_LIMIT_MIB));
    server_record(fields, NULL, 0);
}

/* One mail is decoded at a time, since that takes several times its size in memory. */
void decode_and_record(const Mail *mail) {
    static GMutex lock;
    g_mutex_lock(&lock);
    g_autoptr(GString) text = g_string_new("");
    g_autoptr(GString) html = g_string_new("");
    Contents contents = {text, html, json_object(), json_array()};
    add_mail(&contents, mail);
    const char *subject = json_string_value(json_object_get(contents.headers, "subject"));
    server_record(json_pack("{so so so so so so so}", "from", server_string(mail->from), "to",
                            recipients_of(mail), "subject", server_string(subject), "html",
                            server_string(html->str), "links", links_find(text->str, html->str),
                            "headers", contents.headers, "attachments", contents.attachments),
                  text->str, text->len);
    g_mutex_unlock(&lock);
}
