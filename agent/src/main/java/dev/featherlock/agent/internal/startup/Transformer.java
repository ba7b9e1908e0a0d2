package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.launch.Launcher;
import dev.featherlock.instrumentation.internal.rewrite.JdkPatch;
import dev.featherlock.instrumentation.internal.weave.Occasion;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.config.ClassSupport;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.lang.instrument.ClassFileTransformer;
import java.lang.reflect.Method;
import java.security.PrivilegedAction;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jdk.internal.access.SharedSecrets;
import org.jspecify.annotations.Nullable;

/**
 * Shows the weaver every class of the JVM, by each of the three routes that a class can come.
 *
 * <p>This transformer can retransform, which puts it after all that cannot. A coverage agent, say,
 * then sees class files as they were compiled, wherever it is on the command line. The price is
 * that each retransformation is woven anew.
 */
final class Transformer implements ClassFileTransformer, ClassSupport {

  private final Weaver weaver;

  private final Map<String, JdkPatch> patches = new HashMap<>();
  private final ThreadLocal<Boolean> busy = new ThreadLocal<>();

  Transformer(Weaver weaver, boolean observing, boolean serving) {
    this.weaver = weaver;

    String javaLangAccess =
        SharedSecrets.getJavaLangAccess().getClass().getName().replace('.', '/');
    for (JdkPatch patch : JdkPatch.values()) {
      if (patch.isWanted(observing, serving)) {
        patches.put(patch.className(javaLangAccess), patch);
      }
    }
  }

  /**
   * Tries each patch on the JDK's own class file, before anything depends on it. It also weaves one
   * class, to load all that the weaver needs: code can't transform a class that it waits for.
   *
   * @throws RuntimeException if this JDK is too new, or is not as the patches expect
   */
  void rehearse() {
    busy.remove();
    // Under a security manager, the weaver's first use of any class needs these, where they exist.
    for (String name : List.of("sun.reflect.misc.ReflectUtil", "java.lang.reflect.Proxy")) {
      Class<?> unused = Class.forName(Object.class.getModule(), name);
    }
    for (Map.Entry<String, JdkPatch> patch : patches.entrySet()) {
      if (patch.getValue().isOptional()) {
        continue;
      }
      byte[] classFile = weaver.jdk().read(patch.getKey());
      if (classFile == null) {
        throw new IllegalArgumentException("it has no " + patch.getKey());
      }
      patch.getValue().check(classFile);
    }
    byte[] withBlockAndWait = weaver.jdk().read("java/lang/ref/Reference");
    if (withBlockAndWait != null) {
      weave(null, null, null, withBlockAndWait, Occasion.REDEFINITION);
    }
  }

  /** Whether this class of the JDK may have to be changed. */
  boolean mayChange(String name, byte[] classFile) {
    return patches.containsKey(name) || weaver.mayChangeJdkClass(classFile);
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
    if (isOurs(loader, name)) {
      return null;
    }
    busy.set(true);
    try {
      return weave(
          loader,
          name,
          domain,
          classFile,
          redefined == null ? Occasion.LOAD : Occasion.REDEFINITION);
    } finally {
      busy.remove();
    }
  }

  /** For {@link NestedLoads}: it takes only the classes that {@link #transform} is not shown. */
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
        return isOurs(loader, name) || busy.get() == null
            ? null
            : weave(loader, name, domain, classFile, Occasion.NESTED_LOAD);
      }
    };
  }

  @Override
  public byte[] rewriteHidden(ClassLoader loader, byte[] classFile) {
    byte[] woven =
        isOurs(loader, null) ? null : weave(loader, null, null, classFile, Occasion.HIDDEN);
    return woven != null ? woven : classFile;
  }

  @Override
  public boolean wasSynchronized(Method method) {
    return weaver.loadedClasses().wasSynchronized(method);
  }

  private byte @Nullable [] weave(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable ProtectionDomain domain,
      byte[] classFile,
      Occasion occasion) {
    return OwnWork.run(
        new PrivilegedAction<byte @Nullable []>() {
          @Override
          public byte @Nullable [] run() {
            return weaveAndPatch(loader, name, domain, classFile, occasion);
          }
        });
  }

  private byte @Nullable [] weaveAndPatch(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable ProtectionDomain domain,
      byte[] classFile,
      Occasion occasion) {
    try {
      weaver.noteSource(loader, domain);
      byte[] woven = weaver.weave(loader, name, classFile, occasion);
      JdkPatch patch = loader == null ? patches.get(name) : null;
      return patch == null ? woven : patch.apply(woven != null ? woven : classFile);
    } catch (RuntimeException | VirtualMachineError failure) {
      // The JVM would drop this and load the class unchanged, with whatever blocks it has.
      weaver.reportFailure(name, failure, true);
      return null;
    }
  }
}
