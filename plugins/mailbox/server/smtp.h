/* The server's side of one SMTP session. It takes any login, sender and recipient. */
#pragma once

#include <stdio.h>

enum { SMTP_LONGEST_COMMAND = 12288, SMTP_LONGEST_ADDRESS = 320, SMTP_MOST_RECIPIENTS = 1000 };

typedef struct Mail {
    char *from, *to[SMTP_MOST_RECIPIENTS]; /* the envelope */
    size_t recipients;
    char *data; /* as sent, but for the dots that SMTP adds */
    size_t length;
} Mail;

typedef struct SmtpSession {
    FILE *in, *out;
    FILE *log; /* gets a line for each refusal */
    size_t largest_mail;
    void (*deliver)(const Mail *mail); /* called before the client is told that the mail is taken */
    void (*refuse)(const Mail *mail);  /* the same for one that is too large, with what is known */
} SmtpSession;

/* Returns when the client quits or is gone. */
void smtp_serve(const SmtpSession *session);
