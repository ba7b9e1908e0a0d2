/*
 * An algorithm that is taken to be a correct lock, for the models of what is built on it.
 *
 * With RESERVES it has a fast path that does not look at the mode: a thread may reserve the lock as
 * it acquires it, and anybody who acquires it otherwise ends that reservation.
 */

#include "rounds.h"

byte algorithm, owner;

#define HOLDS (algorithm == me)
#define WORTH_A_TRY (algorithm == 0)
#define FENCED true
#define LOCALS bool token

inline tryEnter() {
#ifdef RESERVES
  if
  :: d_step { algorithm == 0 && owner == me; algorithm = me; won = true; token = true }
  :: true
  fi
#else
  skip
#endif
}

inline acquireContended() {
  if
  :: d_step { algorithm == 0; algorithm = me; owner = 0; won = true }
#ifdef RESERVES
  :: d_step { algorithm == 0; algorithm = me; owner = me; won = true; token = true }
#endif
  fi
}

inline tryAcquire() {
  if
  :: acquireContended()
  :: algorithm != 0
  fi
}

inline release() {
  d_step { algorithm = 0; owner = 0; token = false }
}

/* A token from before a wait can put a reservation back. */
inline exitByToken() {
  d_step { algorithm = 0; owner = (token -> me : 0); token = false }
}
