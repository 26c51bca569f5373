/* Problems that several tests solve, and ways to read their results. */
#ifndef OWNS_TESTS_PROBLEMS_H
#define OWNS_TESTS_PROBLEMS_H

#include "support/testing.h"

/* Each starts from the dominant mode, with a pressure probe at the wall or on the lip line. */
owns_problem from_a_mode(owns_flow_type type, double mach, double reynolds, double omega);
owns_problem plate_problem(double mach, double reynolds, double omega, double end);
owns_problem jet_problem(double mach, double strouhal, double end);

/* Zhu and Towne's boundary layer: Mach 4.5, F = 2.2e-4, R = 400 to 1200. */
owns_problem paper_plate_problem(void);

/* The same problem, driven by one forcing in place of its inlet. It borrows the forcing. */
owns_problem forced(owns_problem problem, const owns_forcing *force);

/* Fails the test unless the solve succeeds. */
owns_result *solve_or_fail(const owns_problem *problem);

/* Fails the test unless the solve fails with this status and these words in its message. */
void expect_failure(const owns_problem *problem, const owns_monitor *monitor, owns_status status,
                    const char *words);

bool has_warning(const owns_result *result, const char *code);

/* A probe between the stations. */
owns_complex probe_at(const owns_result *result, size_t probe, double x);

/* The largest difference in the first probe, over the reference's peak. */
double probe_distance(const owns_result *result, const owns_result *reference);

double largest_u(const owns_result *result);

#endif
