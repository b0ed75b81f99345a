/* netcentral._native.run, through which every call with a context goes.
 *
 * A ctypes callback prints and drops any exception that its body does not catch, and a
 * KeyboardInterrupt can be raised before the body's first line. So the callbacks are in C. */
#include <Python.h>

#include "native.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

/* Seconds between reports of one stage, since each has to wait for the GIL. */
#define REPORT_INTERVAL 0.05

typedef struct call {
    netcentral_context *ctx;
    PyObject *observer;
    PyObject *type, *error, *traceback; /* what a callback raised */
    char stage[64];
    double reported;
} call;

/* Callbacks run on the thread that made the call. */
static _Thread_local call *running;

netcentral_status ncpy_forward(void *object, const char *method, const char *format, ...) {
    call *current = running;
    if (!current || current->type)
        return NETCENTRAL_CANCELLED;
    PyGILState_STATE gil = PyGILState_Ensure();
    va_list values;
    va_start(values, format);
    PyObject *arguments = Py_VaBuildValue(format, values);
    va_end(values);
    PyObject *function = arguments ? PyObject_GetAttrString(object, method) : NULL;
    PyObject *returned = function ? PyObject_CallObject(function, arguments) : NULL;
    if (!returned) {
        PyErr_Fetch(&current->type, &current->error, &current->traceback);
        netcentral_context_cancel(current->ctx);
    }
    Py_XDECREF(returned);
    Py_XDECREF(function);
    Py_XDECREF(arguments);
    PyGILState_Release(gil);
    return current->type ? NETCENTRAL_CANCELLED : NETCENTRAL_OK;
}

static void on_progress(void *user, const char *stage, uint64_t done, uint64_t total) {
    call *current = user;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (now < current->reported + REPORT_INTERVAL &&
        strncmp(stage, current->stage, sizeof current->stage - 1) == 0)
        return;
    current->reported = now;
    snprintf(current->stage, sizeof current->stage, "%s", stage);
    ncpy_forward(current->observer, "progress", "(yKK)", stage, (unsigned long long)done,
                 (unsigned long long)total);
}

static void on_notice(void *user, const char *text) {
    ncpy_forward(((call *)user)->observer, "notice", "(y)", text);
}

static PyObject *run(PyObject *module, PyObject *given) {
    (void)module;
    PyObject *address, *observer, *files, *function, *arguments;
    int on_main_thread;
    if (!PyArg_ParseTuple(given, "OOOpOO!", &address, &observer, &files, &on_main_thread, &function,
                          &PyTuple_Type, &arguments))
        return NULL;
    call current = {.ctx = PyLong_AsVoidPtr(address), .observer = observer};
    if (PyErr_Occurred())
        return NULL;
    netcentral_context_set_progress(current.ctx, on_progress, &current);
    netcentral_context_set_notice(current.ctx, on_notice, &current);
    netcentral_context_set_columnar(current.ctx, ncpy_read_columnar, ncpy_write_columnar, files);

    call *outer = running;
    running = &current;
    netcentral_context *outer_ctx = on_main_thread ? ncpy_watch(current.ctx) : NULL;
    PyObject *status = PyErr_CheckSignals() ? NULL : PyObject_CallObject(function, arguments);
    if (on_main_thread)
        ncpy_unwatch(outer_ctx);
    running = outer;

    netcentral_context_set_progress(current.ctx, NULL, NULL);
    netcentral_context_set_notice(current.ctx, NULL, NULL);
    netcentral_context_set_columnar(current.ctx, NULL, NULL, NULL);
    if (current.type)
        PyErr_Restore(current.type, current.error, current.traceback);
    if (PyErr_Occurred() || PyErr_CheckSignals())
        Py_CLEAR(status);
    return status;
}

static PyMethodDef functions[] = {
    {"run", run, METH_VARARGS,
     "run(context, observer, files, on_main_thread, function, arguments) -> status"},
    {"new_stream", ncpy_new_stream, METH_NOARGS, "A capsule with a released ArrowArrayStream."},
    {"stream_address", ncpy_stream_address, METH_O, "The address of a capsule's stream."},
    {"lend", ncpy_lend, METH_VARARGS, "lend(address, owner): an ArrowArray keeps owner alive."},
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_native",
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void);
PyMODINIT_FUNC PyInit__native(void) {
    return PyModuleDef_Init(&definition);
}
