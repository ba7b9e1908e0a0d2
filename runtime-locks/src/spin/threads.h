/*
 * Drives a model's lock() and unlock(), and states what must hold.
 *
 * Exclusion is the assertion. Progress is that every thread finishes, under any scheduler, fair or
 * not: that rules out deadlock, livelock and lost wake-ups at once. A loop that only waits is
 * modelled as a statement that blocks, and a bounded spin as one attempt.
 */

#ifndef MAX_DEPTH
#define MAX_DEPTH 3
#endif

byte holder;

active [THREADS] proctype thread() {
  byte left = MY_ROUNDS, depth;
  short seen;
  bool won;
#ifdef LOCALS
  LOCALS;
#endif
  do
  :: left > 0 && depth < MAX_DEPTH ->
     lock();
     atomic { assert(holder == 0 || holder == me); holder = me; left--; depth++; seen = 0; won = false }
  :: d_step { depth > 0; depth--; holder = (depth > 0 -> me : 0) };
     unlock()
  :: d_step { left == 0 && depth == 0; finished++ };
     break
  od
}

#include "background.h"

ltl progress { <> (finished == THREADS) }
