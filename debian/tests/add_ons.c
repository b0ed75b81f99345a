/* Calls into both add-on libraries, without a network or a database. */
#include <netcentral/http.h>
#include <netcentral/netcentral.h>
#include <netcentral/sql.h>

#include <string.h>

int main(void) {
    netcentral_context *ctx;
    netcentral_graph *graph;
    if (!netcentral_http_profile_name(0) || netcentral_context_new(&ctx) != NETCENTRAL_OK)
        return 1;
    int refused = netcentral_sql_open_sqlite(ctx, "absent.db", NULL, &graph) != NETCENTRAL_OK &&
                  strstr(netcentral_context_message(ctx), "absent.db");
    netcentral_context_free(ctx);
    return !refused;
}
