/*
 * One lock word behind store buffers (total store order).
 *
 * Only the word needs buffers: every other shared field is volatile or changes atomically, and a
 * model writes it after FENCED. A thread has room for two pending stores, each of some bits of the
 * word. It sees its own at once; the process "memory" shows them to the others, oldest first.
 */

#include "rounds.h"

#ifndef FIRST_WORD
#define FIRST_WORD 0
#endif
#ifndef LEGAL
#define LEGAL(w) true
#endif

#define WHOLE 511

typedef Store { short mask; short bits }

short word = FIRST_WORD;
Store older[4], newer[4];

#define APPLY(w, s) (((w) & ~s.mask) | s.bits)
#define LOAD APPLY(APPLY(word, older[me]), newer[me])
#define DRAINED(t) (older[t].mask == 0)
#define FENCED DRAINED(me)

inline store(which, value) {
  d_step {
    newer[me].mask == 0;
    if
    :: FENCED -> older[me].bits = value; older[me].mask = which
    :: else -> newer[me].bits = value; newer[me].mask = which
    fi
  }
}

/* Leaves its result in the thread's variable "won". */
inline compareAndSet(expected, value) {
  d_step {
    FENCED;
    won = (word == (expected));
    word = (won -> (value) : word)
  }
}

inline commit(t) {
  d_step {
    !DRAINED(t);
    word = APPLY(word, older[t]);
    assert(LEGAL(word));
    older[t].mask = newer[t].mask; older[t].bits = newer[t].bits;
    newer[t].mask = 0; newer[t].bits = 0
  }
}
