package dev.featherlock.it.locks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Class loaders that are about to be unloaded, or that a lock's own code calls. */
class LoadersOnTheLockPathIT {
  private static final int HOT = 5_000;

  /** Uses its hot class lock again in its finalizer. */
  public static final class Plugin {
    private final Consumer<String> report;

    public Plugin(Consumer<String> report) {
      this.report = report;
      for (int i = 0; i < HOT; i++) {
        holdsClassLock();
      }
    }

    private static synchronized boolean holdsClassLock() {
      return Thread.holdsLock(Plugin.class);
    }

    @Override
    @SuppressWarnings({"deprecation", "removal", "Finalize"})
    protected void finalize() {
      report.accept("held " + holdsClassLock());
    }
  }

  /** Lets go of a plugin and its loader at once. */
  static final class Undeploying {
    public static void main(String[] args) throws Exception {
      BlockingQueue<String> reports = new LinkedBlockingQueue<>();
      deploy(reports::add);
      while (reports.isEmpty()) {
        System.gc();
        TimeUnit.MILLISECONDS.sleep(10);
      }
      System.out.println(reports.take());
    }

    private static void deploy(Consumer<String> report) throws Exception {
      URL[] path = {Plugin.class.getProtectionDomain().getCodeSource().getLocation()};
      new URLClassLoader(path, null)
          .loadClass(Plugin.class.getName())
          .getConstructor(Consumer.class)
          .newInstance(report);
    }
  }

  /** A type that nothing needs but a signature. */
  public static final class Unused {}

  /** A thread whose class cannot be reflected on without its loader's help. */
  public static final class Worker extends Thread {
    public Worker(Runnable task) {
      super(task);
    }

    public void accept(Unused unused) {}
  }

  /** Makes a lock hot whenever it is asked for a class. */
  static final class LockingLoader extends URLClassLoader {
    static {
      registerAsParallelCapable();
    }

    private int depth;
    private int deepest;

    LockingLoader(URL[] path) {
      super(path, null);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      deepest = Math.max(deepest, ++depth);
      Hosting.makeALockHot();
      depth--;
      return super.findClass(name);
    }
  }

  /** Has a thread of that loader earn its first reservation. */
  static final class Hosting {
    private int count;

    private synchronized void increment() {
      count++;
    }

    private static void makeALockHot() {
      Hosting counter = new Hosting();
      while (counter.count < HOT) {
        counter.increment();
      }
    }

    public static void main(String[] args) throws Exception {
      URL[] path = {Worker.class.getProtectionDomain().getCodeSource().getLocation()};
      LockingLoader loader = new LockingLoader(path);
      Runnable task = Hosting::makeALockHot;
      Thread worker =
          (Thread)
              loader
                  .loadClass(Worker.class.getName())
                  .getConstructor(Runnable.class)
                  .newInstance(task);
      worker.start();
      worker.join();
      System.out.println("deepest " + loader.deepest);
    }
  }

  @OnEveryJdk
  void aClassThatOnlyAFinalizerReachesKeepsItsLock(Jdk jdk) throws Exception {
    assertThat(Jvm.on(jdk).withAgent().run(Undeploying.class).succeeded().lines())
        .containsExactly("held true");
  }

  @OnEveryJdk
  void aThreadsFirstReservationDoesNotRecurseThroughItsLoader(Jdk jdk) throws Exception {
    assertThat(Jvm.on(jdk).withAgent().run(Hosting.class).succeeded().lines())
        .containsExactly("deepest 1");
  }
}
