package dev.featherlock.runtime.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Site;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Calls the meter as rewritten code would. */
@Timeout(120)
class CountingMeterTest {
  private static final String ACCOUNT = Account.class.getName();

  private final Meter meter = new CountingMeter();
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
    meter.inflated(LockKind.of(Account.class).holder(account));
    meter.revoked(LockKind.of(Class.class).holder(Account.class));
    acquire(site, account, Path.ATOMIC);

    assertThat(meter.labels()).hasSize(2);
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

    assertThat(meter.labels()).hasSize(200);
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
    LockKind kind = LockKind.of(Savings.class);
    meter.unblocked(
        meter.blocking(site, savings, kind.holder(savings), kind.family, (h, f) -> 0), true);
    acquire(site, savings, Path.CONTENDED);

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
    assertThat(sites).hasSize(Ledger.FIRST_TALLIES + 1);
    assertThat(sites.get(0).counts().acquisitions()).isEqualTo(2);
    assertThat(sites.get(Ledger.FIRST_TALLIES).location()).isEqualTo(Location.OTHER);
    assertThat(total(ACCOUNT).acquisitions()).isEqualTo(10_001);
  }

  @Test
  void aHiddenClassIsLabelledWithoutItsAddress() {
    Runnable lambda = () -> {};
    acquire(site, lambda, Path.ATOMIC);
    assertThat(meter.labels().get(0).name).contains("$$Lambda").doesNotContain("/");
  }

  @Test
  void countsOutliveALoaderWhichTheyDoNotKeep() {
    WeakReference<ClassLoader> loader = lockSomethingOfANewLoader();
    while (!loader.refersTo(null)) {
      System.gc();
    }
    assertThat(meter.labels().get(0).read().total().acquisitions()).isEqualTo(2_000);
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
  void aRivalThatSlipsInAfterArrivalMakesTheEntryContended() throws InterruptedException {
    inMonitor(account, () -> {});
    meter.arrivingAtJvmMonitor(site, account, false);
    start(() -> inMonitor(account, () -> sleep(20))).join();
    synchronized (account) {
      meter.enteredJvmMonitor(site, account);
    }

    assertThat(total(ACCOUNT).contended()).isOne();
    assertThat(total(ACCOUNT).blocked().totalNanos()).isBetween(20_000_000L, 100_000_000_000L);
    assertThat(total(ACCOUNT).handovers()).hasValue(2);
  }

  @Test
  void aRivalIsContendedAfterInnerExitsAndAWait() throws InterruptedException {
    Thread rival = new Thread(() -> inMonitor(account, () -> {}));
    inMonitor(
        account,
        () -> {
          inMonitor(account, () -> {});
          meter.waitingInJvmMonitor(account);
          meter.waited(account, 5, true);
          inMonitor(account, () -> {});
          rival.start();
          while (rival.getState() != Thread.State.BLOCKED) {
            sleep(1);
          }
        });
    rival.join();

    assertThat(total(ACCOUNT).nested()).isEqualTo(2);
    assertThat(total(ACCOUNT).contended()).isOne();
    assertThat(read(ACCOUNT).waited().totalNanos()).isEqualTo(5);
  }

  @Test
  void waitsOnLocksThatTheApplicationNeverTookAreNotCounted() {
    inMonitor(new Object(), () -> {});
    for (Object lock : List.of(new Object(), new Thread())) {
      meter.waitingInJvmMonitor(lock);
      meter.waited(lock, 5, true);
    }

    assertThat(meter.labels()).hasSize(1);
    assertThat(read("java.lang.Object").waited().count()).isZero();
  }

  @Test
  void aLostExitIsForgottenAtTheNextEntry() {
    meter.arrivingAtJvmMonitor(site, account, false);
    synchronized (account) {
      meter.enteredJvmMonitor(site, account);
    }
    for (int i = 0; i < 10; i++) {
      inMonitor(account, () -> {});
    }

    assertThat(total(ACCOUNT).nested()).isZero();
    assertThat(total(ACCOUNT).jvm()).isGreaterThanOrEqualTo(10);
  }

  private void acquire(Site at, Object lock, int path) {
    LockKind kind = LockKind.of(lock.getClass());
    meter.acquired(at, lock, kind.holder(lock), kind.family, path);
  }

  private void inMonitor(Object lock, Runnable body) {
    meter.arrivingAtJvmMonitor(site, lock, false);
    synchronized (lock) {
      meter.enteredJvmMonitor(site, lock);
      body.run();
      meter.leavingJvmMonitor(site, lock);
    }
  }

  private ClassCounts read(String name) {
    return meter.labels().stream().filter(l -> l.name.equals(name)).findAny().orElseThrow().read();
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
