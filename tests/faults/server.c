/* A tiny web API, in a process of its own so that no fault strikes it. */
#include "faults/addons.h"

#include <netinet/in.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { PAGE = 2, TEXT_SIZE = 2048 };

typedef struct reply {
    int status;
    char headers[TEXT_SIZE / 8], body[TEXT_SIZE / 2];
} reply;

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

static void add_person(reply *r, int node) {
    int in = 0, out_degree = 0;
    for (int other = 0; other < REMOTE_NODES; other++) {
        in += has_remote_arc(other, node);
        out_degree += has_remote_arc(node, other);
    }
    APPEND(r->body, "%s{\"id\":\"n%d\",\"name\":\"Person %d\",\"in\":%d,\"out\":%d}",
           strchr(r->body, '}') ? "," : "", node, node, in, out_degree);
}

static bool is_listed(const char *target, int node) {
    int owner = strchr(target + 1, '/') ? strchr(target + 1, '/')[2] - '0' : 0;
    return target[1] == 'a' ||
           (target[1] == 'o' ? has_remote_arc(owner, node) : has_remote_arc(node, owner));
}

static void add_page(reply *r, const char *target) {
    const char *mark = strstr(target, "skip=");
    long skip = mark ? strtol(mark + strlen("skip="), NULL, 10) : 0, place = 0;
    for (int node = 0; node < REMOTE_NODES; node++)
        if (is_listed(target, node) && place++ >= skip && place <= skip + PAGE)
            add_person(r, node);
    APPEND(r->body, "]");
    if (place > skip + PAGE) {
        APPEND(r->body, ",\"more\":{\"skip\":%ld}", skip + PAGE);
        APPEND(r->headers, "Link: <?skip=%ld>; rel=next\r\n", skip + PAGE);
    }
}

static reply reply_to(const char *target) {
    reply r = {200, "", "{\"people\":["};
    if (strstr(target, "/moved"))
        return (reply){301, "Location: n1\r\n", ""};
    if (target[1] != 'a' && !strstr(target, "/n"))
        return (reply){404, "", "{}"};
    if (target[1] == 'p') {
        for (const char *id = target; (id = strchr(id, 'n')); id++)
            add_person(&r, id[1] - '0');
        APPEND(r.body, "]");
    } else {
        add_page(&r, target);
    }
    APPEND(r.body, "}");
    return r;
}

static void *converse(void *stream) {
    char line[TEXT_SIZE], target[TEXT_SIZE] = "", text[TEXT_SIZE];
    while (fgets(line, sizeof line, stream)) {
        if (sscanf(line, "GET %2000s", target) == 1 || line[0] != '\r')
            continue;
        reply r = reply_to(target);
        int length = snprintf(text, sizeof text, "HTTP/1.1 %d -\r\nContent-Length: %zu\r\n%s\r\n%s",
                              r.status, strlen(r.body), r.headers, r.body);
        send(fileno(stream), text, (size_t)length, MSG_NOSIGNAL);
    }
    fclose(stream);
    return NULL;
}

static _Noreturn void serve(int listener, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    while (getppid() == parent) {
        pthread_t thread;
        FILE *stream = fdopen(accept(listener, NULL, NULL), "r");
        if (stream && pthread_create(&thread, NULL, converse, stream) == 0)
            pthread_detach(thread);
    }
    _exit(EXIT_SUCCESS);
}

const char *start_server(void) {
    static char url[32];
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert(listener >= 0 && bind(listener, (struct sockaddr *)&address, size) == 0 &&
              listen(listener, SOMAXCONN) == 0 &&
              getsockname(listener, (struct sockaddr *)&address, &size) == 0);
    pid_t parent = getpid(), child = fork();
    ck_assert_int_ge(child, 0);
    if (child == 0)
        serve(listener, parent);
    close(listener);
    snprintf(url, sizeof url, "http://127.0.0.1:%d", ntohs(address.sin_port));
    return url;
}
