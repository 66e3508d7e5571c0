/* What speed is measured against: the thesis's algorithms as plain nested loops on one core, with every size known
 * to the compiler. Volumes are counted in grid steps. baseline.mjs writes studies.h from the examples.
 *
 *   textbook tourist       800 of Uzawa's iterations
 *   textbook three-dams    one backward pass over every joint release
 */
#include <stdio.h>
#include <string.h>
#include "studies.h"

#define LEVELS (CAPACITY + 1)
#define EACH(index, count) for (int index = 0; index < (count); index++)

static inline int least(int a, int b) { return a < b ? a : b; }
static inline double earnings(int price, int release) { return ENERGY * price * release - WEAR * release * release; }

static double ending(int storage) {
  int lacking = TARGET - least(storage, TARGET);
  return -SHORTFALL * lacking * lacking;
}

typedef struct { double value[2][LEVELS], held[2][LEVELS]; } LakeTable;

static void lake_step(int step, const LakeTable *later, LakeTable *now) {
  int outside = step + 1 < SEASON_FROM || step + 1 > SEASON_TO;
  EACH(holding, 2) EACH(storage, LEVELS) {
    double value = 0, held = 0;
    EACH(inflow, INFLOWS) EACH(price, PRICES) {
      int water = storage + LAKE_INFLOW[step][inflow];
      double best = -1e300, best_held = 0;
      EACH(release, least(water, TURBINES) + 1) {
        int next = least(water - release, CAPACITY), still = holding && (outside || next >= LEVEL);
        double candidate = earnings(LAKE_PRICE[step][price], release) + later->value[still][next];
        if (candidate > best) best = candidate, best_held = later->held[still][next];
      }
      value += best, held += best_held;
    }
    now->value[holding][storage] = value / (INFLOWS * PRICES);
    now->held[holding][storage] = held / (INFLOWS * PRICES);
  }
}

static double lake(void) {
  LakeTable tables[STEPS + 1];
  double multiplier = 0;
  EACH(iteration, 800) {
    EACH(holding, 2) EACH(storage, LEVELS) {
      tables[STEPS].value[holding][storage] = ending(storage) + multiplier * (holding - REQUIRED);
      tables[STEPS].held[holding][storage] = holding;
    }
    for (int step = STEPS - 1; step >= 0; step--) lake_step(step, &tables[step + 1], &tables[step]);
    multiplier += 3000 * (REQUIRED - tables[0].held[1][INITIAL]);
    if (multiplier < 0) multiplier = 0;
  }
  return tables[0].value[1][INITIAL];
}

static double later[LEVELS][LEVELS][LEVELS], now[LEVELS][LEVELS][LEVELS];

static double best_in_valley(const double *gain, int top, int middle, int bottom) {
  double best = -1e300;
  EACH(first, least(top, TURBINES) + 1) {
    int top_left = least(top - first, CAPACITY), upper = top - top_left;
    EACH(second, least(middle + upper, TURBINES) + 1) {
      int middle_left = least(middle + upper - second, CAPACITY), lower = middle + upper - middle_left;
      double so_far = gain[first] + gain[second] - ARRIVAL * (upper * upper + lower * lower);
      const double *row = later[top_left][middle_left];
      EACH(third, least(bottom + lower, TURBINES) + 1) {
        double candidate = so_far + gain[third] + row[least(bottom + lower - third, CAPACITY)];
        if (candidate > best) best = candidate;
      }
    }
  }
  return best;
}

static double valley(void) {
  EACH(a, LEVELS) EACH(b, LEVELS) EACH(c, LEVELS) later[a][b][c] = ending(a) + ending(b) + ending(c);
  for (int step = STEPS - 1; step >= 0; step--) {
    double gain[TURBINES + 1];
    EACH(release, TURBINES + 1) gain[release] = earnings(VALLEY_PRICE[step], release);
    EACH(a, LEVELS) EACH(b, LEVELS) EACH(c, LEVELS) {
      double total = 0;
      EACH(k, INFLOWS) {
        total += best_in_valley(gain, a + VALLEY_INFLOW[0][step][k], b + VALLEY_INFLOW[1][step][k], c + VALLEY_INFLOW[2][step][k]);
      }
      now[a][b][c] = total / INFLOWS;
    }
    memcpy(later, now, sizeof now);
  }
  return later[INITIAL][INITIAL][INITIAL];
}

int main(int count, char **arguments) {
  if (count == 2 && strcmp(arguments[1], "tourist") == 0) printf("bound %.2f\n", lake());
  else if (count == 2 && strcmp(arguments[1], "three-dams") == 0) printf("value %.2f\n", valley());
  else {
    fputs("usage: textbook tourist | three-dams\n", stderr);
    return 2;
  }
}
