#include "http/url.h"

#include <curl/curl.h>

#include <arpa/inet.h>

#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

static char *part_of(CURLU *url, CURLUPart which) {
    char *part = NULL;
    if (curl_url_get(url, which, &part, CURLU_DEFAULT_PORT) != CURLUE_OK)
        return NULL;
    char *copy = strdup(part);
    curl_free(part);
    return copy;
}

static bool has_part(CURLU *url, CURLUPart which) {
    char *part = NULL;
    CURLUcode code = curl_url_get(url, which, &part, 0);
    curl_free(part);
    return code == CURLUE_OK || code == CURLUE_OUT_OF_MEMORY;
}

static char *lower(char *text) {
    for (char *c = text; c && *c; c++)
        if (*c >= 'A' && *c <= 'Z')
            *c += 'a' - 'A';
    return text;
}

static char *origin_of(CURLU *url) {
    char *scheme = part_of(url, CURLUPART_SCHEME), *host = part_of(url, CURLUPART_HOST);
    char *port = part_of(url, CURLUPART_PORT);
    char *origin = scheme && host && port ? nci_addon_format("%s://%s:%s", scheme, host, port) : 0;
    free(scheme);
    free(host);
    free(port);
    return lower(origin);
}

static bool is_loopback(const char *host) {
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> 24 == 127;
    return strcmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

/* Messages leave the URL out: it may hold a password or a key. */
static netcentral_status read_site(netcentral_context *ctx, CURLU *url, const char *text,
                                   nci_http_site *site) {
    site->secure = curl_strnequal(text, "https://", 8);
    if (!site->secure && !curl_strnequal(text, "http://", 7))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the URL must start with https:// or http://");
    CURLUcode code = curl_url_set(url, CURLUPART_URL, text, 0);
    if (code != CURLUE_OK)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the URL is malformed: %s",
                        curl_url_strerror(code));
    if (has_part(url, CURLUPART_USER) || has_part(url, CURLUPART_PASSWORD) ||
        has_part(url, CURLUPART_QUERY) || has_part(url, CURLUPART_FRAGMENT))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the URL may have no user, password, query or fragment; a token goes "
                        "in `token_env` or `token_file`");
    site->origin = origin_of(url);
    site->host = lower(part_of(url, CURLUPART_HOST));
    char *path = part_of(url, CURLUPART_PATH);
    if (path) {
        nci_string escaped = {0};
        nci_http_escape(&escaped, path, "/%:@!$&'()*+,;=");
        while (escaped.length > 0 && escaped.bytes[escaped.length - 1] == '/')
            escaped.length--;
        site->path = nci_string_take(&escaped);
        free(path);
    }
    if (!site->origin || !site->host || !site->path)
        return ADDON_NO_MEMORY(ctx);
    site->loopback = is_loopback(site->host);
    return NETCENTRAL_OK;
}

netcentral_status nci_http_site_parse(netcentral_context *ctx, const char *url,
                                      nci_http_site *site) {
    *site = (nci_http_site){0};
    CURLU *parsed = curl_url();
    netcentral_status status = parsed ? read_site(ctx, parsed, url, site) : ADDON_NO_MEMORY(ctx);
    curl_url_cleanup(parsed);
    return status;
}

void nci_http_site_free(nci_http_site *site) {
    free(site->origin);
    free(site->host);
    free(site->path);
}

bool nci_http_site_is_within(const nci_http_site *site, const char *domain) {
    size_t length = strlen(site->host), wanted = strlen(domain);
    if (length < wanted || !curl_strequal(site->host + length - wanted, domain))
        return false;
    return length == wanted || site->host[length - wanted - 1] == '.';
}

void nci_http_escape(nci_string *url, const char *text, const char *kept) {
    for (const char *c = text; *c; c++) {
        if (strchr(LETTERS_AND_DIGITS "-._~", *c) || strchr(kept, *c))
            nci_string_add(url, c, 1);
        else
            nci_string_print(url, "%%%02X", (unsigned char)*c);
    }
}

char *nci_http_replace(const char *text, const char *placeholder, const char *value) {
    if (!text || !value)
        return NULL;
    nci_string filled = {0};
    for (const char *found; (found = strstr(text, placeholder));) {
        nci_string_print(&filled, "%.*s%s", (int)(found - text), text, value);
        text = found + strlen(placeholder);
    }
    nci_string_print(&filled, "%s", text);
    return nci_string_take(&filled);
}

/* Where the parameter's value starts, or NULL. */
static const char *find_value(const char *target, const char *name) {
    size_t length = strlen(name);
    for (const char *mark = strchr(target, '?'); mark; mark = strchr(mark + 1, '&'))
        if (strncmp(mark + 1, name, length) == 0 && mark[1 + length] == '=')
            return mark + length + 2;
    return NULL;
}

char *nci_http_with_parameter(const char *target, const char *name, const char *value) {
    const char *old = find_value(target, name);
    nci_string changed = {0};
    if (old) {
        nci_string_add(&changed, target, (size_t)(old - target));
    } else {
        nci_string_print(&changed, "%s%c", target, strchr(target, '?') ? '&' : '?');
        nci_http_escape(&changed, name, "");
        nci_string_add(&changed, "=", 1);
    }
    nci_http_escape(&changed, value, "");
    nci_string_print(&changed, "%s", old ? old + strcspn(old, "&") : "");
    return nci_string_take(&changed);
}

uint64_t nci_http_parameter(const char *target, const char *name, uint64_t fallback) {
    const char *value = find_value(target, name);
    return value ? strtoull(value, NULL, 10) : fallback;
}

static bool find_target(const nci_http_site *site, CURLU *url, char **target) {
    if (!has_part(url, CURLUPART_HOST) || has_part(url, CURLUPART_USER))
        return true;
    char *origin = origin_of(url), *path = part_of(url, CURLUPART_PATH);
    char *query = part_of(url, CURLUPART_QUERY);
    bool had_memory = origin && path && (query || !has_part(url, CURLUPART_QUERY));
    if (had_memory && strcmp(origin, site->origin) == 0) {
        *target = nci_addon_format("%s%s%s", path, query ? "?" : "", query ? query : "");
        had_memory = *target != NULL;
    }
    free(origin);
    free(path);
    free(query);
    return had_memory;
}

bool nci_http_follow(const nci_http_site *site, const char *from, const char *link, char **target) {
    nci_string escaped = {0};
    nci_http_escape(&escaped, link, ":/?#[]@!$&'()*+,;=%");
    char *base = nci_addon_format("%s%s", site->origin, from), *next = nci_string_take(&escaped);
    CURLU *url = curl_url();
    CURLUcode code =
        url && base && next ? curl_url_set(url, CURLUPART_URL, base, 0) : CURLUE_OUT_OF_MEMORY;
    if (code == CURLUE_OK)
        code = curl_url_set(url, CURLUPART_URL, next, 0);
    *target = NULL;
    bool had_memory =
        code == CURLUE_OK ? find_target(site, url, target) : code != CURLUE_OUT_OF_MEMORY;
    curl_url_cleanup(url);
    free(base);
    free(next);
    return had_memory;
}

/* Whether "next" is among the relations that a link's parameters name. */
static bool is_next(const char *parameters, const char *end) {
    for (const char *c = parameters; c < end; c++) {
        if (!strchr("; \t", c[-1]) || !curl_strnequal(c, "rel=", 4))
            continue;
        for (c += 4; c < end && *c != ';'; c++)
            if (strchr("=\" ", c[-1]) && curl_strnequal(c, "next", 4) && strchr("\" ;,", c[4]))
                return true;
    }
    return false;
}

const char *nci_http_next_link(const char *header, size_t *length) {
    for (const char *open = strchr(header, '<'), *close; open && (close = strchr(open, '>'));) {
        const char *link = open + 1;
        open = strchr(close, '<');
        if (is_next(close + 1, open ? open : close + strlen(close))) {
            *length = (size_t)(close - link);
            return link;
        }
    }
    return NULL;
}
