/* L-BFGS with a backtracking line search (Nocedal and Wright, "Numerical optimization", 7.2). */
#include "numeric/logistic.h"

#include <math.h>
#include <string.h>

/* Predictions settle long before the weights do, and stopping early only adds to the penalty. */
enum { HISTORY = 5, MOST_STEPS = 25, MOST_HALVINGS = 10 };
static const double LEAST_GAIN = 2e-4, ARMIJO = 1e-4;

/* The rows of the workspace, each as long as all weights. */
enum { GRADIENT, SCORES, MOVES, CHANGES = MOVES + HISTORY + 1, ROWS = CHANGES + HISTORY + 1 };

typedef struct search {
    const nci_logistic *problem;
    const nci_matrix *weights;
    const nci_matrix_kernels *kernels;
    nci_matrix space;
    size_t size;
    double curvatures[HISTORY + 1];
} search;

/* Step k's move of the weights or change of the gradient, in a ring. */
static float *history(const search *s, int kind, int k) {
    return nci_matrix_row(&s->space, kind + k % (HISTORY + 1));
}

/* Returns the loss, and sets the gradient. */
static double evaluate(const search *s) {
    const nci_logistic *problem = s->problem;
    nci_matrix gradient = *s->weights;
    gradient.values = nci_matrix_row(&s->space, GRADIENT);
    nci_matrix_clear(&gradient);
    float *p = nci_matrix_row(&s->space, SCORES);
    double loss = 0;
    for (size_t i = 0; i < problem->count; i++) {
        s->kernels->combine(s->weights, &problem->rows[i], p);
        s->kernels->add(p, 1, problem->offsets, gradient.width);
        s->kernels->softmax(p, problem->class_count);
        loss -= logf(p[problem->classes[i]]);
        p[problem->classes[i]] -= 1;
        s->kernels->scatter(&gradient, &problem->rows[i], p);
    }
    const float *w = s->weights->values;
    s->kernels->add(gradient.values, (float)problem->penalty, w, s->size);
    return loss + problem->penalty / 2 * s->kernels->dot(w, w, s->size);
}

static void scale(float *x, double factor, size_t count) {
    for (size_t i = 0; i < count; i++)
        x[i] *= (float)factor;
}

/* The two-loop recursion: sets step k's move to minus the inverse Hessian times the gradient. */
static void find_move(const search *s, int k) {
    const nci_matrix_kernels *kernels = s->kernels;
    float *move = history(s, MOVES, k);
    memcpy(move, nci_matrix_row(&s->space, GRADIENT), s->size * sizeof *move);
    double shares[HISTORY];
    int first = NCI_MAX(k - HISTORY, 0);
    for (int j = k - 1; j >= first; j--) {
        shares[j - first] =
            kernels->dot(history(s, MOVES, j), move, s->size) / s->curvatures[j % (HISTORY + 1)];
        kernels->add(move, (float)-shares[j - first], history(s, CHANGES, j), s->size);
    }
    const float *last = k ? history(s, CHANGES, k - 1) : move;
    double square = fmax(kernels->dot(last, last, s->size), 1e-30);
    scale(move, k ? -s->curvatures[(k - 1) % (HISTORY + 1)] / square : -1 / sqrt(square), s->size);
    for (int j = first; j < k; j++) {
        double back =
            kernels->dot(history(s, CHANGES, j), move, s->size) / s->curvatures[j % (HISTORY + 1)];
        kernels->add(move, (float)(-shares[j - first] - back), history(s, MOVES, j), s->size);
    }
}

/* Takes step k, and returns whether another is worth taking. */
static bool step(search *s, int k, double *loss) {
    const float *gradient = nci_matrix_row(&s->space, GRADIENT);
    float *move = history(s, MOVES, k), *change = history(s, CHANGES, k), *w = s->weights->values;
    find_move(s, k);
    double before = *loss, slope = s->kernels->dot(gradient, move, s->size);
    memcpy(change, gradient, s->size * sizeof *change);
    s->kernels->add(w, 1, move, s->size);
    *loss = evaluate(s);
    for (int i = 0; i < MOST_HALVINGS && !(*loss <= before + ARMIJO * slope); i++) {
        scale(move, 0.5, s->size);
        slope /= 2;
        s->kernels->add(w, -1, move, s->size);
        *loss = evaluate(s);
    }
    for (size_t i = 0; i < s->size; i++)
        change[i] = gradient[i] - change[i];
    double curvature = s->curvatures[k % (HISTORY + 1)] = s->kernels->dot(move, change, s->size);
    return curvature > 0 && before - *loss > (k < 2 ? 0 : LEAST_GAIN * before);
}

netcentral_status nci_logistic_fit(netcentral_context *ctx, const nci_logistic *problem,
                                   const nci_matrix *weights) {
    search s = {problem, weights, weights->kernels, .size = weights->rows * weights->width};
    netcentral_status status = nci_matrix_init(ctx, &s.space, ROWS, s.size);
    double loss = status == NETCENTRAL_OK ? evaluate(&s) : 0;
    for (int k = 0; status == NETCENTRAL_OK && k < MOST_STEPS && step(&s, k, &loss); k++)
        status = netcentral_context_poll(ctx, NULL, 0, 0);
    nci_matrix_free(&s.space);
    return status;
}
