/* The processes beside the threads. They come last, as a thread's id follows from its position. */

active proctype memory() {
end:
  do
  :: commit(1)
  :: commit(2)
  :: commit(3)
  od
}

#if defined(STALLS) && !defined(NO_WATCHDOG)

/*
 * Watchdog.look and WaiterQueue.wakeOneThatCanRun, as part of a step. A queued virtual thread is
 * taken to have no carrier. In WAKES_ONLY_FIRST no look is thorough.
 */
inline look(q, isFree) {
  rest = (isFree -> q : 0);
  do
  :: rest == 0 -> break
  :: else ->
     at = FIRST(rest);
     fresh = !woken[at];
     silence[at] = silence[at] + (!fresh && silence[at] < OVERDUE);
     woken[at] = woken[at] || !IS_VIRTUAL(at) || !wokeOne;
     wokeOne = wokeOne || fresh;
#ifdef WAKES_ONLY_FIRST
     rest = 0
#else
     rest = (fresh && !IS_VIRTUAL(at) -> 0 : rest >> 2)
#endif
  od;
  at = 0; fresh = false; wokeOne = false
}

/*
 * The model's watch() looks at each of its queues. That happens once at any moment, and apart from
 * that whenever nothing else can move, so that no scheduler can run the watchdog alone.
 */
active proctype watchdog() {
  byte rest, at;
  bool fresh, wokeOne, hurried;
  do
  :: atomic { timeout; d_step { watch() } }
  :: d_step { !hurried; hurried = true; watch() }
  od
}

#endif
