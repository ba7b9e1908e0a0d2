/*
 * TasukiLock, over a flat mode that the including model defines, as its subclasses do. Whether a
 * quiet release deflates is a free choice.
 */

bool contention;
byte contenders;

inline watch() {
  look(contenders, FLAT_HOLDER(word) == 0);
  look(fatQueue, fatHolder == 0)
}

inline announceInflation() {
  d_step { FENCED; contention = false };
  wakeAll(contenders)
}

/* The rest of enterMonitor, for a thread that has just become the monitor's holder. */
inline stayIfFat() {
  if
  :: IS_FAT(LOAD)
#ifdef NO_SECOND_LOOK
  :: true
#endif
  :: else ->
     tryInflate();
     if
     :: won -> announceInflation()
     :: else -> exitFat()
     fi
  fi
}

inline inflateForOverflow() {
  d_step { FENCED && fatHolder == 0; fatHolder = me; fatDepth = FLAT_DEPTH(LOAD) + 1 };
  inflate();
  announceInflation();
  won = true
}

/* TasukiLock.tryAcquire, after tryFast has failed. */
inline tryMonitor() {
  if
  :: FLAT_DEPTH(LOAD) > 0 -> inflateForOverflow()
  :: FLAT_HOLDER(LOAD) == 0 ->
     tryEnterFat();
     if
     :: won && fatDepth == 1 -> stayIfFat()
     :: else
     fi
  :: else
  fi
}

inline awaitFlatRelease() {
  join(contenders);
  do
  :: rearm();
     contention = true;
     if
     :: FLAT_HOLDER(LOAD) == 0 -> break
     :: else -> park()
     fi
  od;
  atomic { leave(contenders) }
}

inline acquireContended() {
  do
  :: won -> break
  :: else ->
     enterFat();
     stayIfFat();
     if
     :: !won -> awaitFlatRelease()
     :: else
     fi
  od
}

inline release() {
  if
  :: IS_FAT(LOAD) ->
     if
     :: fatDepth == 1 && !wakeUpWanted -> deflate()
     :: true
     fi;
     exitFat()
  :: else ->
     releaseFlat();
     if
     :: won && contention -> d_step { FENCED; contention = false; won = false }; wakeFirst(contenders)
     :: else -> won = false
     fi
  fi
}
