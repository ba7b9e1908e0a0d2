package dev.featherlock.agent.internal.attach;

import dev.featherlock.agent.internal.launch.Launcher;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.ClassSource;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.weave.DefinitionKind;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.accounting.ClassOutcomes;
import dev.featherlock.runtime.internal.storage.WeakTable;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the application's classes to count their locking, and restores them. Only the code of
 * methods changes. The JDK's classes are left alone, and so are hidden ones, which could not be
 * restored.
 */
final class ReversibleWeaving implements ClassFileTransformer {

  /**
   * The most classes to retransform at once. The JVM pauses for each batch, and refuses a batch as
   * a whole.
   */
  private static final int BATCH = 100;

  private final Instrumentation jvm;
  private final Weaver weaver;
  private final Log log;
  private final WeakTable<ClassLoader, Changed> changed = new WeakTable<>();

  /** The internal names of those classes of a loader that have been changed. */
  private static final class Changed extends WeakTable.Node<ClassLoader> {
    final Set<String> names = ConcurrentHashMap.newKeySet();

    Changed(ClassLoader loader) {
      super(loader);
    }
  }

  ReversibleWeaving(Instrumentation jvm, Weaver weaver, Log log) {
    this.jvm = jvm;
    this.weaver = weaver;
    this.log = log;
  }

  /** Changes the classes loaded so far and from now on. Returns a sentence for the user. */
  String apply() {
    jvm.addTransformer(this, true);
    int failures = retransform(applicationClasses().stream().filter(this::mayChange).toList());
    for (int i = 0; i < failures; i++) {
      ClassOutcomes.failed();
    }
    return "Classes that now count their locks: " + summary(changedClasses().size(), failures);
  }

  /** Restores the changed classes. Returns a sentence for the user. */
  String undo() {
    jvm.removeTransformer(this);
    List<Class<?>> classes = changedClasses();
    return "Classes restored: " + summary(classes.size(), retransform(classes));
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    if (loader == null || !isApplication(loader, name)) {
      return null;
    }
    byte[] woven = weaver.weave(loader, name, classFile, DefinitionKind.ATTACHED);
    if (woven != null) {
      String known = name != null ? name : ClassOutline.read(classFile).name();
      changed.putIfAbsent(loader, new Changed(loader)).names.add(known);
    }
    return woven;
  }

  private static boolean isApplication(@Nullable ClassLoader loader, @Nullable String name) {
    return !JdkClasses.isJdkLoader(loader)
        && loader != ReversibleWeaving.class.getClassLoader()
        && (name == null || !name.startsWith(Launcher.PACKAGE));
  }

  private List<Class<?>> applicationClasses() {
    return Arrays.<Class<?>>stream(jvm.getAllLoadedClasses())
        .filter(type -> isApplication(type.getClassLoader(), internalName(type)))
        .filter(jvm::isModifiableClass)
        .toList();
  }

  private List<Class<?>> changedClasses() {
    return applicationClasses().stream().filter(this::isChanged).toList();
  }

  private boolean isChanged(Class<?> type) {
    Changed ofLoader = changed.find(type.getClassLoader());
    return ofLoader != null && ofLoader.names.contains(internalName(type));
  }

  /**
   * Retransforming discards a class's compiled code, so its class file is looked at first. If that
   * shows no locking, the weaver only takes note of it.
   */
  private boolean mayChange(Class<?> type) {
    String name = internalName(type);
    ClassSource source = weaver.noteSource(type.getClassLoader(), type.getProtectionDomain());
    byte[] classFile = source == null ? null : source.read(name);
    if (classFile == null) {
      return true;
    }
    try {
      ClassOutline outline = ClassOutline.read(classFile);
      return outline.uses(MethodOutline.BLOCK | MethodOutline.MONITOR_CALL)
          || outline.hasSynchronizedMethod(false)
          || outline.hasSynchronizedMethod(true)
          || weaver.weave(type.getClassLoader(), name, classFile, DefinitionKind.ATTACHED) != null;
    } catch (RuntimeException | LinkageError unreadable) {
      return true;
    }
  }

  /** Returns how many classes the JVM refused. */
  private int retransform(List<Class<?>> classes) {
    if (classes.size() <= BATCH) {
      try {
        if (!classes.isEmpty()) {
          jvm.retransformClasses(classes.toArray(new Class<?>[0]));
        }
        return 0;
      } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError e) {
        if (classes.size() == 1) {
          log.warn("the JVM would not change " + classes.get(0).getName() + ": " + e);
          return 1;
        }
      }
    }
    int half = classes.size() / 2;
    return retransform(classes.subList(0, half))
        + retransform(classes.subList(half, classes.size()));
  }

  private static String summary(int classes, int failures) {
    return Math.max(0, classes - failures)
        + (failures == 0
            ? "."
            : ". The JVM refused " + failures + "; its standard error names them.");
  }

  private static String internalName(Class<?> type) {
    return type.getName().replace('.', '/');
  }
}
