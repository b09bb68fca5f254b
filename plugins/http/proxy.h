/* Keeps the password of the environment's proxy out of libcurl's messages. */
#pragma once

#include "url.h"

#include <curl/curl.h>

/* Gives `detail`, or other words if it may quote a part of the proxy's login. */
const char *proxy_safe_detail(const Url *url, CURLcode code, const char *detail);
