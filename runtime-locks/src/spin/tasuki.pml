/*
 * TasukiLock: the contention bit, inflation and deflation.
 * In NO_SECOND_LOOK, a thread that has entered the monitor trusts that the word is still fat.
 *
 * check ROUNDS=211: holds
 * check ROUNDS=33: holds
 * check ROUNDS=111 STALLS VIRTUAL=3: holds
 * check ROUNDS=22 NO_SECOND_LOOK: breaks exclusion
 * check ROUNDS=11 NO_TIMED_PARK: breaks progress
 */

#include "machine.h"
#include "parking.h"
#include "fat.h"
#include "flat.h"
#include "tasuki.h"

inline lock() {
  tryLock();
  if
  :: !won -> tryMonitor()
  :: else
  fi;
  acquireContended()
}

inline unlock() {
  release()
}

#include "threads.h"
