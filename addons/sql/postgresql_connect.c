/* Making a connection to PostgreSQL, and giving up one that a fork left behind.
 *
 * libpq applies connect_timeout only where it blocks, and cannot be told to go on to the next
 * address. So when an address is silent, the connection starts again with all the others. */
#include "sql/postgresql.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum { GLANCE_MS = 50, DEFAULT_SECONDS = 30, LEAST_SECONDS = 2, FIELD_SIZE = 1024 };

/* A server is an entry in each of libpq's three lists. */
enum { HOST, ADDRESS, PORT, FIELDS };
static const char *const field_keys[FIELDS] = {"host", "hostaddr", "port"};

typedef struct server {
    char fields[FIELDS][FIELD_SIZE];
} server;

typedef struct server_list {
    nci_string fields[FIELDS];
    size_t count;
    server last;
} server_list;

bool nci_pg_is_ready(PGconn *connection, short events) {
    struct pollfd socket = {PQsocket(connection), events, 0};
    return poll(&socket, 1, GLANCE_MS) > 0;
}

static const char *option_of(const PQconninfoOption *options, const char *key) {
    for (; options->keyword; options++)
        if (strcmp(options->keyword, key) == 0 && options->val)
            return options->val;
    return "";
}

/* 0 stands for no limit. */
static netcentral_status read_timeout(netcentral_context *ctx, const PQconninfoOption *options,
                                      long *seconds) {
    const char *text = option_of(options, "connect_timeout");
    char *rest;
    errno = 0;
    long given = strtol(text, &rest, 10);
    if (*text && (rest == text || rest[strspn(rest, " \t\r\n")] || errno || given > INT_MAX))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "PostgreSQL: connect_timeout must be a whole number of seconds");
    *seconds = !*text ? DEFAULT_SECONDS : given <= 0 ? 0 : given == 1 ? LEAST_SECONDS : given;
    return NETCENTRAL_OK;
}

static server current_server(const PGconn *connection) {
    const char *fields[FIELDS] = {PQhost(connection), PQhostaddr(connection), PQport(connection)};
    server current = {0};
    for (int i = 0; i < FIELDS; i++)
        snprintf(current.fields[i], FIELD_SIZE, "%s", fields[i] ? fields[i] : "");
    return current;
}

/* Returns NETCENTRAL_OK both when connected and when the current address has been silent for too
 * long. */
static netcentral_status await(netcentral_context *ctx, PGconn *connection, long seconds) {
    PostgresPollingStatusType state = PGRES_POLLING_WRITING;
    server tried = current_server(connection);
    double start = nci_os_now();
    while (state != PGRES_POLLING_OK) {
        if (PQstatus(connection) == CONNECTION_BAD)
            return nci_pg_fail(ctx, NETCENTRAL_ERROR_IO, PQerrorMessage(connection));
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (nci_pg_is_ready(connection, state == PGRES_POLLING_READING ? POLLIN : POLLOUT))
            state = PQconnectPoll(connection);
        else if (seconds && nci_os_now() - start > (double)seconds)
            break;
        server current = current_server(connection);
        if (memcmp(&current, &tried, sizeof tried) != 0)
            start = nci_os_now();
        tried = current;
    }
    return NETCENTRAL_OK;
}

static void add_server(server_list *list, const server *entry) {
    for (int i = 0; i < FIELDS; i++)
        nci_string_print(&list->fields[i], "%s%s", list->count ? "," : "", entry->fields[i]);
    list->count++;
    list->last = *entry;
}

/* Adds the addresses of an entry but the silent one. Returns whether that was among them, or its
 * host at least. */
static bool add_other_addresses(server_list *list, server entry, const server *silent) {
    const char *host = entry.fields[HOST], *address = entry.fields[ADDRESS];
    const char *port = entry.fields[PORT], *silent_address = silent->fields[ADDRESS];
    bool same_port = strcmp(port, silent->fields[PORT]) == 0 ||
                     (!*port && strcmp(silent->fields[PORT], "5432") == 0);
    bool same_host =
        *host ? strcmp(host, silent->fields[HOST]) == 0 : !*address == !*silent_address;
    if (!same_port || !same_host) {
        add_server(list, &entry);
        return false;
    }
    if (!*silent_address) /* a Unix socket */
        return true;
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM}, *found;
    if (getaddrinfo(*address ? address : host, NULL, &hints, &found) != 0)
        return true;
    bool had_it = !*address;
    for (const struct addrinfo *one = found; one; one = one->ai_next) {
        char *text = entry.fields[ADDRESS];
        if (getnameinfo(one->ai_addr, one->ai_addrlen, text, FIELD_SIZE, NULL, 0, NI_NUMERICHOST))
            continue;
        size_t length = strcspn(text, "%"); /* libpq reports no zone */
        if (length == strlen(silent_address) && strncmp(text, silent_address, length) == 0)
            had_it = true;
        else
            add_server(list, &entry);
    }
    freeaddrinfo(found);
    return had_it;
}

/* Replaces the lists by those of the options without the silent server. */
static netcentral_status leave_out(netcentral_context *ctx, const PQconninfoOption *options,
                                   const server *silent, long seconds, char *lists[FIELDS]) {
    const char *rest[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        rest[i] = option_of(options, field_keys[i]);
    server_list others = {0};
    bool removed = false;
    for (bool more = true; more;) {
        server entry;
        more = false;
        for (int i = 0; i < FIELDS; i++) { /* a single port serves all hosts */
            size_t length = strcspn(rest[i], ",");
            snprintf(entry.fields[i], FIELD_SIZE, "%.*s", (int)length, rest[i]);
            more |= rest[i][length] == ',';
            rest[i] += rest[i][length] ? length + 1 : 0;
        }
        removed |= add_other_addresses(&others, entry, silent);
    }
    if (others.count == 1) { /* libpq would ignore an empty list, and fall back on the first one */
        server only = others.last;
        add_server(&others, &only);
    }
    for (int i = 0; i < FIELDS; i++) {
        free(lists[i]);
        lists[i] = nci_string_take(&others.fields[i]);
    }
    if (!removed || others.count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO,
                        "PostgreSQL: the server at \"%s\"%s%s does not answer in %ld seconds",
                        silent->fields[HOST], *silent->fields[PORT] ? ", port " : "",
                        silent->fields[PORT], seconds);
    return lists[HOST] && lists[ADDRESS] && lists[PORT] ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

static void ignore_notice(void *user, const char *text) {
    (void)user, (void)text;
}

/* Connects, or fails, or leaves lists to try next. */
static netcentral_status connect_or_skip(netcentral_context *ctx, PGconn *connection,
                                         PQconninfoOption *options, char *lists[FIELDS]) {
    long seconds = 0;
    NCI_TRY(read_timeout(ctx, options, &seconds));
    NCI_TRY(await(ctx, connection, seconds));
    if (PQstatus(connection) == CONNECTION_OK)
        return NETCENTRAL_OK;
    server silent = current_server(connection);
    return leave_out(ctx, options, &silent, seconds, lists);
}

static netcentral_status attempt(netcentral_context *ctx, PGconn *connection, char *lists[FIELDS]) {
    PQsetNoticeProcessor(connection, ignore_notice, NULL);
    /* These include what the environment and a service file say. */
    PQconninfoOption *options = PQconninfo(connection);
    netcentral_status status =
        options ? connect_or_skip(ctx, connection, options, lists) : ADDON_NO_MEMORY(ctx);
    PQconninfoFree(options);
    return status;
}

netcentral_status nci_pg_connect(netcentral_context *ctx, nci_pg_session *session) {
    char *lists[FIELDS] = {0};
    netcentral_status status = NETCENTRAL_OK;
    while (status == NETCENTRAL_OK && !session->connection) {
        const char *keys[] = {"fallback_application_name",
                              "dbname",
                              "client_encoding",
                              field_keys[HOST],
                              field_keys[ADDRESS],
                              field_keys[PORT],
                              NULL};
        const char *values[] = {"netcentral",   session->where, "UTF8", lists[HOST],
                                lists[ADDRESS], lists[PORT],    NULL};
        PGconn *connection = PQconnectStartParams(keys, values, 1);
        status = connection ? attempt(ctx, connection, lists) : ADDON_NO_MEMORY(ctx);
        if (status == NETCENTRAL_OK && PQstatus(connection) == CONNECTION_OK)
            session->connection = connection;
        else
            PQfinish(connection);
    }
    for (int i = 0; i < FIELDS; i++)
        free(lists[i]);
    NCI_TRY(status);
    session->process = nci_os_process_id();
    fstat(PQsocket(session->connection), &session->socket);
    return NETCENTRAL_OK;
}

/* PQfinish would end the parent's session, so its termination message goes to /dev/null. If the
 * child has closed the socket, the number may be another file's, and the memory is left as it is.
 */
void nci_pg_drop_inherited(nci_pg_session *session) {
    if (!session->connection || session->process == nci_os_process_id())
        return;
    int socket = PQsocket(session->connection);
    struct stat now;
    bool same = fstat(socket, &now) == 0 && now.st_dev == session->socket.st_dev &&
                now.st_ino == session->socket.st_ino;
    int sink = same ? open("/dev/null", O_RDWR | O_CLOEXEC) : -1;
    if (sink >= 0 && dup2(sink, socket) == socket)
        PQfinish(session->connection);
    if (sink >= 0)
        close(sink);
    session->connection = NULL;
}
