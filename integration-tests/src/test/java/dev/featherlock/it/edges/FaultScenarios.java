package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.check;
import static dev.featherlock.it.edges.Party.until;

import dev.featherlock.it.edges.Party.Work;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Each scenario sends one thread, the victim, down a slow path. An injected stack overflow may come
 * out of the victim's work, as a real one could. Nothing else may, and every thread must end.
 */
final class FaultScenarios {
  private final ThreadFactory threads;
  private final Subject subject;
  private final AtomicBoolean go = new AtomicBoolean();
  private final AtomicInteger waiting = new AtomicInteger();

  interface Scenario {
    void play(FaultScenarios stage) throws Throwable;
  }

  /** Loaded anew each time, so that neither its sites nor its subclass are known to the runtime. */
  public static class Newcomer implements Runnable {
    @Override
    public synchronized void run() {
      notifyAll();
    }

    /** Has its superclass's lock fields. */
    public static class Heir extends Newcomer {}
  }

  FaultScenarios(ThreadFactory threads, Subject subject) {
    this.threads = threads;
    this.subject = subject;
  }

  static Map<String, Scenario> all() {
    Map<String, Scenario> all = new LinkedHashMap<>();
    all.put("first use at allocation", FaultScenarios::firstUseAtAllocation);
    all.put("first use", FaultScenarios::firstUse);
    all.put("take-over", FaultScenarios::takeOver);
    all.put("deep nesting", FaultScenarios::deepNesting);
    all.put("revocation", FaultScenarios::revocation);
    all.put("blocking", FaultScenarios::blocking);
    all.put("release", FaultScenarios::release);
    all.put("watchdog", stage -> stage.service("featherlock-watchdog"));
    all.put("unparker", stage -> stage.service("featherlock-unparker"));
    all.put("hand-back", FaultScenarios::handBack);
    all.put("notify", FaultScenarios::notifying);
    all.put("interrupted wait", FaultScenarios::interruptedWait);
    all.put("wait across a hand-back", FaultScenarios::waitAcrossHandBack);
    all.put("wait across a take-over", FaultScenarios::waitAcrossTakeOver);
    all.put("wait under both locks", FaultScenarios::waitUnderBothLocks);
    return all;
  }

  private void firstUse() throws Throwable {
    URL[] path = {Newcomer.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader loader = new URLClassLoader(path, null)) {
      Class<?> type = loader.loadClass(Newcomer.Heir.class.getName());
      Runnable lock = (Runnable) type.getConstructor().newInstance();
      victim(lock::run).join();
      Party.start(lock::run).join();
    }
  }

  /** The object is taken over before any site has met its class. */
  private void firstUseAtAllocation() throws Throwable {
    URL[] path = {Newcomer.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader loader = new URLClassLoader(path, null)) {
      Subject allocated =
          new Subject(loader.loadClass(Newcomer.class.getName()).getConstructor().newInstance());
      Party holder = victim(() -> allocated.holding(this::holdUntilGo));
      until("the hold", () -> waiting.get() == 1 || holder.isDone());
      Internals.forgetFullHeap();
      Party contender = Party.start(allocated::pass).stalled();
      go.set(true);
      holder.join();
      contender.join();
    }
  }

  private void takeOver() throws Throwable {
    Subject fresh = new Subject(new Object());
    victim(
            () -> {
              for (int i = 0; i < 3_000; i++) {
                fresh.pass();
              }
            })
        .join();
    Party.start(fresh::pass).join();
  }

  private void deepNesting() {
    victim(() -> subject.nesting(260, () -> subject.lock.notify())).join();
  }

  private void revocation() throws Throwable {
    Party owner =
        Party.start(
            () -> {
              subject.pass();
              subject.pass();
              waiting.set(1);
              while (!go.get()) {
                Thread.yield();
              }
              subject.pass();
            });
    until("a reservation", () -> waiting.get() == 1);
    try {
      victim(subject::pass).join();
    } finally {
      go.set(true);
    }
    owner.join();
  }

  private void blocking() throws Throwable {
    Party[] parties = new Party[2];
    subject.holding(
        () -> {
          parties[0] =
              Party.start(
                      threads,
                      () -> {
                        Thread.currentThread().interrupt();
                        withFaults(subject::pass);
                        check(Thread.interrupted(), "the interrupt was lost");
                      })
                  .stalled();
          parties[1] = Party.start(threads, subject::pass).stalled();
        });
    parties[0].join();
    parties[1].join();
  }

  private void release() {
    Party holder = victim(() -> subject.holding(this::holdUntilGo));
    until("the hold", () -> waiting.get() == 1 || holder.isDone());
    Party contender = Party.start(threads, subject::pass).stalled();
    go.set(true);
    holder.join();
    contender.join();
  }

  /** A thread that looks after blocked threads is the victim, if there is one. */
  private void service(String name) throws Throwable {
    Party[] contender = new Party[1];
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      Faults.victim = thread.getName().equals(name) ? thread : Faults.victim;
    }
    if (Faults.victim != null) {
      subject.holding(
          () -> {
            contender[0] = Party.start(threads, subject::pass).stalled();
            Thread.sleep(15);
          });
      contender[0].join();
    }
  }

  private void handBack() throws Throwable {
    Party[] jdkThread = new Party[1];
    subject.holding(() -> jdkThread[0] = victim(() -> subject.holdingInJdk(() -> {})).stalled());
    jdkThread[0].join();
  }

  private void notifying() throws Throwable {
    Party first = Party.start(() -> subject.holding(this::awaitGo));
    Party second = Party.start(threads, () -> subject.holding(this::awaitGo));
    until("two waits", () -> waiting.get() == 2);
    first.stalled();
    AtomicInteger notified = new AtomicInteger();
    Work notifyBoth =
        () -> {
          go.set(true);
          for (; notified.get() < 2; notified.incrementAndGet()) {
            subject.lock.notify();
          }
        };
    victim(() -> subject.holding(notifyBoth)).join();
    // Only the notifications that have thrown are repeated.
    subject.holding(notifyBoth);
    first.join();
    second.join();
  }

  private void interruptedWait() {
    Work awaitInterrupt =
        () -> {
          try {
            awaitGo();
          } catch (InterruptedException expected) {
            check(!Thread.interrupted(), "the status is still set");
            go.set(true);
          }
        };
    Party waiter =
        Party.start(
            threads,
            () -> {
              withFaults(() -> subject.holding(awaitInterrupt));
              until("the interrupt", () -> go.get() || Thread.interrupted());
            });
    waiter.stalled().thread.interrupt();
    waiter.join();
  }

  private void waitAcrossHandBack() throws Throwable {
    Party waiter = victim(() -> subject.nesting(2, this::awaitGo));
    until("the wait", () -> waiting.get() == 1 || waiter.isDone());
    subject.holdingInJdk(this::letGo);
    waiter.join();
  }

  private void waitAcrossTakeOver() throws Throwable {
    Party ours =
        Party.start(
            () ->
                subject.holding(
                    () -> {
                      try {
                        awaitGo();
                      } catch (InterruptedException expected) {
                        letGo();
                        Thread.sleep(2);
                      }
                    }));
    until("the first wait", () -> waiting.get() == 1);
    Party waiter = victim(() -> subject.holdingInJdk(this::awaitGo));
    until("the second wait", () -> waiting.get() == 2 || waiter.isDone());
    ours.thread.interrupt();
    ours.join();
    waiter.join();
  }

  private void waitUnderBothLocks() throws Throwable {
    Party waiter = victim(() -> subject.holding(() -> subject.holdingInJdk(this::awaitGo)));
    until("the wait", () -> waiting.get() == 1 || waiter.isDone());
    subject.holding(
        () -> {
          letGo();
          Thread.sleep(1);
        });
    waiter.join();
  }

  private void holdUntilGo() {
    waiting.set(1);
    until("the signal", go::get);
  }

  private void awaitGo() throws InterruptedException {
    waiting.incrementAndGet();
    while (!go.get()) {
      subject.await();
    }
  }

  private void letGo() {
    go.set(true);
    subject.lock.notifyAll();
  }

  private Party victim(Work work) {
    return Party.start(threads, () -> withFaults(work));
  }

  private void withFaults(Work work) throws Throwable {
    Faults.pins = 0;
    Faults.victim = Thread.currentThread();
    try {
      work.run();
    } catch (StackOverflowError allowed) {
      check(Faults.fired, "a real overflow");
    } finally {
      Faults.victim = null;
    }
  }
}
