package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.CaseRunner.WRONG;
import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.inThreads;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.keepEachOtherOut;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.spawn;
import static dev.featherlock.it.conformance.Probes.until;

import dev.featherlock.it.conformance.Probes.Task;
import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Hashtable;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** Objects that the JDK's code locks too. */
@SuppressWarnings({"ThreadLocalUsage", "JdkObsolete"}) // These classes are used because they lock.
final class SharedWithJdkCases {
  private SharedWithJdkCases() {}

  /** A writer whose lock is the given object, and which runs actions inside Writer's own block. */
  static final class JdkGuard extends Writer implements Guard {
    private final ThreadLocal<Action> pending = new ThreadLocal<>();

    JdkGuard(Object lock) {
      super(lock);
    }

    @Override
    public void around(Action action) throws IOException {
      pending.set(action);
      write('x');
    }

    @Override
    public void write(char[] text, int offset, int length) {
      pending.get().run();
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }

  static class Loader extends ClassLoader {
    static {
      registerAsParallelCapable();
    }

    Object lockFor(String name) {
      return getClassLoadingLock(name);
    }
  }

  static class Locked {}

  private static List<Object> locks() {
    return List.of(new Tally(), new Object());
  }

  @Case
  static Object subclassesOfClassesThatLockThemselves() throws Throwable {
    Hashtable<String, String> table = new Hashtable<>() {};
    Exception failure = new Exception() {};
    ByteArrayOutputStream bytes = new ByteArrayOutputStream() {};
    List<String> list = Collections.synchronizedList(new ArrayList<>());
    return List.of(
        keepsOut(block(table), table::clear),
        keepsOut(block(failure), failure::fillInStackTrace),
        keepsOut(block(bytes), bytes::reset),
        keepsOut(block(list), list::clear));
  }

  @Case
  static Object streamGivenToAReaderOrWriter() throws Throwable {
    InputStream source =
        new InputStream() {
          @Override
          public int read() {
            return -1;
          }
        };
    Writer target = new JdkGuard(new Object());
    return List.of(
        keepsOut(
            block(source), () -> new InputStreamReader(source, StandardCharsets.UTF_8).skip(1)),
        keepsOut(block(target), new PrintWriter(target) {}::flush),
        keepsOut(block(target), new BufferedWriter(target) {}::flush));
  }

  @Case
  static Object applicationObjectAsAWritersLock() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Object lock :
        List.of(new Tally(), new Object(), new ExclusionCases.Plain(), Locked.class)) {
      answers.add(keepEachOtherOut(block(lock), new JdkGuard(lock)));
    }
    for (Object lock : locks()) {
      answers.add(keepsOut(block(lock), new JdkGuard(lock)::pass));
    }
    return answers;
  }

  @Case
  static Object classLoadingLocks() throws Throwable {
    Loader usual = new Loader();
    Tally tally = new Tally();
    Loader overriding =
        new Loader() {
          @Override
          protected Object getClassLoadingLock(String name) {
            return tally;
          }
        };
    String name = "java.util.Stack";
    return List.of(
        keepsOut(block(usual.lockFor(name)), () -> usual.loadClass(name)),
        keepsOut(tally::around, () -> overriding.loadClass(name)));
  }

  @Case
  static Object endOfAThreadNotifiesIt() throws Throwable {
    Thread thread = new Thread() {};
    block(thread)
        .warm()
        .around(
            () -> {
              thread.start();
              while (thread.isAlive()) {
                thread.wait();
              }
            });
    return "woken";
  }

  @Case
  static Object timerTaskThatLocksItself() throws Throwable {
    CountDownLatch ran = new CountDownLatch(1);
    TimerTask task =
        new TimerTask() {
          @Override
          public synchronized void run() {
            ran.countDown();
          }
        };
    Timer timer = new Timer(true);
    return keepsOut(
        block(task),
        () -> {
          timer.schedule(task, 0);
          ran.await();
          timer.cancel();
        });
  }

  @Case
  static Object jdkBlockInsideTheApplicationsAndTheReverse() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (boolean jdkOutside : List.of(false, true)) {
      for (Object lock : locks()) {
        Guard application = block(lock).warm();
        Guard jdk = new JdkGuard(lock);
        Guard both = jdkOutside ? nested(jdk, application) : nested(application, jdk);
        answers.add(keepsOutAsIs(both, application::pass));
        answers.add(keepsOutAsIs(both, jdk::pass));
        answers.add(isFree(lock));
      }
    }
    return answers;
  }

  @Case
  static Object holderEntersJdkBlockWhileAContenderWaitsThere() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Object lock : locks()) {
      Guard jdk = new JdkGuard(lock);
      Task[] contender = new Task[1];
      block(lock)
          .warm()
          .around(
              () -> {
                contender[0] = spawn(jdk::pass).stalled();
                until(() -> contender[0].thread().getState() == Thread.State.BLOCKED);
                nested(jdk, block(lock)).pass();
                answers.add(contender[0].stalled().result().isDone() ? WRONG : "kept out");
              });
      contender[0].join();
    }
    return answers;
  }

  @Case
  static Object waitersWhoCameByEveryRoute() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (boolean notifyInJdk : List.of(false, true)) {
      for (Object lock : locks()) {
        Guard application = block(lock).warm();
        Guard jdk = new JdkGuard(lock);
        Waiters waiters =
            new Waiters(lock)
                .add(application)
                .add(nested(application, jdk))
                .add(jdk)
                .add(nested(jdk, application))
                .add(application);
        for (int i = 1; i <= 5; i++) {
          (notifyInJdk ? jdk : application).around(lock::notify);
          waiters.wokenAfter(i);
        }
        answers.add(waiters.join() + ", " + keepEachOtherOut(application, jdk));
      }
    }
    return answers;
  }

  @Case
  static Object notifyWakesOneAfterTheJdkHasLockedTheObject() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Object lock : locks()) {
      Guard application = block(lock).warm();
      new JdkGuard(lock).pass();
      Waiters waiters = new Waiters(lock).add(application).add(application).add(application);
      application.around(lock::notify);
      int first = waiters.wokenAfter(1);
      application.around(lock::notifyAll);
      answers.add(first + " then " + waiters.join());
    }
    return answers;
  }

  @Case
  static Object noUpdateIsLostWhileLocksAreHandedBack() throws Throwable {
    Tally total = new Tally();
    for (int round = 0; round < 10; round++) {
      for (Object lock : locks()) {
        Guard application = block(lock).warm();
        Guard jdk = new JdkGuard(lock);
        List<Guard> guards = List.of(application, jdk, nested(application, jdk));
        AtomicInteger next = new AtomicInteger();
        inThreads(
            guards.size(),
            () -> {
              Guard guard = guards.get(next.getAndIncrement());
              for (int i = 0; i < 2_000; i++) {
                (i < 500 ? application : guard).around(() -> total.count++);
                if (i % 1_000 == 0) {
                  guard.around(() -> lock.wait(1));
                }
              }
            });
      }
    }
    return total.count;
  }

  private static Guard nested(Guard outer, Guard inner) {
    return action -> outer.around(() -> inner.around(action));
  }
}
