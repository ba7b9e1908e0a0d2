package dev.featherlock.runtime.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
import dev.featherlock.runtime.internal.events.Transition;
import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Calls the adapters of both sorts of lock as the runtime and rewritten code would. */
@Timeout(120)
class LockAdaptersTest {
  private static final String ACCOUNT = Account.class.getName();

  private final CounterRegistry registry = new CounterRegistry();
  private final WaitRecorder waits = new WaitRecorder(registry);
  private final JvmMonitorAdapter monitors = new JvmMonitorAdapter(registry, waits);
  private final AgentLockAdapter locks = new AgentLockAdapter(registry, waits, monitors);
  private final Site site = site(1);
  private final Account account = new Account();

  private static class Account {}

  private static final class Savings extends Account {}

  @Test
  void aSiteKeepsItsClassesApartAfterOneHasBecomeUsual() {
    Savings savings = new Savings();
    for (int i = 0; i < 1_000; i++) {
      acquire(site, account, Path.RESERVED);
    }
    for (int i = 0; i < 1_000; i++) {
      acquire(site, account, Path.NESTED);
      acquire(site, savings, Path.ATOMIC);
      acquire(site, Account.class, Path.ATOMIC);
    }

    assertThat(total(ACCOUNT).reserved()).isEqualTo(1_000);
    assertThat(total(ACCOUNT).nested()).isEqualTo(1_000);
    assertThat(total(ACCOUNT).atomic()).isZero();
    assertThat(total(Savings.class.getName()).acquisitions()).isEqualTo(1_000);
    assertThat(total(ACCOUNT + ".class").acquisitions()).isEqualTo(1_000);
  }

  @Test
  void theFirstAcquisitionIsNoHandover() throws InterruptedException {
    for (int i = 0; i < 1_000; i++) {
      acquire(site, account, Path.ATOMIC);
    }
    assertThat(total(ACCOUNT).handovers()).hasValue(0);

    start(() -> acquire(site, account, Path.ATOMIC)).join();
    acquire(site, account, Path.RESERVED);
    assertThat(total(ACCOUNT).handovers()).hasValue(2);
  }

  @Test
  void changesOfLocksInTheSideTableCountUnderTheirClass() {
    locks.transition(Transition.INFLATION, LockedClass.of(Account.class).recordOf(account));
    locks.transition(Transition.REVOCATION, LockedClass.of(Class.class).recordOf(Account.class));
    acquire(site, account, Path.ATOMIC);

    assertThat(registry.labels()).hasSize(2);
    assertThat(read(ACCOUNT).changes()).hasValue(new ClassCounts.Changes(0, 1, 0));
    assertThat(read(ACCOUNT + ".class").changes()).hasValue(new ClassCounts.Changes(1, 0, 0));
  }

  @Test
  void classesPastTheLimitFoldIntoOther() {
    Class<?> type = Object.class;
    for (int i = 0; i < 250; i++) {
      Object array = Array.newInstance(type, 0);
      acquire(site, array, Path.ATOMIC);
      type = array.getClass();
    }

    assertThat(registry.labels()).hasSize(200);
    assertThat(total(ClassCounts.OTHER).acquisitions()).isEqualTo(51);
  }

  @Test
  void aLateClassGetsALabelOnceItIsBusyOrWaitedFor() {
    classesPastTheLimitFoldIntoOther();
    Savings savings = new Savings();
    for (int i = 0; i < 100_000; i++) {
      acquire(site, account, Path.ATOMIC);
    }
    acquire(site, savings, Path.ATOMIC);
    LockedClass lockedClass = LockedClass.of(Savings.class);
    locks.unblocked(
        locks.blocking(
            site,
            savings,
            lockedClass.recordOf(savings),
            lockedClass.domain,
            (record, domain) -> 0),
        savings,
        true);
    locks.acquiredSlowly(
        site, savings, lockedClass.recordOf(savings), lockedClass.domain, Path.CONTENDED);

    assertThat(total(Savings.class.getName()).contended()).isOne();
    assertThat(total(ACCOUNT).acquisitions() + total(ClassCounts.OTHER).acquisitions())
        .isEqualTo(100_052);
    assertThat(total(ACCOUNT).acquisitions()).isPositive();
  }

  @Test
  void sitesPastTheLimitFoldIntoOne() {
    for (int line = 1; line <= 10_000; line++) {
      acquire(site(line), account, Path.ATOMIC);
    }
    acquire(site(1), account, Path.ATOMIC);

    List<SiteCounts> sites = read(ACCOUNT).sites();
    assertThat(sites).hasSize(CounterRegistry.FIRST_SITES + 1);
    assertThat(sites.get(0).counts().acquisitions()).isEqualTo(2);
    assertThat(sites.get(CounterRegistry.FIRST_SITES).location()).isEqualTo(Location.OTHER);
    assertThat(total(ACCOUNT).acquisitions()).isEqualTo(10_001);
  }

  @Test
  void aHiddenClassIsLabelledWithoutItsAddress() {
    Runnable lambda = () -> {};
    acquire(site, lambda, Path.ATOMIC);
    assertThat(registry.labels().get(0).name).contains("$$Lambda").doesNotContain("/");
  }

  @Test
  void countsOutliveALoaderWhichTheyDoNotKeep() {
    WeakReference<ClassLoader> loader = lockSomethingOfANewLoader();
    while (!loader.refersTo(null)) {
      System.gc();
    }
    assertThat(registry.labels().get(0).read().total().acquisitions()).isEqualTo(2_000);
  }

  private WeakReference<ClassLoader> lockSomethingOfANewLoader() {
    ClassLoader loader = new ClassLoader() {};
    Object lock =
        Proxy.newProxyInstance(loader, new Class<?>[] {Runnable.class}, (p, m, a) -> null);
    for (int i = 0; i < 1_000; i++) {
      acquire(site, lock, Path.RESERVED);
      inMonitor(lock, () -> {});
    }
    return new WeakReference<>(loader);
  }

  @Test
  void whatTheJvmDoesNotTellIsUnknown() {
    List<String> list = new ArrayList<>();
    inMonitor(list, () -> inMonitor(list, () -> {}));

    assertThat(total("java.util.ArrayList").jvm()).isOne();
    assertThat(total("java.util.ArrayList").nested()).isOne();
    assertThat(total("java.util.ArrayList").handovers()).isEmpty();
    assertThat(read("java.util.ArrayList").changes()).isEmpty();
  }

  @Test
  void aContenderThatSlipsInAfterArrivalMakesTheEntryContended() throws InterruptedException {
    inMonitor(account, () -> {});
    monitors.arriving(site, account, false);
    start(() -> inMonitor(account, () -> sleep(20))).join();
    synchronized (account) {
      monitors.entered(site, account);
    }

    assertThat(total(ACCOUNT).contended()).isOne();
    assertThat(total(ACCOUNT).blocked().totalNanos()).isBetween(20_000_000L, 100_000_000_000L);
    assertThat(total(ACCOUNT).handovers()).hasValue(2);
  }

  @Test
  void aContenderIsContendedAfterInnerExitsAndAWait() throws InterruptedException {
    Thread contender = new Thread(() -> inMonitor(account, () -> {}));
    inMonitor(
        account,
        () -> {
          inMonitor(account, () -> {});
          waitInMonitor(account);
          inMonitor(account, () -> {});
          contender.start();
          while (contender.getState() != Thread.State.BLOCKED) {
            sleep(1);
          }
        });
    contender.join();

    assertThat(total(ACCOUNT).nested()).isEqualTo(2);
    assertThat(total(ACCOUNT).contended()).isOne();
    assertThat(read(ACCOUNT).waited().totalNanos()).isEqualTo(5);
  }

  @Test
  void waitsOnLocksThatTheApplicationNeverTookAreNotCounted() {
    inMonitor(new Object(), () -> {});
    for (Object lock : List.of(new Object(), new Thread())) {
      waitInMonitor(lock);
    }

    assertThat(registry.labels()).hasSize(1);
    assertThat(read("java.lang.Object").waited().count()).isZero();
  }

  @Test
  void aLostExitIsForgottenAtTheNextEntry() {
    monitors.arriving(site, account, false);
    synchronized (account) {
      monitors.entered(site, account);
    }
    for (int i = 0; i < 10; i++) {
      inMonitor(account, () -> {});
    }

    assertThat(total(ACCOUNT).nested()).isZero();
    assertThat(total(ACCOUNT).jvm()).isGreaterThanOrEqualTo(10);
  }

  private void waitInMonitor(Object lock) {
    Domain domain = LockedClass.of(lock.getClass()).domain;
    locks.waited(lock, null, domain, locks.waiting(lock, null, domain), 5);
  }

  private void acquire(Site at, Object lock, int path) {
    LockedClass lockedClass = LockedClass.of(lock.getClass());
    locks.acquired(at, lock, lockedClass.recordOf(lock), lockedClass.domain, path);
  }

  private void inMonitor(Object lock, Runnable body) {
    monitors.arriving(site, lock, false);
    synchronized (lock) {
      monitors.entered(site, lock);
      body.run();
      monitors.leaving(site, lock);
    }
  }

  private ClassCounts read(String name) {
    return registry.labels().stream()
        .filter(l -> l.name.equals(name))
        .findAny()
        .orElseThrow()
        .read();
  }

  private Counts total(String name) {
    return read(name).total();
  }

  private static Site site(int line) {
    return new Site("Bank", "pay", line, "java.lang.Object", null, true);
  }

  private static Thread start(Runnable work) {
    Thread thread = new Thread(work);
    thread.start();
    return thread;
  }

  private static void sleep(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
