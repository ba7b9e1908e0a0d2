package dev.featherlock.agent.internal.report;

import dev.featherlock.runtime.internal.accounting.Overheads;

/** The nanoseconds that the application's threads were seen to spend on the agent's own work. */
record Spent(long starting, long rewriting, long handshakes) {
  static final Spent NOTHING = new Spent(0, 0, 0);

  static Spent soFar() {
    return new Spent(
        Overheads.STARTING.get(), Overheads.REWRITING.get(), Overheads.HANDSHAKES.get());
  }

  Spent since(Spent earlier) {
    return new Spent(
        starting - earlier.starting,
        rewriting - earlier.rewriting,
        handshakes - earlier.handshakes);
  }
}
