/* The requests and responses of a step, as a failure or -v shows them. */
#pragma once

#include "credentials.h"
#include "request.h"
#include "response.h"

typedef struct Transcript {
    Text text;
    Credentials credentials;
} Transcript;

void transcript_add_request(Transcript *transcript, const Request *request, const Fields *headers);
void transcript_add_response_head(Transcript *transcript, const Response *response);
void transcript_add_response_body(Transcript *transcript, const Response *response);

/* A message on the request, "GET URL: what", with the credentials masked. */
const char *transcript_message(const Transcript *transcript, const Request *request,
                               const char *what);
/* Hands it to the program, which alone knows whether the step fails. */
void transcript_explain(Transcript *transcript);
