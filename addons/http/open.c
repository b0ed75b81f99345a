/* Opening a graph behind a web API: options, servers and journal, and the names of its nodes. */
#include "http/session.h"

#include <netcentral/http.h>

#include <errno.h>
#include <stdio.h>

enum { USUAL_CONNECTIONS = 8 };

static void release(void *user) {
    nci_http_session *s = user;
    nci_http_journal_close(&s->journal);
    nci_http_transport_close(&s->transport);
    nci_http_free_open_lists(s);
    nci_name_table_free(&s->names);
    nci_id_table_free(&s->linked);
    nci_id_table_free(&s->positions);
    nci_http_site_free(&s->api.site);
    nci_http_site_free(&s->lister.site);
    nci_http_profile_free(&s->profile);
    free(s->random_path);
    free(s);
}

static netcentral_status name_node(void *user, uint64_t node, netcentral_reply *reply) {
    const nci_http_session *s = user;
    char digits[NCI_NAME_DIGITS];
    return nci_addon_reply_text(reply, nci_name_table_name(&s->names, node, digits));
}

/* Costs nothing, so any name is a node until the server says otherwise. */
static netcentral_status find_node(void *user, const char *name, netcentral_reply *reply) {
    nci_http_session *s = user;
    bool left = true, right = false;
    if (s->profile.bipartite)
        name = nci_name_table_sides(name, &left, &right);
    if (left && right)
        right = s->profile.right_contains && strstr(name, s->profile.right_contains);
    name = nci_http_short_id(&s->profile, name);
    errno = 0;
    json_t *as_utf8 = json_string(name);
    if (!as_utf8 && errno == ENOMEM)
        return ADDON_NO_MEMORY(netcentral_reply_context(reply));
    bool usable = as_utf8 && *name;
    json_decref(as_utf8);
    uint64_t node;
    if (!usable)
        return NETCENTRAL_OK;
    NCI_TRY(nci_name_table_add(netcentral_reply_context(reply), &s->names, name, right, &node));
    return netcentral_reply_node(reply, node);
}

static netcentral_status attribute_key(void *user, size_t index, netcentral_reply *reply) {
    const nci_http_fields *fields = ((nci_http_session *)user)->profile.fields;
    return nci_addon_reply_text(reply, index == 0 && (fields[0].label || fields[1].label) ? "label"
                                                                                          : NULL);
}

static netcentral_status attribute(void *user, uint64_t node, const char *key,
                                   netcentral_reply *reply) {
    const nci_http_session *s = user;
    return nci_addon_reply_text(
        reply, strcmp(key, "label") ? NULL : nci_name_table_label(&s->names, node));
}

static bool has_etiquette(const nci_http_session *s) {
    const json_t *host;
    for (size_t i = 0; (host = json_array_get(s->profile.hosts, i)); i++)
        if (json_is_string(host) && nci_http_site_is_within(&s->api.site, json_string_value(host)))
            return true;
    return false;
}

/* The lister is a server of its own only if its origin is. It never gets the token. */
static netcentral_status find_servers(netcentral_context *ctx, nci_http_session *s, const char *url,
                                      const char *random_url) {
    NCI_TRY(nci_http_site_parse(ctx, url, &s->api.site));
    NCI_TRY(nci_http_site_parse(ctx, random_url ? random_url : url, &s->lister.site));
    s->api.gets_token = true;
    s->random_path = strdup(s->lister.site.path);
    if (strcmp(s->api.site.origin, s->lister.site.origin) == 0) {
        nci_http_site_free(&s->lister.site);
        s->lister.site = (nci_http_site){0};
    }
    return s->random_path ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

static netcentral_status connect_servers(netcentral_context *ctx, nci_http_session *s,
                                         const nci_settings *settings) {
    const nci_http_profile *p = &s->profile;
    bool polite = has_etiquette(s);
    if (polite && p->needs_contact && !nci_settings_text(settings, "contact"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "%s asks clients for a way to reach their user: give your address or "
                        "web page in `contact`",
                        s->api.site.host);
    uint64_t per_minute = nci_settings_integer(settings, "per_minute", polite ? p->per_minute : 0);
    s->api.pace.spacing = per_minute ? 60 / (double)per_minute : 0;
    s->api.pace.backoff = nci_settings_real(settings, "backoff");
    s->lister.pace = s->api.pace;

    uint64_t connections = nci_settings_integer(
        settings, "connections", polite && p->connections ? p->connections : USUAL_CONNECTIONS);
    NCI_TRY(nci_http_transport_open(ctx, settings, p, (size_t)connections, &s->transport));
    if (s->transport.token && !s->api.site.secure && !s->api.site.loopback)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a token is sent only over https, or to this machine");
    return NETCENTRAL_OK;
}

/* A pause that a server asked for in an earlier run still applies. */
static void resume_pauses(nci_http_session *s) {
    const char *call;
    json_t *until;
    json_object_foreach(s->journal.pauses, call, until) {
        bool of_lister = strcmp(call, "random") == 0 && s->lister.site.origin;
        nci_http_pace_pause(of_lister ? &s->lister.pace : &s->api.pace,
                            (double)json_integer_value(until) / 1000 - nci_os_date(),
                            NCI_HTTP_RATE_LIMIT);
    }
}

static netcentral_status open_journal(netcentral_context *ctx, nci_http_session *s,
                                      const nci_settings *settings) {
    const char *path = nci_settings_text(settings, "journal");
    uint64_t seed = nci_settings_integer(settings, "seed", 0);
    if (path && !nci_settings_has(settings, "seed")) {
        netcentral_status status = netcentral_http_journal_seed(ctx, path, &seed);
        if (status != NETCENTRAL_ERROR_NOT_FOUND)
            NCI_TRY(status);
    }
    char digits[NCI_NAME_DIGITS];
    snprintf(digits, sizeof digits, "%" PRIu64, seed);
    json_t *identity = json_pack("{s:s s:s+ s:s}", "profile", s->profile.edition, "url",
                                 s->api.site.origin, s->api.site.path, "seed", digits);
    netcentral_status status =
        identity ? nci_http_journal_open(ctx, path, identity, &s->journal) : ADDON_NO_MEMORY(ctx);
    json_decref(identity);
    s->paid = s->journal.cost;
    s->omitted = s->journal.omitted ? s->journal.omitted
                                    : nci_http_edition_named(s->profile.edition)->omitted;
    resume_pauses(s);
    return status;
}

static netcentral_status configure(netcentral_context *ctx, nci_http_session *s,
                                   const char *profile, const char *url,
                                   const nci_settings *settings) {
    NCI_TRY(nci_http_start_curl(ctx));
    NCI_TRY(nci_http_profile_load(ctx, profile, &s->profile));
    s->retries = nci_settings_integer(settings, "retries", 0);
    s->patience = nci_settings_integer(settings, "patience", 0);
    s->max_wait = nci_settings_real(settings, "max_wait");
    s->max_pages = nci_settings_integer(settings, "max_pages", 0);
    s->max_requests = nci_settings_integer(settings, "max_requests", NETCENTRAL_UNLIMITED);
    if (s->profile.random.range)
        s->range = nci_settings_integer(settings, "random_range", s->profile.random.range);
    if (!nci_settings_boolean(settings, "random", true))
        s->profile.random.name = NULL;
    NCI_TRY(find_servers(ctx, s, url, nci_settings_text(settings, "random_url")));
    NCI_TRY(connect_servers(ctx, s, settings));
    return open_journal(ctx, s, settings);
}

static netcentral_backend describe(const nci_http_session *s) {
    const nci_http_profile *p = &s->profile;
    const nci_http_call *in_list = &p->list[NETCENTRAL_IN], *in_degree = &p->degree[NETCENTRAL_IN];
    const nci_http_call *degree = in_degree->name ? in_degree : &p->degree[NETCENTRAL_OUT];
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = NETCENTRAL_METERED | NETCENTRAL_LIVE,
        .degrees_per_request = (uint64_t)degree->per_request,
        .lists_per_request = (uint64_t)p->list[NETCENTRAL_OUT].per_request,
        .degree_batch = nci_http_degrees,
        .neighbors_batch = nci_http_lists,
        .random_nodes = p->random.name ? nci_http_random_nodes : NULL,
        .name = name_node,
        .find = find_node,
        .attribute_key = attribute_key,
        .attribute = attribute,
    };
    backend.flags |= (p->directed ? NETCENTRAL_DIRECTED : 0) |
                     (p->bipartite ? NETCENTRAL_BIPARTITE : 0) |
                     (in_list->name ? NETCENTRAL_IN_NEIGHBORS : 0) |
                     (in_list->name || in_degree->name ? NETCENTRAL_IN_DEGREES : 0) |
                     ((p->bias || s->omitted) && p->random.name ? NETCENTRAL_BIASED : 0) |
                     (s->omitted && p->random.name ? NETCENTRAL_PARTIAL_DRAWS : 0);
    return backend;
}

netcentral_status netcentral_http_open(netcentral_context *ctx, const char *profile,
                                       const char *url, const netcentral_options *options,
                                       netcentral_graph **graph) {
    if (graph)
        *graph = NULL;
    if (!ctx || !profile || !url || !graph)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                                       "netcentral_http_open needs a profile, a URL and an output");
    nci_settings settings;
    NCI_TRY(nci_settings_open(ctx, "http", options, &settings));
    nci_http_session *session = calloc(1, sizeof *session);
    netcentral_status status =
        session ? configure(ctx, session, profile, url, &settings) : ADDON_NO_MEMORY(ctx);
    nci_settings_close(&settings);
    if (status != NETCENTRAL_OK) {
        if (session)
            release(session);
        return status;
    }
    netcentral_backend backend = describe(session);
    return netcentral_graph_from_backend(ctx, &backend, session, release, graph);
}
