#include "smtp.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

__attribute__((format(printf, 2, 3))) static void reply(const SmtpSession *session,
                                                        const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (*text >= '4')
        (void)fprintf(session->log, "refused: %s\n", text);
    (void)fprintf(session->out, "%s\r\n", text);
    (void)fflush(session->out);
}

/* Reads a line without its end. False if the session is over. */
static bool read_line(const SmtpSession *session, char line[SMTP_LONGEST_COMMAND + 1]) {
    size_t length = 0;
    for (int byte; (byte = getc(session->in)) != '\n'; line[length++] = (char)byte) {
        if (byte == EOF)
            return false;
        if (byte == '\0' || length == SMTP_LONGEST_COMMAND) {
            reply(session, "500 A command is text of at most %d bytes", SMTP_LONGEST_COMMAND);
            return false;
        }
    }
    line[length - (length && line[length - 1] == '\r')] = '\0';
    return true;
}

/* What follows the word and its spaces; NULL if the text does not begin with that word. */
static const char *after(const char *text, const char *word) {
    size_t length = strlen(word);
    if (strncasecmp(text, word, length) != 0 ||
        (text[length] && text[length] != ' ' && word[length - 1] != ':'))
        return NULL;
    return text + length + strspn(text + length, " ");
}

static void forget(Mail *mail) {
    free(mail->from);
    free(mail->data);
    for (size_t i = 0; i < mail->recipients; i++)
        free(mail->to[i]);
    *mail = (Mail){0};
}

static void refuse_size(const SmtpSession *session, const Mail *mail) {
    session->refuse(mail);
    reply(session, "552 The mail is larger than the limit of %zu bytes", session->largest_mail);
}

/* The address of "<address> parameters". NULL, and the client has been told, if it has none. */
static char *take_address(const SmtpSession *session, const char *path) {
    bool is_quoted = false;
    for (size_t i = 1; *path == '<' && path[i] && i <= SMTP_LONGEST_ADDRESS + 1; i++) {
        if (path[i] == '>' && !is_quoted)
            return strndup(path + 1, i - 1);
        is_quoted ^= path[i] == '"';
        i += path[i] == '\\' && path[i + 1];
    }
    reply(session, "501 An address stands in <>, and has at most %d bytes", SMTP_LONGEST_ADDRESS);
    return NULL;
}

static void take_sender(const SmtpSession *session, Mail *mail, const char *path) {
    const char *size = strcasestr(path, " SIZE=");
    if (mail->from)
        reply(session, "503 This mail has a sender already");
    else if (size && strtoull(size + strlen(" SIZE="), NULL, 10) > session->largest_mail)
        refuse_size(session, mail);
    else if ((mail->from = take_address(session, path)))
        reply(session, "250 OK");
}

static void take_recipient(const SmtpSession *session, Mail *mail, const char *path) {
    if (!mail->from) {
        reply(session, "503 MAIL must come before RCPT");
    } else if (mail->recipients == SMTP_MOST_RECIPIENTS) {
        reply(session, "452 A mail has at most %d recipients", SMTP_MOST_RECIPIENTS);
    } else if (after(path, "<>")) {
        reply(session, "501 The recipient's address is empty");
    } else if ((mail->to[mail->recipients] = take_address(session, path))) {
        mail->recipients++;
        reply(session, "250 OK");
    }
}

/* Counts all of the data, but keeps at most `room` bytes. Only CR LF ends a line, so a dot after a
 * bare LF is text. False if the client is gone before the line with the lone dot. */
static bool read_data(FILE *in, Mail *mail, size_t room) {
    for (bool is_line_start = true, is_after_return = false;;) {
        int byte = getc(in);
        if (is_line_start && byte == '.' && (byte = getc(in)) == '\r') {
            int next = getc(in);
            if (next == '\n')
                return true;
            (void)ungetc(next, in);
        }
        if (byte == EOF)
            return false;
        if (mail->length < room)
            mail->data[mail->length] = (char)byte;
        mail->length++;
        is_line_start = is_after_return && byte == '\n';
        is_after_return = byte == '\r';
    }
}

/* False if the session is over. */
static bool take_data(const SmtpSession *session, Mail *mail) {
    if (!mail->recipients) {
        reply(session, "503 RCPT must come before DATA");
        return true;
    }
    mail->data = malloc(session->largest_mail);
    if (!mail->data) {
        reply(session, "421 Out of memory");
        return false;
    }
    reply(session, "354 End with a line that has only a dot");
    if (!read_data(session->in, mail, session->largest_mail))
        return false;
    if (mail->length > session->largest_mail) {
        refuse_size(session, mail);
    } else {
        session->deliver(mail);
        reply(session, "250 OK");
    }
    forget(mail);
    return true;
}

/* Asks for what the command has not brought along. False if the session is over. */
static bool log_in(const SmtpSession *session, const char *mechanism) {
    const char *plain = after(mechanism, "PLAIN");
    const char *login = after(mechanism, "LOGIN");
    if (!plain && !login) {
        reply(session, "504 Log in by PLAIN or LOGIN");
        return true;
    }
    /* LOGIN's prompts are "Username:" and "Password:" in base64. */
    const char *prompts[] = {plain ? "" : "VXNlcm5hbWU6", plain ? NULL : "UGFzc3dvcmQ6", NULL};
    for (size_t i = *(plain ? plain : login) ? 1 : 0; prompts[i]; i++) {
        char answer[SMTP_LONGEST_COMMAND + 1];
        reply(session, "334 %s", prompts[i]);
        if (!read_line(session, answer))
            return false;
        if (strcmp(answer, "*") == 0) {
            reply(session, "501 The login was cancelled");
            return true;
        }
    }
    reply(session, "235 Logged in");
    return true;
}

/* False if the session is over. */
static bool obey(const SmtpSession *session, Mail *mail, const char *line) {
    const char *rest = NULL;
    if (after(line, "EHLO")) {
        forget(mail);
        reply(session,
              "250-localhost\r\n250-PIPELINING\r\n250-8BITMIME\r\n250-SMTPUTF8\r\n"
              "250-SIZE %zu\r\n250 AUTH PLAIN LOGIN",
              session->largest_mail);
    } else if (after(line, "HELO") || after(line, "RSET")) {
        forget(mail);
        reply(session, "250 localhost");
    } else if ((rest = after(line, "AUTH"))) {
        return log_in(session, rest);
    } else if ((rest = after(line, "MAIL FROM:"))) {
        take_sender(session, mail, rest);
    } else if ((rest = after(line, "RCPT TO:"))) {
        take_recipient(session, mail, rest);
    } else if (after(line, "DATA")) {
        return take_data(session, mail);
    } else if (after(line, "NOOP") || after(line, "VRFY")) {
        reply(session, "250 OK");
    } else if (after(line, "QUIT")) {
        reply(session, "221 Bye");
        return false;
    } else {
        reply(session, after(line, "STARTTLS") ? "502 This mailbox has no TLS"
                                               : "500 This mailbox does not know that command");
    }
    return true;
}

void smtp_serve(const SmtpSession *session) {
    Mail mail = {0};
    char line[SMTP_LONGEST_COMMAND + 1];
    reply(session, "220 localhost ESMTP insdog");
    while (!ferror(session->out) && read_line(session, line) && obey(session, &mail, line))
        continue;
    forget(&mail);
}
