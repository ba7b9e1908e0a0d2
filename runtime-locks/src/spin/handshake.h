/*
 * OwnerStores and Handshake. Each use of a reservation is freely C2's code or not. In C2's code no
 * safepoint lies in the window between the check and the plain store. Other code can be stopped
 * anywhere, and stores by compare-and-swap.
 *
 * In SAFEPOINT_IN_WINDOW, C2's code has a safepoint there. In PLAIN_OUTSIDE_C2, the other code
 * stores plainly too. In NO_REMOTE_BARRIER, a safepoint does not drain the owner's buffer.
 */

bool inWindow[4];

/* Replaces these bits of the word if the check passes, and sets "won" if it has. */
inline checkAndStore(check, which, expected, value) {
  if
  :: d_step { check; inWindow[me] = true };
     atomic { store(which, value); inWindow[me] = false; won = true }
  :: check ->
#ifdef PLAIN_OUTSIDE_C2
     atomic { store(which, value); won = true }
#else
     compareAndSet((word & ~which) | expected, (word & ~which) | value)
#endif
  :: d_step { !(check); won = false }
  fi
}

/* Handshake.stop returns once this has been true of the owner. */
#if defined(NO_REMOTE_BARRIER)
#define AT_SAFEPOINT(t) (!inWindow[t])
#elif defined(SAFEPOINT_IN_WINDOW)
#define AT_SAFEPOINT(t) DRAINED(t)
#else
#define AT_SAFEPOINT(t) (DRAINED(t) && !inWindow[t])
#endif
