package dev.featherlock.instrumentation.internal.classfile;

import java.io.IOException;
import java.lang.module.ModuleReader;
import java.lang.module.ResolvedModule;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The class files of the running JDK's modules in the boot and platform loaders. */
public final class JdkClasses {
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private final Map<String, ResolvedModule> modulesByPackage = new HashMap<>(2048);
  private final Map<String, ModuleReader> readers = new ConcurrentHashMap<>();
  private final Map<String, ClassOutline> outlines = new ConcurrentHashMap<>();
  private volatile boolean failed;

  public JdkClasses() {
    ModuleLayer boot = ModuleLayer.boot();
    for (ResolvedModule module : boot.configuration().modules()) {
      if (isJdkLoader(boot.findLoader(module.name()))) {
        for (String name : module.reference().descriptor().packages()) {
          modulesByPackage.put(name, module);
        }
      }
    }
  }

  /** Whether classes of this loader are the JDK's, or are to be treated as if they were. */
  public static boolean isJdkLoader(@Nullable ClassLoader loader) {
    return loader == null || loader == PLATFORM;
  }

  /** Whether this internal name is in {@code java.*}, where only the JDK can define a class. */
  public static boolean isInJavaPackage(String name) {
    return name.startsWith("java/");
  }

  /** Whether a loaded class is the JDK's, or is to be treated as if it were. */
  public static boolean isJdkClass(Class<?> type) {
    return isJdkLoader(type.getClassLoader());
  }

  /** Whether a class file could not be read, so that "no such class" may have been wrong. */
  public boolean hasFailed() {
    return failed;
  }

  /** The outline of the class with this internal name, or null if the JDK has no such class. */
  public @Nullable ClassOutline outline(String name) {
    ClassOutline outline = outlines.get(name);
    if (outline == null) {
      byte[] classFile = read(name);
      if (classFile != null) {
        outline = ClassOutline.read(classFile);
        outlines.put(name, outline);
      }
    }
    return outline;
  }

  /** The class file with this internal name, or null if the JDK has no such class. */
  public byte @Nullable [] read(String name) {
    int slash = name.lastIndexOf('/');
    ResolvedModule module =
        slash < 0 ? null : modulesByPackage.get(name.substring(0, slash).replace('/', '.'));
    if (module == null) {
      return null;
    }
    try {
      ModuleReader reader = readers.get(module.name());
      if (reader == null) {
        reader = module.reference().open();
        readers.put(module.name(), reader);
      }
      Optional<ByteBuffer> found = reader.read(name + ".class");
      if (found.isEmpty()) {
        return null;
      }
      byte[] classFile = new byte[found.get().remaining()];
      found.get().get(classFile);
      reader.release(found.get());
      return classFile;
    } catch (IOException unreadable) {
      failed = true;
      return null;
    }
  }
}
