package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.events.LockListener;
import dev.featherlock.runtime.internal.events.Transition;
import java.util.concurrent.atomic.AtomicInteger;

@SuppressWarnings("EnumOrdinal") // An EnumMap would need more stack than an array does.
final class CountedTransitions extends LockListener {
  final AtomicInteger inflations = new AtomicInteger();
  final AtomicInteger deflations = new AtomicInteger();
  final AtomicInteger revocations = new AtomicInteger();
  final AtomicInteger handOffs = new AtomicInteger();
  final AtomicInteger threadShifts = new AtomicInteger();
  final AtomicInteger collisions = new AtomicInteger();
  final AtomicInteger flagResets = new AtomicInteger();
  final AtomicInteger phase2Retries = new AtomicInteger();
  private final AtomicInteger[] counters = new AtomicInteger[Transition.values().length];

  CountedTransitions() {
    counters[Transition.INFLATION.ordinal()] = inflations;
    counters[Transition.DEFLATION.ordinal()] = deflations;
    counters[Transition.REVOCATION.ordinal()] = revocations;
    counters[Transition.HAND_OFF.ordinal()] = handOffs;
    counters[Transition.THREAD_SHIFT.ordinal()] = threadShifts;
    counters[Transition.COLLISION.ordinal()] = collisions;
    counters[Transition.FLAG_RESET.ordinal()] = flagResets;
    counters[Transition.PHASE_2_RETRY.ordinal()] = phase2Retries;
  }

  @Override
  public void transition(Transition transition, Object record) {
    // A switch would load a class here, perhaps at the end of the stack.
    counters[transition.ordinal()].incrementAndGet();
  }
}
