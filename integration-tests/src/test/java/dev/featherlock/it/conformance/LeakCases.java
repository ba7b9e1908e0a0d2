package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.isCollected;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.spawn;

import dev.featherlock.it.conformance.Probes.Task;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Locking keeps nothing alive, and works for what a finalizer can reach. */
@SuppressWarnings({"Finalize", "WaitNotInLoop"}) // These are what is tested.
final class LeakCases {
  private LeakCases() {}

  /** Loaded anew by each test, in a loader that sees nothing else of the application. */
  public static class Plugin implements Consumer<CompletableFuture<Object>> {
    private static final Object LOCK = new Object();
    private CompletableFuture<Object> lastWords;

    private static synchronized boolean lockClass() {
      Plugin.class.notifyAll();
      return Thread.holdsLock(Plugin.class);
    }

    private synchronized boolean lockAll() {
      synchronized (LOCK) {
        LOCK.notifyAll();
        return lockClass() && Thread.holdsLock(this);
      }
    }

    @Override
    public void accept(CompletableFuture<Object> lastWords) {
      this.lastWords = lastWords;
      for (int i = 0; i < Probes.HOT; i++) {
        lockAll();
      }
    }

    @Override
    @SuppressWarnings({"deprecation", "removal"})
    protected void finalize() {
      try {
        lastWords.complete(lockAll());
      } catch (RuntimeException refused) {
        lastWords.complete(refused.toString());
      }
    }
  }

  @Case(alone = true)
  static Object objectsThatWereContendedAndWaitedOn() throws Throwable {
    List<Reference<?>> used = List.of(use(new Tally()), use(new Object()));
    return List.of(isCollected(used.get(0)), isCollected(used.get(1)));
  }

  private static Reference<?> use(Object lock) throws Throwable {
    keepsOut(block(lock), block(lock)::pass);
    block(lock).around(() -> lock.wait(1));
    return new WeakReference<>(lock);
  }

  @Case(alone = true)
  static Object threadThatOwnedALock() throws Throwable {
    Tally tally = new Tally();
    return isCollected(endedOwnerOf(tally)) + ", " + isFree(tally);
  }

  private static Reference<?> endedOwnerOf(Tally tally) throws Exception {
    Task owner = spawn(() -> keepsOut(tally::around, () -> tally.add(1)));
    owner.join();
    return new WeakReference<>(owner.thread());
  }

  @Case(alone = true)
  static Object loaderWhoseLastCodeIsAFinalizer() throws Throwable {
    CompletableFuture<Object> lastWords = new CompletableFuture<>();
    Reference<?> loader = runPlugin(lastWords);
    return isCollected(loader) + ", " + lastWords.get();
  }

  @SuppressWarnings("unchecked")
  private static Reference<?> runPlugin(CompletableFuture<Object> lastWords) throws Throwable {
    URL[] path = {Plugin.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader loader = new URLClassLoader(path, null)) {
      Object plugin = loader.loadClass(Plugin.class.getName()).getConstructor().newInstance();
      ((Consumer<Object>) plugin).accept(lastWords);
      // A site that outlives the loader, and has seen no other class.
      for (int i = 0; i < Probes.HOT; i++) {
        synchronized (plugin) {
          plugin.notify();
        }
      }
      return new PhantomReference<>(loader, null);
    }
  }
}
