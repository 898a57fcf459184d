/* Prints the seconds that one call of the derivatives of Growth.Pipe or of BypassedPipe takes, written as a plain loop.
   It keeps the reciprocals of the capacities, as EqSim does. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int cells;
static double *conductances, *reciprocals;
static double wall_temperature = 300;

static void pipe_rates(const double *restrict T, double *restrict rates) {
  const double *restrict G = conductances, *restrict R = reciprocals;
  int last = cells - 1;
  rates[0] = (10 - G[0] * (T[0] - T[1])) * R[0];
  for (int i = 1; i < last; i++) {
    rates[i] = (G[i - 1] * (T[i - 1] - T[i]) - G[i] * (T[i] - T[i + 1])) * R[i];
  }
  rates[last] = G[last - 1] * (T[last - 1] - T[last]) * R[last];
}

/* Newton's method finds the wall's temperature, starting from the last one. */
static void bypassed_rates(const double *restrict T, double *restrict rates) {
  const double conduction = 2, radiation = 0.1 * 5.670374419e-8;
  int last = cells - 1;
  double wall = wall_temperature, far = T[last], step;
  do {
    double excess = conduction * (T[0] - wall) - radiation * (wall * wall * wall * wall - far * far * far * far);
    step = excess / (conduction + 4 * radiation * wall * wall * wall);
    wall += step;
  } while (fabs(step) > 1e-10 * wall);
  wall_temperature = wall;
  pipe_rates(T, rates);
  rates[0] -= conduction * (T[0] - wall) * reciprocals[0];
  rates[last] += conduction * (T[0] - wall) * reciprocals[last];
}

static double *vector(void) { return aligned_alloc(64, (cells + 7) / 8 * 64); }

static double now(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  return clock.tv_sec + 1e-9 * clock.tv_nsec;
}

int main(int argc, char **argv) {
  enum { ROUNDS = 50, REPEATS = 100 };
  if (argc != 3) {
    return 2;
  }
  void (*volatile derivatives)(const double *, double *) = strcmp(argv[1], "BypassedPipe") == 0 ? bypassed_rates : pipe_rates;
  cells = atoi(argv[2]);
  conductances = vector();
  reciprocals = vector();
  double *state = vector(), *rates = vector();
  for (int i = 0; i < cells; i++) {
    conductances[i] = 2 + cos(i + 1);
    reciprocals[i] = 1 / (1 + 0.5 * sin(i + 1));
    state[i] = 300 + 1.0 / (i + 1);
  }
  double best = INFINITY;
  for (int trial = 0; trial < ROUNDS; trial++) {
    double start = now();
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      derivatives(state, rates);
    }
    best = fmin(best, (now() - start) / REPEATS);
  }
  printf("%.6e\n", best);
  return 0;
}
