/* The distributed matrix and the Krylov solve, by PETSc. */
#include "world.h"

#include <petscksp.h>

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#if !defined(PETSC_USE_REAL_DOUBLE) || defined(PETSC_USE_COMPLEX)
#error "netcentral-mpi needs a PETSc whose scalars are real doubles"
#endif

/* PETSc keeps a rank's rows in two blocks: its own columns, and all others. */
enum { OWN, OTHERS };

typedef struct block {
    PetscInt *starts, *columns;
    PetscScalar *values;
    uint64_t count;
} block;

static struct {
    bool started, failed;
    char cause[512];
    block blocks[2]; /* lent to the matrix */
    Mat matrix;
    Vec b, x;
    KSP ksp;
    PetscInt most_iterations; /* that the options allow */
} solver;

/* In place of PETSc's trace, which every rank would print. */
static PetscErrorCode keep_cause(MPI_Comm ranks, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *message,
                                 void *user) {
    (void)ranks, (void)line, (void)function, (void)file, (void)user;
    const char *kind = NULL;
    PetscErrorMessage(code, &kind, NULL);
    if (code == PETSC_ERR_MEM || !message || strlen(message) < 2)
        message = kind ? kind : "failed";
    if (type == PETSC_ERROR_INITIAL || !solver.cause[0])
        snprintf(solver.cause, sizeof solver.cause, "%.*s", (int)strcspn(message, "\n"), message);
    return code;
}

static netcentral_status check(cli *cli, PetscErrorCode code) {
    if (code == 0)
        return NETCENTRAL_OK;
    solver.failed = true;
    return world_fail_or_abort(cli_fail(cli, NETCENTRAL_ERROR_BACKEND, "PETSc: %s", solver.cause));
}

netcentral_status solver_begin(cli *cli, int count, char **words) {
    PetscPushErrorHandler(keep_cause, NULL);
    PetscOptionsSetValue(NULL, "-no_signal_handler", "true");
    NCI_TRY(check(cli, PetscInitialize(&count, &words, NULL, NULL)));
    PETSC_STDOUT = stderr; /* monitors and views must not mix with the rows */
    solver.started = true;
    return NETCENTRAL_OK;
}

void solver_note_unused_options(cli *cli) {
    PetscInt count = 0;
    char **names, **values;
    if (!solver.ksp || PetscOptionsLeftGet(NULL, &count, &names, &values) != 0)
        return;
    for (PetscInt i = 0; i < count; i++)
        if (strncmp(names[i], "options_", 8) != 0)
            cli_say(cli, "netcentral-mpi: note: PETSc has not used the option -", names[i]);
    PetscOptionsLeftRestore(NULL, &count, &names, &values);
}

static PetscErrorCode drop_matrix(void) {
    PetscCall(KSPDestroy(&solver.ksp));
    PetscCall(VecDestroy(&solver.b));
    PetscCall(VecDestroy(&solver.x));
    PetscCall(MatDestroy(&solver.matrix));
    for (block *b = solver.blocks; b < solver.blocks + 2; b++) {
        free(b->starts);
        free(b->columns);
        free(b->values);
        *b = (block){0};
    }
    return 0;
}

void solver_end(void) {
    if (solver.started && !solver.failed && drop_matrix() == 0)
        PetscFinalize();
}

/* Until a block has arrays, this only counts. */
static void put(block *b, uint64_t column, double value) {
    if (b->values) {
        b->columns[b->count] = (PetscInt)column;
        b->values[b->count] = value;
    }
    b->count++;
}

static void put_row(const netcentral_matrix *m, uint64_t row) {
    block *own = &solver.blocks[OWN];
    uint64_t diagonal = row; /* until it is put, in its turn among the own columns */
    for (uint64_t arc = m->offsets[row]; m->left[row] != 0 && arc < m->offsets[row + 1]; arc++) {
        uint32_t target = m->targets[arc];
        double value = -m->left[row] * ((m->weights ? m->weights[arc] : 1) * m->right[target]);
        if (value == 0)
            continue;
        if (target >= m->row_count) {
            put(&solver.blocks[OTHERS], m->ghosts[target - m->row_count], value);
            continue;
        }
        if (target > diagonal)
            put(own, row, 1);
        if (target >= diagonal)
            diagonal = UINT64_MAX;
        put(own, target, target == row ? 1 + value : value);
    }
    if (diagonal == row)
        put(own, row, 1);
}

static netcentral_status check_size(cli *cli, const netcentral_matrix *m) {
    uint64_t entries = solver.blocks[OWN].count + solver.blocks[OTHERS].count, limit;
    if (m->node_count > PETSC_MAX_INT || entries > PETSC_MAX_INT)
        return cli_fail(cli, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%" PRIu64 " nodes, with %" PRIu64 " entries on one rank, are beyond this "
                        "PETSc's indices; use more ranks, or a PETSc with 64-bit indices",
                        m->node_count, entries);
    uint64_t bytes = entries * (sizeof(PetscInt) + sizeof(PetscScalar));
    if (cli_has(cli, "memory") && cli_parse_size(cli_text(cli, "memory"), &limit) &&
        bytes + netcentral_context_memory_used(cli->ctx) > limit)
        return cli_fail(cli, NETCENTRAL_ERROR_MEMORY,
                        "a matrix of %" PRIu64 " bytes per rank does not fit in --memory; use more "
                        "ranks",
                        bytes);
    return NETCENTRAL_OK;
}

static netcentral_status fill_blocks(cli *cli, const netcentral_matrix *m) {
    for (uint64_t row = 0; row < m->row_count; row++)
        put_row(m, row);
    NCI_TRY(check_size(cli, m));
    for (block *b = solver.blocks; b < solver.blocks + 2; b++) {
        *b = (block){calloc(m->row_count + 1, sizeof *b->starts),
                     calloc(b->count + 1, sizeof *b->columns),
                     calloc(b->count + 1, sizeof *b->values), 0};
        if (!b->starts || !b->columns || !b->values)
            return cli_fail(cli, NETCENTRAL_ERROR_MEMORY,
                            "out of memory for the matrix; use more machines");
    }
    for (uint64_t row = 0; row < m->row_count; row++) {
        put_row(m, row);
        for (block *b = solver.blocks; b < solver.blocks + 2; b++)
            b->starts[row + 1] = (PetscInt)b->count;
    }
    return NETCENTRAL_OK;
}

static PetscErrorCode assemble(const netcentral_matrix *m) {
    const block *own = &solver.blocks[OWN], *others = &solver.blocks[OTHERS];
    PetscInt rows = (PetscInt)m->row_count, all = (PetscInt)m->node_count;
    PetscCall(MatCreateMPIAIJWithSplitArrays(PETSC_COMM_WORLD, rows, rows, all, all, own->starts,
                                             own->columns, own->values, others->starts,
                                             others->columns, others->values, &solver.matrix));
    PetscCall(MatSetOption(solver.matrix, MAT_SYMMETRIC, m->symmetric ? PETSC_TRUE : PETSC_FALSE));
    PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, rows, all, NULL, &solver.b));
    return VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, rows, all, NULL, &solver.x);
}

/* The matrix comes scaled, which is all that Jacobi's preconditioner would do. */
static PetscErrorCode choose_method(bool symmetric) {
    PC preconditioner;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver.ksp));
    PetscCall(KSPSetOperators(solver.ksp, solver.matrix, solver.matrix));
    PetscCall(KSPSetType(solver.ksp, symmetric ? KSPCG : KSPBCGS));
    PetscCall(KSPGetPC(solver.ksp, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCNONE));
    PetscCall(KSPSetTolerances(solver.ksp, PETSC_DEFAULT, PETSC_DEFAULT, 1e12, PETSC_MAX_INT));
    PetscCall(KSPSetFromOptions(solver.ksp));
    return KSPGetTolerances(solver.ksp, NULL, NULL, NULL, &solver.most_iterations);
}

netcentral_status solver_set_matrix(void *user, const netcentral_matrix *matrix) {
    NCI_TRY(world_agree(NETCENTRAL_OK));
    NCI_TRY(check(user, drop_matrix()));
    NCI_TRY(world_agree(fill_blocks(user, matrix)));
    NCI_TRY(check(user, assemble(matrix)));
    return check(user, choose_method(matrix->symmetric));
}

static PetscErrorCode run_krylov(const double *b, double *x, PetscReal tolerance, PetscInt most,
                                 PetscInt *iterations) {
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-ksp_rtol", &tolerance, NULL));
    PetscCall(KSPSetTolerances(solver.ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, most));
    PetscCall(VecPlaceArray(solver.b, b));
    PetscCall(VecPlaceArray(solver.x, x));
    PetscCall(VecSet(solver.x, 0));
    PetscCall(KSPSolve(solver.ksp, solver.b, solver.x));
    PetscCall(VecResetArray(solver.b));
    PetscCall(VecResetArray(solver.x));
    return KSPGetIterationNumber(solver.ksp, iterations);
}

netcentral_status solver_solve(void *user, const double *b, double *x, double tolerance,
                               uint64_t max_iterations, uint64_t *iterations) {
    PetscInt most = (PetscInt)PetscMin(max_iterations, (uint64_t)solver.most_iterations), spent = 0;
    NCI_TRY(world_agree(NETCENTRAL_OK));
    NCI_TRY(check(user, run_krylov(b, x, tolerance, most, &spent)));
    *iterations = (uint64_t)spent;
    return NETCENTRAL_OK;
}
