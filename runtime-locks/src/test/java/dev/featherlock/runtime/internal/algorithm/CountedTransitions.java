package dev.featherlock.runtime.internal.algorithm;

import java.util.concurrent.atomic.AtomicInteger;

final class CountedTransitions extends Transitions {
  final AtomicInteger inflations = new AtomicInteger();
  final AtomicInteger deflations = new AtomicInteger();
  final AtomicInteger cancellations = new AtomicInteger();
  final AtomicInteger handOffs = new AtomicInteger();
  final AtomicInteger threadShifts = new AtomicInteger();
  final AtomicInteger collisions = new AtomicInteger();
  final AtomicInteger flagResets = new AtomicInteger();
  final AtomicInteger phase2Waits = new AtomicInteger();

  @Override
  void inflated(Object holder) {
    inflations.incrementAndGet();
  }

  @Override
  void deflated(Object holder) {
    deflations.incrementAndGet();
  }

  @Override
  void cancelled(Object holder) {
    cancellations.incrementAndGet();
  }

  @Override
  void handedOff() {
    handOffs.incrementAndGet();
  }

  @Override
  void threadShifted() {
    threadShifts.incrementAndGet();
  }

  @Override
  void collided() {
    collisions.incrementAndGet();
  }

  @Override
  void flagsReset() {
    flagResets.incrementAndGet();
  }

  @Override
  void foundInPhase2() {
    phase2Waits.incrementAndGet();
  }
}
