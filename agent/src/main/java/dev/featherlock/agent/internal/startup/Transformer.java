package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.launch.Launcher;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.rewrite.JdkPatch;
import dev.featherlock.instrumentation.internal.rewrite.JdkPatcher;
import dev.featherlock.instrumentation.internal.weave.DefinitionKind;
import dev.featherlock.instrumentation.internal.weave.Initialisers;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.accounting.Overheads;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.lang.instrument.ClassFileTransformer;
import java.security.PrivilegedAction;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import jdk.internal.access.SharedSecrets;
import org.jspecify.annotations.Nullable;

/**
 * Passes every class of the JVM to the weaver: those that are loaded or redefined in the usual way,
 * those that load during another transformation, and hidden classes.
 *
 * <p>This transformer can retransform, which puts it after all that cannot. A coverage agent, say,
 * then sees class files as they were compiled, wherever it is on the command line. The price is
 * that a class must be rewritten again each time it is retransformed.
 */
final class Transformer implements ClassFileTransformer {
  private static final byte[] NOTHING = {};

  /** Returning this makes the JVM refuse a redefinition, and keep the classes as they are. */
  private static final byte[] NOT_A_CLASS_FILE = {0};

  final ShownJdkClasses shown = new ShownJdkClasses();

  /**
   * How often heap or stack has run out in the transformer. A race may lose an increment, but the
   * value still changes.
   */
  volatile int errors;

  private final Weaver weaver;
  private final RewriteCache cache;
  private final boolean observing;

  private final Map<String, List<JdkPatch>> patches = new HashMap<>();

  /**
   * Whether {@link Definitions} checks each new class yet. Until then, a class of the application
   * is treated as if it was loaded before the agent.
   */
  private volatile boolean confirming;

  Transformer(
      Weaver weaver, RewriteCache cache, boolean observing, boolean measuring, boolean serving) {
    this.cache = cache;
    this.weaver = weaver;
    this.observing = observing;

    String javaLangAccess =
        SharedSecrets.getJavaLangAccess().getClass().getName().replace('.', '/');
    for (JdkPatch patch : JdkPatch.values()) {
      if (patch.isWanted(observing, measuring, serving)) {
        String name = patch.className(javaLangAccess);
        List<JdkPatch> ofClass = new ArrayList<>(patches.getOrDefault(name, List.of()));
        ofClass.add(patch);
        patches.put(name, ofClass);
      }
    }
  }

  /**
   * Loads all that weaving needs of the JDK, since the weaver cannot transform a class that it
   * needs in order to run. Unless an earlier launch has, it also tries each patch on the JDK's own
   * class file, before anything depends on it.
   *
   * @throws RuntimeException if this JDK is too new, or is not as the patches expect
   */
  void warmUp() {
    ThreadWork unusedWork = ThreadWork.current();
    Initialisers.runForPlanning();
    // Under a security manager, the weaver's first use of any class needs these, where they exist.
    for (String name : List.of("sun.reflect.misc.ReflectUtil", "java.lang.reflect.Proxy")) {
      Class<?> unused = Class.forName(Object.class.getModule(), name);
    }
    String subject = "patches " + new TreeSet<>(patches.keySet());
    if (cache.find(subject, NOTHING) == null) {
      checkPatches();
      cache.keep(subject, NOTHING, NOTHING, 0);
    }
    byte[] withBlockAndWait = weaver.jdk().read("java/lang/ref/Reference");
    if (withBlockAndWait != null) {
      weave(null, null, null, null, withBlockAndWait, DefinitionKind.REDEFINITION);
    }
  }

  private void checkPatches() {
    Initialisers.runForRewriter();
    for (Map.Entry<String, List<JdkPatch>> ofClass : patches.entrySet()) {
      byte[] classFile = weaver.jdk().read(ofClass.getKey());
      for (JdkPatch patch : ofClass.getValue()) {
        if (classFile != null) {
          JdkPatcher.check(patch, classFile);
        } else if (!patch.isOptional()) {
          throw new IllegalArgumentException("it has no " + ofClass.getKey());
        }
      }
    }
  }

  /** The internal names of the classes that are patched. */
  Set<String> patchedClasses() {
    return patches.keySet();
  }

  /** Whether a class is the agent's own, and is never rewritten. */
  boolean isOurs(@Nullable ClassLoader loader, @Nullable String name) {
    return loader == Transformer.class.getClassLoader()
        || (loader == null
            && name != null
            && (name.startsWith(BootRuntime.PACKAGE) || name.startsWith(Monitors.FACADE)))
        || (name != null && name.startsWith(Launcher.PACKAGE));
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable Module module,
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    return weaveOrGiveUp(loader, name, redefined, domain, classFile, false);
  }

  /**
   * Returns the transformer for {@link NestedLoads}, which takes only the classes that the JDK does
   * not pass to {@link #transform}.
   */
  ClassFileTransformer forNestedLoads() {
    return new ClassFileTransformer() {
      @Override
      public byte @Nullable [] transform(
          @Nullable Module module,
          @Nullable ClassLoader loader,
          @Nullable String name,
          @Nullable Class<?> redefined,
          @Nullable ProtectionDomain domain,
          byte[] classFile) {
        return redefined != null || isOurs(loader, name) || !ThreadWork.current().transforming
            ? null
            : weaveOrGiveUp(loader, name, null, domain, classFile, true);
      }
    };
  }

  /** Called once the JDK has been patched to call {@link Definitions}. */
  void startConfirming() {
    confirming = true;
  }

  /**
   * Rewrites a hidden class. If heap or stack runs out, the error reaches the code that defines it.
   */
  byte[] rewriteHidden(ClassLoader loader, byte[] classFile) {
    byte[] woven = weave(loader, null, null, null, classFile, DefinitionKind.HIDDEN);
    return woven != null ? woven : classFile;
  }

  /**
   * Weaves a class, and records any lack of heap or stack. If the error were thrown, the JVM would
   * ignore it and use the class file as it is.
   */
  @SuppressWarnings("NonAtomicVolatileUpdate") // There may be no stack for a call.
  private byte @Nullable [] weaveOrGiveUp(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile,
      boolean nested) {
    ThreadWork work = null;
    try {
      if (isOurs(loader, name)) {
        if (redefined != null) {
          Redefinition.noteShown(redefined, false);
        }
        return null;
      }
      work = ThreadWork.current();
      if (nested) {
        return weave(loader, name, null, domain, classFile, DefinitionKind.NESTED_LOAD);
      }
      long start = System.nanoTime();
      work.transforming = true;
      try {
        DefinitionKind definitionKind =
            redefined == null ? DefinitionKind.LOAD : DefinitionKind.REDEFINITION;
        return weave(loader, name, redefined, domain, classFile, definitionKind);
      } finally {
        work.transforming = false;
        Overheads.REWRITING.addAndGet(System.nanoTime() - start);
      }
    } catch (OutOfMemoryError | StackOverflowError noRoom) {
      errors++;
      if (work != null) {
        work.overflowed = noRoom instanceof StackOverflowError;
        if (redefined != null) {
          work.failedRedefinition = true;
        } else if (loader != null) {
          work.gaveUp = true;
          work.gaveUpOn = name;
        }
      }
      return redefined == null || observing ? null : NOT_A_CLASS_FILE;
    }
  }

  private byte @Nullable [] weave(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile,
      DefinitionKind definitionKind) {
    return OwnWork.run(
        new PrivilegedAction<byte @Nullable []>() {
          @Override
          public byte @Nullable [] run() {
            byte[] result = weaveAndPatch(loader, name, domain, classFile, definitionKind);
            if (redefined != null) {
              Redefinition.noteShown(redefined, result != null);
            } else if (name != null && JdkClasses.isJdkLoader(loader)) {
              shown.add(name, classFile, result);
            }
            return result;
          }
        });
  }

  private byte @Nullable [] weaveAndPatch(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable ProtectionDomain domain,
      byte[] classFile,
      DefinitionKind definitionKind) {
    if (definitionKind.isLoad() && !confirming && !JdkClasses.isJdkLoader(loader)) {
      return null;
    }
    try {
      weaver.noteSource(loader, domain);
      byte[] woven =
          definitionKind.isLoad()
              ? weaver.propose(loader, name, classFile, definitionKind)
              : weaver.weave(loader, name, classFile, definitionKind);
      for (JdkPatch patch : patches.getOrDefault(loader == null ? name : "", List.of())) {
        woven = patched(patch, woven != null ? woven : classFile);
      }
      if (loader == null && Recordings.RECORDER.equals(name)) {
        Recordings.join();
      }
      return woven;
    } catch (RuntimeException | LinkageError | InternalError failure) {
      // The JVM would ignore this exception and load the class unchanged, with no mode guards.
      weaver.reportFailure(name, failure, true);
      return null;
    } finally {
      if (weaver.jdk().hasFailed()) {
        cache.discardNew();
      }
    }
  }

  private byte[] patched(JdkPatch patch, byte[] classFile) {
    byte[] result = cache.find(patch.name(), classFile);
    if (result == null) {
      Initialisers.runForRewriter();
      result = JdkPatcher.apply(patch, classFile);
      cache.keep(patch.name(), classFile, result, 0);
    }
    return result;
  }
}
