package dev.featherlock.agent.internal.startup;

import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.storage.Domain;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Rewrites the classes that were loaded before the agent: the JDK's, and other agents'. Their
 * methods keep their modifiers, but their blocks must enforce the mode guard before any object is
 * taken over.
 */
final class EarlyClasses implements Runnable {
  private static final String SUBJECT = "which classes of the JDK change";
  private static final byte[] NOTHING = {};

  private final Instrumentation jvm;
  private final Transformer transformer;
  private final Weaver weaver;
  private final RewriteCache cache;
  private final Set<Class<?>> surveyed = new HashSet<>();
  private final List<Class<?>> changing = new ArrayList<>();

  /**
   * Whether a class in the JDK's image changes, by binary name, for the classes that this launch or
   * an earlier one has loaded.
   */
  private final Map<String, Boolean> known = new HashMap<>(2048);

  /** The classes in the JDK's image that may change, so that only retransforming them will tell. */
  private final List<Class<?>> doubtful = new ArrayList<>();

  private final int knownAtFirst;

  EarlyClasses(Instrumentation jvm, Transformer transformer, Weaver weaver, RewriteCache cache) {
    this.jvm = jvm;
    this.transformer = transformer;
    this.weaver = weaver;
    this.cache = cache;
    byte[] kept = cache.find(SUBJECT, NOTHING);
    if (kept != null) {
      String[] lists = new String(kept, StandardCharsets.UTF_8).split("/", -1);
      for (int i = 0; i < lists.length; i++) {
        for (String name : lists[i].split(";", 0)) {
          known.put(name, i > 0);
        }
      }
    }
    for (String patched : transformer.patchedClasses()) {
      known.remove(patched.replace('/', '.'));
    }
    knownAtFirst = known.size();
  }

  /** Counts the classes that may change and belong to the application or to other agents. */
  synchronized int outsideTheJdk() {
    int count = 0;
    for (Class<?> type : changing) {
      count += JdkClasses.isJdkClass(type) ? 0 : 1;
    }
    return count;
  }

  /** Finds which of the classes loaded so far may change. */
  @Override
  public synchronized void run() {
    for (Class<?> type : jvm.getAllLoadedClasses()) {
      if (isNew(type)) {
        if (mayChange(type)) {
          changing.add(type);
        } else if (type.getClassLoader() == null) {
          transformer.shown.add(type);
        }
        surveyed.add(type);
      }
    }
  }

  /** Retransforms the classes that may change. The transformer must have been added. */
  synchronized void retransform() throws UnmodifiableClassException {
    run();
    Redefinition first = retransform(changing);
    for (Class<?> type : doubtful) {
      known.put(type.getName(), first.wasChanged(type));
    }
    // After a failure, a class that needs a change may look unchanged, so nothing is cached.
    if (!Domain.allWithdrawn) {
      remember();
    }
  }

  /**
   * Retransforms the classes that other agents have loaded meanwhile. Called once {@link
   * Definitions} checks each new class.
   */
  synchronized void retransformLate() throws UnmodifiableClassException {
    List<Class<?>> late = new ArrayList<>();
    for (Class<?> type : jvm.getAllLoadedClasses()) {
      if (!JdkClasses.isJdkClass(type) && isNew(type) && mayChange(type)) {
        late.add(type);
      }
    }
    retransform(late);
  }

  private Redefinition retransform(List<Class<?>> classes) throws UnmodifiableClassException {
    Class<?>[] batch = classes.toArray(new Class<?>[0]);
    Redefinition attempt = Redefinition.begin(batch);
    if (batch.length > 0) {
      jvm.retransformClasses(batch);
    }
    if (!attempt.isComplete()) {
      throw new IllegalStateException("the JVM did not show them all to the agent");
    }
    for (Class<?> type : batch) {
      if (type.getClassLoader() == null) {
        transformer.shown.add(type);
      }
    }
    return attempt;
  }

  private boolean isNew(Class<?> type) {
    return !type.isArray() && !type.isHidden() && !surveyed.contains(type);
  }

  private void remember() {
    if (known.size() > knownAtFirst) {
      StringBuilder same = new StringBuilder();
      StringBuilder changed = new StringBuilder();
      for (Map.Entry<String, Boolean> each : known.entrySet()) {
        (each.getValue() ? changed : same).append(each.getKey()).append(';');
      }
      cache.keep(SUBJECT, NOTHING, (same + "/" + changed).getBytes(StandardCharsets.UTF_8), 0);
    }
  }

  /** Retransforming is slow, so a class of the JDK is first looked at in the runtime image. */
  private boolean mayChange(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    boolean inImage = JdkClasses.isJdkLoader(loader) && type.getModule().isNamed();
    Boolean changes = inImage ? known.get(type.getName()) : null;
    if (changes != null) {
      return changes;
    }
    String name = type.getName().replace('.', '/');
    if (loader == null && transformer.patchedClasses().contains(name)) {
      return true;
    }
    if (transformer.isOurs(loader, name) || !jvm.isModifiableClass(type)) {
      return false;
    }
    byte[] classFile = inImage ? weaver.jdk().read(name) : null;
    if (classFile == null) {
      return true;
    }
    boolean mayChange = weaver.mayChangeJdkClass(classFile);
    if (mayChange) {
      doubtful.add(type);
    } else {
      known.put(type.getName(), false);
    }
    return mayChange;
  }
}
