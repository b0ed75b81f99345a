/* The probability laws that intervals and predictions need. */
#ifndef NCI_NUMERIC_LAWS_H
#define NCI_NUMERIC_LAWS_H

/* The z with P(|Z| <= z) = confidence for a standard normal Z. */
double nci_normal_width(double confidence);

/* The same for Student's t; within 1% from 5 degrees of freedom on, at the usual levels. */
double nci_student_width(double confidence, double freedom);

/* P(X >= least) for a Poisson X and a whole number `least`; within 0.001. */
double nci_poisson_at_least(double mean, double least);

#endif
