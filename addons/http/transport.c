#include "http/transport.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>

enum { MAX_TOKEN = 8192, MAX_HEADER_BYTES = 1 << 18, NAME_SIZE = 128, SHORTEST_SECRET = 6 };
static const long CONNECT_MS = 10000;

static CURLcode curl_started;

static void start_curl(void) {
    curl_started = curl_global_init(CURL_GLOBAL_DEFAULT);
}

/* Before libcurl 7.84, neither this call nor curl_global_cleanup is safe beside another thread's
 * use of libcurl. So it is made once and never undone. */
netcentral_status nci_http_start_curl(netcentral_context *ctx) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_curl);
    if (curl_started != CURLE_OK)
        return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "libcurl cannot start");
    return NETCENTRAL_OK;
}

static bool is_printable(const char *text) {
    while (*text >= ' ' && *text <= '~')
        text++;
    return !*text;
}

static netcentral_status read_token_file(netcentral_context *ctx, const char *path, char *text) {
    FILE *file = fopen(path, "re");
    if (!file)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "cannot open the `token_file`: %s",
                        strerror(errno));
    size_t length = fread(text, 1, MAX_TOKEN, file);
    fclose(file);
    text[length < MAX_TOKEN ? length : 0] = '\0';
    return NETCENTRAL_OK;
}

/* Messages name neither the variable nor the file, in case the token was given in their place. */
static netcentral_status read_token(netcentral_context *ctx, const nci_settings *settings,
                                    char **token) {
    const char *variable = nci_settings_text(settings, "token_env");
    const char *path = nci_settings_text(settings, "token_file");
    if (!variable && !path)
        return NETCENTRAL_OK;
    if (variable && path)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give `token_env` or `token_file`, not both");
    char contents[MAX_TOKEN];
    if (path)
        NCI_TRY(read_token_file(ctx, path, contents));
    const char *text = path ? contents : getenv(variable);
    if (!text)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "the environment has no variable of the name that `token_env` gives");
    text += strspn(text, " \t\r\n");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\r\n", text[length - 1]))
        length--;
    *token = strndup(text, length);
    if (!*token)
        return ADDON_NO_MEMORY(ctx);
    if (length == 0 || !is_printable(*token))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the token must be one line of ASCII text, and not empty");
    return NETCENTRAL_OK;
}

/* Takes over the line. */
static bool add_header(struct curl_slist **list, char *line) {
    struct curl_slist *longer = line ? curl_slist_append(*list, line) : NULL;
    free(line);
    *list = longer ? longer : *list;
    return longer;
}

static bool list_headers(const nci_http_profile *profile, const char *contact,
                         struct curl_slist **list) {
    const char *name, *version = netcentral_version();
    json_t *value;
    json_object_foreach(profile->headers, name, value) {
        if (!add_header(list, nci_addon_format("%s: %s", name, json_string_value(value))))
            return false;
    }
    if (!json_object_get(profile->headers, "Accept") &&
        !add_header(list, strdup("Accept: application/json")))
        return false;
    return add_header(list,
                      contact ? nci_addon_format("User-Agent: netcentral/%s (%s)", version, contact)
                              : nci_addon_format("User-Agent: netcentral/%s", version));
}

static size_t take_body(char *bytes, size_t size, size_t count, void *user) {
    nci_http_transfer *transfer = user;
    transfer->too_large = transfer->body.length + size * count > transfer->max_bytes;
    if (transfer->too_large)
        return 0;
    nci_string_add(&transfer->body, bytes, size * count);
    return transfer->body.failed ? 0 : size * count;
}

static bool fold_name(const char *name, size_t length, char folded[NAME_SIZE]) {
    if (length >= NAME_SIZE)
        return false;
    for (size_t i = 0; i < length; i++)
        folded[i] = name[i] >= 'A' && name[i] <= 'Z' ? name[i] + ('a' - 'A') : name[i];
    folded[length] = '\0';
    return true;
}

static size_t take_header(char *line, size_t size, size_t count, void *user) {
    nci_http_transfer *transfer = user;
    size_t length = size * count;
    transfer->header_bytes += length;
    transfer->too_large = transfer->header_bytes > MAX_HEADER_BYTES;
    if (transfer->too_large)
        return 0;
    if (length >= 5 && memcmp(line, "HTTP/", 5) == 0)
        json_object_clear(transfer->headers); /* those of a proxy or an interim reply */
    const char *value = memchr(line, ':', length), *end = line + length;
    char name[NAME_SIZE];
    if (!value || !fold_name(line, (size_t)(value - line), name))
        return length;
    for (value++; value < end && (*value == ' ' || *value == '\t');)
        value++;
    while (end > value && (unsigned char)end[-1] <= ' ')
        end--;
    const char *earlier = strcmp(name, "link") == 0 ? nci_http_text(transfer->headers, name) : NULL;
    char *joined = nci_addon_format("%s%s%.*s", earlier ? earlier : "", earlier ? ", " : "",
                                    (int)(end - value), value);
    transfer->short_of_memory =
        json_object_set_new_nocheck(transfer->headers, name, json_string_nocheck(joined)) != 0;
    free(joined);
    return transfer->short_of_memory ? 0 : length;
}

/* When a kept-alive connection closes without a reply, libcurl sends the request again by itself.
 * The server may have counted the first, so that would go past the budget. */
static int allow_once(void *user, char *remote, char *local, int remote_port, int local_port) {
    (void)remote, (void)local, (void)remote_port, (void)local_port;
    nci_http_transfer *transfer = user;
    bool again = transfer->sent;
    transfer->sent = true;
    return again ? CURL_PREREQFUNC_ABORT : CURL_PREREQFUNC_OK;
}

static bool prepare(nci_http_transfer *t, const nci_settings *settings) {
    const char *ca_file = nci_settings_text(settings, "ca_file");
    long timeout = (long)(1000 * nci_settings_real(settings, "timeout"));
    t->max_bytes = nci_settings_integer(settings, "max_reply", 0);
    t->headers = json_object();
    CURL *h = t->handle = curl_easy_init();
    if (!h || !t->headers)
        return false;
    curl_easy_setopt(h, CURLOPT_PRIVATE, t);
    curl_easy_setopt(h, CURLOPT_ERRORBUFFER, t->error);
    curl_easy_setopt(h, CURLOPT_WRITEFUNCTION, take_body);
    curl_easy_setopt(h, CURLOPT_WRITEDATA, t);
    curl_easy_setopt(h, CURLOPT_HEADERFUNCTION, take_header);
    curl_easy_setopt(h, CURLOPT_HEADERDATA, t);
    curl_easy_setopt(h, CURLOPT_PREREQFUNCTION, allow_once);
    curl_easy_setopt(h, CURLOPT_PREREQDATA, t);
    curl_easy_setopt(h, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(h, CURLOPT_TIMEOUT_MS, timeout);
    curl_easy_setopt(h, CURLOPT_CONNECTTIMEOUT_MS, timeout < CONNECT_MS ? timeout : CONNECT_MS);
    curl_easy_setopt(h, CURLOPT_ACCEPT_ENCODING, "");
    if (!ca_file)
        return true;
    curl_easy_setopt(h, CURLOPT_CAPATH, NULL);
    return curl_easy_setopt(h, CURLOPT_CAINFO, ca_file) == CURLE_OK;
}

netcentral_status nci_http_transport_open(netcentral_context *ctx, const nci_settings *settings,
                                          const nci_http_profile *profile, size_t connections,
                                          nci_http_transport *transport) {
    *transport = (nci_http_transport){.opener = nci_os_process_id()};
    const char *contact = nci_settings_text(settings, "contact");
    if (contact && (!*contact || !is_printable(contact)))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`contact` must be one line of ASCII text");
    NCI_TRY(read_token(ctx, settings, &transport->token));

    transport->transfers = calloc(connections, sizeof *transport->transfers);
    bool ready = transport->transfers &&
                 list_headers(profile, contact, &transport->plain_headers) &&
                 list_headers(profile, contact, &transport->token_headers);
    if (ready && transport->token)
        ready = add_header(&transport->token_headers,
                           nci_http_replace(profile->token_header, "{token}", transport->token));
    while (ready && transport->size < connections)
        ready = prepare(&transport->transfers[transport->size++], settings);
    return ready ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

/* The multi handle holds the connections. A child never frees its parent's, since libcurl would
 * end the TLS sessions on the sockets that they share. An idle easy handle holds none. */
netcentral_status nci_http_transport_claim(netcentral_context *ctx, nci_http_transport *transport) {
    if (transport->connector == nci_os_process_id())
        return NETCENTRAL_OK;
    transport->multi = curl_multi_init();
    if (!transport->multi)
        return ADDON_NO_MEMORY(ctx);
    transport->connector = nci_os_process_id();
    curl_multi_setopt(transport->multi, CURLMOPT_MAXCONNECTS, 2 * (long)transport->size);
    return NETCENTRAL_OK;
}

void nci_http_transport_close(nci_http_transport *transport) {
    for (size_t i = 0; i < transport->size; i++) {
        curl_easy_cleanup(transport->transfers[i].handle);
        json_decref(transport->transfers[i].headers);
    }
    if (transport->connector == nci_os_process_id())
        curl_multi_cleanup(transport->multi);
    curl_slist_free_all(transport->plain_headers);
    curl_slist_free_all(transport->token_headers);
    free(transport->transfers);
    free(transport->token);
}

netcentral_status nci_http_transport_send(netcentral_context *ctx, nci_http_transport *transport,
                                          const nci_http_site *site, const char *target,
                                          bool with_token, void *owner) {
    nci_http_transfer *t = transport->transfers;
    while (t->owner)
        t++;
    t->sent = t->too_large = t->untrusted = t->short_of_memory = false;
    t->body.ctx = ctx;
    t->header_bytes = 0;
    t->error[0] = '\0';
    json_object_clear(t->headers);

    char *url = nci_addon_format("%s%s", site->origin, target);
    bool ready = url && curl_easy_setopt(t->handle, CURLOPT_URL, url) == CURLE_OK &&
                 curl_easy_setopt(t->handle, CURLOPT_PROXY, site->loopback ? "" : NULL) == CURLE_OK;
    free(url);
    curl_easy_setopt(t->handle, CURLOPT_HTTPHEADER,
                     with_token ? transport->token_headers : transport->plain_headers);
    if (!ready || curl_multi_add_handle(transport->multi, t->handle) != CURLM_OK)
        return ADDON_NO_MEMORY(ctx);
    t->owner = owner;
    transport->busy++;
    return NETCENTRAL_OK;
}

static void redact(const char *token, char *text, size_t length) {
    size_t size = token ? strlen(token) : 0;
    if (size < SHORTEST_SECRET)
        return;
    for (char *at = text; length > 0 && (at = memmem(at, length - (at - text), token, size));) {
        memset(at, 'x', size);
        at += size;
    }
}

void nci_http_transport_hide_token(const nci_http_transport *transport, json_t *string) {
    redact(transport->token, (char *)json_string_value(string), json_string_length(string));
}

static void hide_token(const nci_http_transport *transport, nci_http_transfer *t) {
    const char *name;
    json_t *value;
    redact(transport->token, t->body.bytes, t->body.length);
    json_object_foreach(t->headers, name, value) {
        nci_http_transport_hide_token(transport, value);
    }
}

static nci_http_transfer *take_finished(nci_http_transport *transport) {
    int queued;
    const CURLMsg *message = curl_multi_info_read(transport->multi, &queued);
    if (!message)
        return NULL;
    char *private = NULL;
    curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &private);
    nci_http_transfer *t = (nci_http_transfer *)(void *)private;
    CURLcode code = message->data.result;
    curl_easy_getinfo(t->handle, CURLINFO_RESPONSE_CODE, &t->status);
    t->untrusted = code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE;
    if (code == CURLE_OK)
        t->error[0] = '\0';
    else if (code == CURLE_ABORTED_BY_CALLBACK)
        snprintf(t->error, sizeof t->error, "the connection closed without a reply");
    else if (!t->error[0])
        snprintf(t->error, sizeof t->error, "%s", curl_easy_strerror(code));
    hide_token(transport, t);
    return t;
}

nci_http_transfer *nci_http_transport_receive(nci_http_transport *transport, double seconds) {
    int running;
    curl_multi_perform(transport->multi, &running);
    nci_http_transfer *transfer = take_finished(transport);
    if (transfer)
        return transfer;
    curl_multi_poll(transport->multi, NULL, 0, (int)(1000 * seconds) + 1, NULL);
    curl_multi_perform(transport->multi, &running);
    return take_finished(transport);
}

void nci_http_transport_release(nci_http_transport *transport, nci_http_transfer *transfer) {
    if (!transfer->owner)
        return;
    curl_multi_remove_handle(transport->multi, transfer->handle);
    nci_string_free(&transfer->body);
    transfer->owner = NULL;
    transport->busy--;
}

const char *nci_http_header(const nci_http_transfer *transfer, const char *name) {
    char folded[NAME_SIZE];
    return name && fold_name(name, strlen(name), folded) ? nci_http_text(transfer->headers, folded)
                                                         : NULL;
}
