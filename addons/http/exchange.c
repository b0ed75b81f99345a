/* Gets requests answered, from the journal where it can and from the server where it must.
 *
 * Tries are paid for in the order of one queue, and looked at in that order too, however their
 * replies arrive; a further try joins the end. So which requests the budget covers depends on the
 * replies alone, not on timing or the number of connections, and a run that replays the journal
 * pays the same prices in the same order as the run that wrote it. */
#include "http/body.h"
#include "http/session.h"

#include <math.h>
#include <stdio.h>

enum { MAX_HOPS = 5, MAX_FAILURE_NOTICES = 3, FIRST_CONTACT_TRIES = 4, LEAST_PART = 4 };

/* Seconds: between checks of the cancel flag; for replies under way when the call must end; and of
 * a wait that deserves a notice. */
static const double GLANCE = 0.05, GRACE = 1.5, LONG_WAIT = 2;

typedef struct exchange {
    nci_http_session *session;
    nci_http_server *server;
    netcentral_context *ctx;
    netcentral_reply *reply;
    const nci_http_call *call;
    nci_http_request *head, *tail;
    nci_http_request *unstarted; /* the first in the queue that may still have to be started */
    bool short_of_budget, at_cap, outage, not_found;
    double wait_start, wait_end;
    char cause[NCI_HTTP_CAUSE_SIZE]; /* of the last failure */
} exchange;

void nci_http_request_clear(nci_http_request *request) {
    free(request->key);
    free(request->target);
    json_decref(request->extra);
    json_decref(request->record);
    netcentral_charge_set(&request->charge, NULL, 0);
    *request = (nci_http_request){0};
}

static void enqueue(exchange *x, nci_http_request *r) {
    json_decref(r->record);
    r->record = NULL;
    r->outcome = NCI_HTTP_OPEN;
    r->stage = NCI_HTTP_QUEUED;
    r->behind = NULL;
    *(x->head ? &x->tail->behind : &x->head) = r;
    x->tail = r;
    x->unstarted = x->unstarted ? x->unstarted : r;
}

static void note_cause(exchange *x, const char *cause) {
    if (cause)
        snprintf(x->cause, sizeof x->cause, "%s", cause);
}

static netcentral_status give_up(exchange *x, const char *conclusion, const char *advice) {
    const char *journal = x->session->journal.path;
    x->outage = true;
    return nci_fail(x->ctx, NETCENTRAL_ERROR_BACKEND, "%s %s: %s%s%s%s", x->server->site.origin,
                    conclusion, x->cause, advice ? "; " : "", advice ? advice : "",
                    journal ? ". The same command goes on from the journal" : "");
}

/* Charges the running call. A refusal ends this try with no record. */
static netcentral_status charge(exchange *x, uint64_t cost, bool *granted) {
    netcentral_status status = cost ? netcentral_reply_spend(x->reply, cost) : NETCENTRAL_OK;
    *granted = status == NETCENTRAL_OK;
    x->session->charged += *granted ? cost : 0;
    x->short_of_budget |= status == NETCENTRAL_BUDGET_SPENT;
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}

static netcentral_status replay(exchange *x, nci_http_request *r, size_t number) {
    nci_http_session *s = x->session;
    nci_http_entry *entry = &s->journal.entries[number - 1];
    uint64_t owed = s->paid - s->charged;
    r->stage = NCI_HTTP_TRIED;
    if (!entry->charged)
        NCI_TRY(charge(x, entry->cost < owed ? entry->cost : owed, &entry->charged));
    if (!entry->charged)
        return NETCENTRAL_OK;
    r->entry = number;
    NCI_TRY(netcentral_charge_set(&r->charge, x->ctx, entry->parsed_size));
    return nci_http_journal_read(x->ctx, &s->journal, number, &r->record);
}

static bool can_afford(exchange *x, uint64_t cost) {
    const nci_http_session *s = x->session;
    bool within_cap = s->paid <= s->max_requests && cost <= s->max_requests - s->paid;
    bool within_budget = cost <= netcentral_reply_requests_left(x->reply);
    x->at_cap |= within_budget && !within_cap;
    x->short_of_budget |= !within_cap || !within_budget;
    return within_cap && within_budget;
}

static double start_time(const exchange *x, const nci_http_request *r) {
    return fmax(r->not_before, x->server->pace.not_before);
}

/* Processes do not see each other's requests, so they can share neither a journal nor a cap. */
static netcentral_status check_process(const exchange *x) {
    const nci_http_session *s = x->session;
    NCI_TRY(nci_http_journal_check_owner(x->ctx, &s->journal));
    if (s->max_requests == NETCENTRAL_UNLIMITED || s->transport.opener == nci_os_process_id())
        return NETCENTRAL_OK;
    return nci_fail(x->ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                    "a forked process cannot share `max_requests` with its parent; open the "
                    "graph in this process, or give each call a budget instead");
}

/* Leaves the stage as it is if the request has to wait. */
static netcentral_status start(exchange *x, nci_http_request *r) {
    nci_http_session *s = x->session;
    uint64_t cost = (uint64_t)r->call->cost;
    if (r->stage == NCI_HTTP_QUEUED) {
        size_t known = nci_http_journal_next_try(&s->journal, r->key, r->entry);
        if (known)
            return replay(x, r, known);
        if (!can_afford(x, cost)) {
            r->stage = NCI_HTTP_TRIED;
            return NETCENTRAL_OK;
        }
        NCI_TRY(check_process(x));
    }
    if (s->transport.busy == s->transport.size ||
        !nci_http_pace_has_room(&x->server->pace, s->transport.busy) ||
        nci_os_now() < start_time(x, r))
        return NETCENTRAL_OK;
    if (r->stage == NCI_HTTP_QUEUED) {
        NCI_TRY(netcentral_reply_spend(x->reply, cost));
        s->charged += cost;
        s->paid += cost;
    }
    r->stage = NCI_HTTP_IN_FLIGHT;
    r->alone = s->transport.busy == 0;
    r->ticket = nci_http_pace_send(&x->server->pace, cost);
    return nci_http_transport_send(x->ctx, &s->transport, &x->server->site, r->target,
                                   x->server->gets_token, r);
}

static void report_failure(exchange *x, const nci_http_request *r) {
    const char *advice = r->call->advice;
    if (x->session->journal.last_answer && ++x->session->failure_notices <= MAX_FAILURE_NOTICES)
        nci_notice(x->ctx, "gave up on %.160s: %s%s%s", r->target, x->cause, advice ? "; " : "",
                   advice ? advice : "");
}

/* Decides what follows from a request's last try. */
static netcentral_status finish_request(exchange *x, nci_http_request *r) {
    if (!r->record)
        return NETCENTRAL_OK;
    nci_http_outcome outcome = nci_http_outcome_named(nci_http_text(r->record, "outcome"));
    const char *next = nci_http_text(r->record, "next");
    note_cause(x, nci_http_text(r->record, "cause"));
    const nci_http_entry *entry = &x->session->journal.entries[r->entry - 1];
    bool again = outcome == NCI_HTTP_THROTTLED || entry->forgiven || entry->doubted;
    if (outcome <= NCI_HTTP_GONE && !again) {
        json_int_t status = json_integer_value(json_object_get(r->record, "status"));
        x->not_found |= status == 404 || status == 410;
        r->outcome = outcome;
        return NETCENTRAL_OK;
    }
    r->throttles += outcome == NCI_HTTP_THROTTLED;
    if (outcome == NCI_HTTP_MOVED && next) {
        free(r->target);
        if (!(r->target = strdup(next)))
            return ADDON_NO_MEMORY(x->ctx);
        note_cause(x, "too many redirects");
        again = ++r->hops <= MAX_HOPS;
    } else if (outcome == NCI_HTTP_RETRY && !again) {
        again = ++r->failures <= x->session->retries;
    }
    if (again) {
        enqueue(x, r);
        return NETCENTRAL_OK;
    }
    r->outcome = NCI_HTTP_FAILED;
    report_failure(x, r);
    /* With no answer so far, the fault lies with the server or the profile, not with one node. */
    bool hopeless = outcome != NCI_HTTP_FAILED || !x->head;
    if (hopeless && !x->session->journal.last_answer)
        return give_up(x, "has given no usable reply", r->call->advice);
    return NETCENTRAL_OK;
}

/* Starts and finishes all that can be, without waiting. */
static netcentral_status advance(exchange *x) {
    for (bool moved = true; moved;) {
        for (; x->unstarted; x->unstarted = x->unstarted->behind) {
            if (x->unstarted->stage < NCI_HTTP_IN_FLIGHT)
                NCI_TRY(start(x, x->unstarted));
            if (x->unstarted->stage < NCI_HTTP_IN_FLIGHT)
                break;
        }
        for (moved = false; x->head && x->head->stage == NCI_HTTP_TRIED; moved = true) {
            nci_http_request *r = x->head;
            x->head = r->behind;
            NCI_TRY(finish_request(x, r));
        }
    }
    return NETCENTRAL_OK;
}

/* The server saw nothing, so the try keeps its payment and its place in the queue. */
static netcentral_status handle_unsent(exchange *x, nci_http_request *r,
                                       const nci_http_transfer *t) {
    nci_http_pace *pace = &x->server->pace;
    r->stage = NCI_HTTP_PAID;
    x->unstarted = x->head;
    note_cause(x, t->error);
    if (t->untrusted)
        return give_up(x, "is not trusted", NULL);
    nci_http_pace_fail(pace, r->ticket, false);
    r->not_before = nci_os_now() + pace->backoff;
    if (pace->streak >= x->session->patience ||
        (!x->server->answers && pace->streak >= FIRST_CONTACT_TRIES))
        return give_up(x, "cannot be reached", NULL);
    return NETCENTRAL_OK;
}

/* Updates the pacing from a reply. */
static netcentral_status update_pacing(exchange *x, nci_http_request *r) {
    nci_http_server *server = x->server;
    nci_http_outcome outcome = nci_http_outcome_named(nci_http_text(r->record, "outcome"));
    double until = (double)json_integer_value(json_object_get(r->record, "until")) / 1000;
    nci_http_pace_pause(&server->pace, until - nci_os_date(), NCI_HTTP_RATE_LIMIT);
    if (outcome <= NCI_HTTP_GONE) {
        server->answers++;
        server->pace.streak = 0;
    }
    if (outcome <= NCI_HTTP_GONE || outcome == NCI_HTTP_MOVED)
        return NETCENTRAL_OK;
    note_cause(x, nci_http_text(r->record, "cause"));
    if (outcome == NCI_HTTP_FATAL)
        return give_up(x,
                       r->call == &x->session->profile.random ? "gives no random nodes" : "refuses",
                       r->call->advice);

    /* A request that keeps failing while others get through says nothing about the server. */
    if (r->failures == 0)
        r->answers_before = server->answers;
    if (outcome == NCI_HTTP_THROTTLED || r->answers_before == server->answers)
        nci_http_pace_fail(&server->pace, r->ticket, outcome == NCI_HTTP_THROTTLED);
    r->not_before = nci_os_now() + nci_http_pace_backoff(&server->pace, r->failures + 1);
    if (server->pace.streak >= x->session->patience)
        return give_up(x, "keeps failing", r->call->advice);
    return NETCENTRAL_OK;
}

static netcentral_status record(exchange *x, nci_http_request *r, const nci_http_transfer *t) {
    nci_http_session *s = x->session;
    nci_http_pace *pace = &x->server->pace;
    nci_http_quota quota = nci_http_read_quota(&s->profile, t);
    if (t->body.failed)
        return NETCENTRAL_ERROR_MEMORY;
    /* For the parsed reply and the record that is made from it. */
    NCI_TRY(netcentral_charge_set(&r->charge, x->ctx, 2 * nci_http_parsed_size(t->body.bytes)));
    r->record = nci_http_make_record(&s->profile, &x->server->site, r, t, &quota);
    if (!r->record)
        return ADDON_NO_MEMORY(x->ctx);
    nci_http_transport_hide_token(&s->transport, json_object_get(r->record, "cause"));
    NCI_TRY(nci_http_journal_note_budget(x->ctx, &s->journal, s->max_requests));
    NCI_TRY(nci_http_journal_append(x->ctx, &s->journal, r->record));
    r->entry = s->journal.count;
    r->stage = NCI_HTTP_TRIED;
    s->journal.entries[r->entry - 1].charged = true;
    if (quota.remaining >= 0 || !json_object_get(r->record, "cause"))
        nci_http_pace_learn(pace, &quota, r->alone && r->ticket == pace->sent);
    return netcentral_charge_set(&r->charge, x->ctx, s->journal.entries[r->entry - 1].parsed_size);
}

static netcentral_status receive(exchange *x, double seconds) {
    nci_http_transfer *t = nci_http_transport_receive(&x->session->transport, seconds);
    if (!t)
        return NETCENTRAL_OK;
    nci_http_request *r = t->owner;
    netcentral_status status = t->sent ? record(x, r, t) : handle_unsent(x, r, t);
    if (status == NETCENTRAL_OK && t->sent)
        status = update_pacing(x, r);
    nci_http_transport_release(&x->session->transport, t);
    return status;
}

/* Shows a pause that holds everything up, and refuses one that is too long. */
static netcentral_status show_wait(exchange *x, double now, double end) {
    const nci_http_pace *pace = &x->server->pace;
    const char *reason = end > pace->not_before ? NCI_HTTP_BACKING_OFF : pace->reason;
    if (reason && end != x->wait_end) {
        x->wait_start = now;
        x->wait_end = end;
        if (strcmp(reason, NCI_HTTP_RATE_LIMIT) == 0 && end - now > x->session->max_wait) {
            snprintf(x->cause, sizeof x->cause, "%.0f s, which is more than `max_wait`", end - now);
            return give_up(x, "asks for a wait", NULL);
        }
        if (end - now >= LONG_WAIT)
            nci_notice(x->ctx, "%s: %.0f s (%s)", reason, end - now, x->server->site.host);
    }
    bool shown = reason && end - x->wait_start >= 0.5;
    return netcentral_context_poll(x->ctx, shown ? reason : NULL, (uint64_t)(now - x->wait_start),
                                   (uint64_t)ceil(end - x->wait_start));
}

static netcentral_status run(exchange *x) {
    for (;;) {
        NCI_TRY(netcentral_context_poll(x->ctx, NULL, 0, 0));
        NCI_TRY(advance(x));
        if (!x->head)
            return NETCENTRAL_OK;
        double now = nci_os_now(), end = x->unstarted ? start_time(x, x->unstarted) : now;
        bool idle = x->session->transport.busy == 0;
        if (end > now && idle)
            NCI_TRY(show_wait(x, now, end));
        NCI_TRY(receive(x, end > now ? fmin(end - now, GLANCE) : idle ? 0 : GLANCE));
    }
}

/* Further tries wait at the end of the queue, so it never holds more than two thirds of what the
 * budget can pay for. Otherwise the last requests would take the retries of the first. */
static netcentral_status run_in_parts(exchange *x, nci_http_request *requests, size_t count) {
    for (size_t next = 0; x->call && next < count;) {
        uint64_t room = netcentral_reply_requests_left(x->reply) / (uint64_t)x->call->cost / 3 * 2;
        for (room = room > LEAST_PART ? room : LEAST_PART; next < count && room > 0; next++) {
            if (requests[next].key) {
                enqueue(x, &requests[next]);
                room--;
            }
        }
        NCI_TRY(run(x));
    }
    return NETCENTRAL_OK;
}

/* Replies that are under way are paid for, so they get a moment to reach the journal. */
static void drain_transfers(exchange *x) {
    nci_http_transport *transport = &x->session->transport;
    char message[1024];
    snprintf(message, sizeof message, "%s", netcentral_context_message(x->ctx));
    for (double end = nci_os_now() + GRACE; transport->busy > 0 && nci_os_now() < end;)
        (void)receive(x, GLANCE);
    for (size_t i = 0; i < transport->size; i++)
        nci_http_transport_release(transport, &transport->transfers[i]);
    if (x->outage)
        (void)nci_http_journal_note_outage(x->ctx, &x->session->journal);
    x->server->pace.streak = 0;
    nci_set_message(x->ctx, "%s", message);
}

/* At the cap, what the journal holds beyond this run's needs is charged too, so that the caller
 * sees a spent budget and reports the journal's total. */
static netcentral_status charge_unused_records(exchange *x) {
    nci_http_session *s = x->session;
    uint64_t surplus = s->paid - s->charged, left = netcentral_reply_requests_left(x->reply);
    bool granted;
    if (x->at_cap && surplus > 0 && left > 0) {
        if (!s->told_of_surplus)
            nci_notice(x->ctx,
                       "the journal has used up the budget; %" PRIu64
                       " of its requests were made for another search, so any estimate is rough",
                       surplus);
        s->told_of_surplus = true;
        NCI_TRY(charge(x, surplus < left ? surplus : left, &granted));
    }
    if (x->cause[0] && !s->journal.last_answer)
        return give_up(x, "has given no usable reply within the budget", x->call->advice);
    return NETCENTRAL_BUDGET_SPENT;
}

/* Many services answer a wrong URL just as they answer for a missing node. */
static void warn_if_nothing_is_found(const exchange *x) {
    nci_http_session *s = x->session;
    if (!x->not_found || s->journal.last_ok || s->told_of_doubt)
        return;
    s->told_of_doubt = true;
    nci_notice(x->ctx,
               "%s has found nothing that it was asked for; if those nodes exist, check the URL",
               x->server->site.origin);
}

netcentral_status nci_http_exchange(nci_http_session *session, netcentral_reply *reply,
                                    nci_http_request *requests, size_t count) {
    exchange x = {.session = session, .ctx = netcentral_reply_context(reply), .reply = reply};
    for (size_t i = 0; i < count; i++) {
        requests[i].outcome = NCI_HTTP_OPEN;
        x.call = requests[i].key ? requests[i].call : x.call;
    }
    bool to_lister = x.call == &session->profile.random && session->lister.site.origin;
    x.server = to_lister ? &session->lister : &session->api;
    NCI_TRY(nci_http_transport_claim(x.ctx, &session->transport));
    netcentral_status status = run_in_parts(&x, requests, count);
    warn_if_nothing_is_found(&x);
    if (status == NETCENTRAL_OK && x.short_of_budget)
        status = charge_unused_records(&x);
    if (status != NETCENTRAL_OK && status != NETCENTRAL_BUDGET_SPENT)
        drain_transfers(&x);
    return status;
}
