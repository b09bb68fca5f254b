/* Any bytes from a client of the mailbox, and the same bytes as the data of a mail. */
#include "../../plugins/mailbox/server/smtp.h"
#include "fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_MAIL = 512 };

static size_t delivered;
static Input expected; /* the data that a mail must have, if that is known */

static void deliver(const Mail *mail) {
    INVARIANT(mail->from && mail->recipients && mail->length <= LARGEST_MAIL);
    for (size_t i = 0; i < mail->recipients; i++)
        INVARIANT(*mail->to[i] && strlen(mail->to[i]) <= SMTP_LONGEST_ADDRESS);
    INVARIANT(!expected.data || (mail->length == expected.length + 2 &&
                                 memcmp(mail->data, expected.data, expected.length) == 0));
    delivered++;
}

static void refuse(const Mail *mail) {
    INVARIANT(!mail->from || mail->length > LARGEST_MAIL);
}

static void serve(const void *bytes, size_t length) {
    char *replies = NULL;
    size_t size = 0;
    SmtpSession session = {fmemopen((void *)bytes, length, "r"),
                           open_memstream(&replies, &size),
                           fopen("/dev/null", "we"),
                           LARGEST_MAIL,
                           deliver,
                           refuse};
    delivered = 0;
    smtp_serve(&session);
    INVARIANT(!fclose(session.in) && !fclose(session.out) && !fclose(session.log));
    size_t accepted = 0;
    for (const char *line = replies, *previous = ""; *line; line = strchr(line, '\n') + 1) {
        INVARIANT(strspn(line, "0123456789") == 3 && strchr(line, '\n'));
        accepted += strncmp(previous, "354", 3) == 0 && *line == '2';
        previous = line;
    }
    INVARIANT(accepted == delivered);
    free(replies);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    expected = (Input){0};
    if (!size)
        return 0;
    serve(data, size);

    char *session = NULL;
    size_t length = 0;
    FILE *client = open_memstream(&session, &length);
    (void)fputs("MAIL FROM:<a>\r\nRCPT TO:<b>\r\nDATA\r\n", client);
    for (size_t i = 0; i < size; i++) {
        if (data[i] == '.' && (i == 0 || (i > 1 && memcmp(data + i - 2, "\r\n", 2) == 0)))
            (void)fputc('.', client);
        (void)fputc(data[i], client);
    }
    (void)fputs("\r\n.\r\n", client);
    INVARIANT(fclose(client) == 0);
    expected = (Input){(const char *)data, size};
    serve(session, length);
    INVARIANT(delivered == (size + 2 <= LARGEST_MAIL));
    free(session);
    return 0;
}
