/* The parts of Arrow's PyCapsule interface that need C: a consumer may release on any thread. */
#include <Python.h>

#include "native.h"

#include <netcentral/arrow.h>

#include <stdlib.h>

static const char capsule_name[] = "arrow_array_stream";

static void free_stream(PyObject *capsule) {
    struct ArrowArrayStream *stream = PyCapsule_GetPointer(capsule, capsule_name);
    if (stream->release)
        stream->release(stream);
    free(stream);
}

PyObject *ncpy_new_stream(PyObject *module, PyObject *unused) {
    (void)module, (void)unused;
    struct ArrowArrayStream *stream = calloc(1, sizeof *stream);
    PyObject *capsule =
        stream ? PyCapsule_New(stream, capsule_name, free_stream) : PyErr_NoMemory();
    if (!capsule)
        free(stream);
    return capsule;
}

PyObject *ncpy_stream_address(PyObject *module, PyObject *capsule) {
    (void)module;
    void *stream = PyCapsule_GetPointer(capsule, capsule_name);
    return stream ? PyLong_FromVoidPtr(stream) : NULL;
}

static void drop_owner(struct ArrowArray *array) {
    array->release = NULL;
    if (!Py_IsInitialized())
        return;
    PyGILState_STATE gil = PyGILState_Ensure();
    Py_DECREF((PyObject *)array->private_data);
    PyGILState_Release(gil);
}

PyObject *ncpy_lend(PyObject *module, PyObject *given) {
    (void)module;
    PyObject *address, *owner;
    if (!PyArg_ParseTuple(given, "OO", &address, &owner))
        return NULL;
    struct ArrowArray *array = PyLong_AsVoidPtr(address);
    if (!array)
        return NULL;
    array->private_data = Py_NewRef(owner);
    array->release = drop_owner;
    return Py_NewRef(Py_None);
}
