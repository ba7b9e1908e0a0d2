package dev.featherlock.runtime.internal.metrics;

/** Where one site counts the locks of one class. Compiled code trusts a record to be constant. */
record Route(LockedClass type, Tally tally, Cells cells) {
  /** The cells are the tally's: having them here too saves a dependent load. */
  Route(LockedClass type, Tally tally) {
    this(type, tally, tally.cells);
  }
}
