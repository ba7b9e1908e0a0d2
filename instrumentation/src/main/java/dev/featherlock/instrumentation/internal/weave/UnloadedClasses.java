package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.ClassSource;
import dev.featherlock.instrumentation.internal.classfile.CodeLocation;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.runtime.internal.vm.SearchPaths;
import java.net.URL;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/**
 * Guesses at the class files that a loader is about to load, without asking it: that would run the
 * application's code, under locks that it does not expect, and fill the JDK's cache of open jars.
 */
final class UnloadedClasses {
  /** The most locations to remember for one loader, which may invent one for each class. */
  private static final int MAX_SOURCES = 2_000;

  private final RewrittenClasses rewrittenClasses;
  private final ClassLoader systemLoader = ClassLoader.getSystemClassLoader();

  UnloadedClasses(RewrittenClasses rewrittenClasses) {
    this.rewrittenClasses = rewrittenClasses;
  }

  /** Notes where a class of this loader comes from, and returns that place if it is known. */
  @Nullable ClassSource note(ClassLoader loader, @Nullable ProtectionDomain domain) {
    CodeSource code = domain == null ? null : domain.getCodeSource();
    URL url = code == null ? null : code.getLocation();
    if (url == null) {
      return null;
    }
    LoaderRecords records = rewrittenClasses.of(loader);
    ClassSource source = sourceAt(records, url);
    records.latestSource = source;
    return source;
  }

  /** Looks beside the loader's latest class, then along its parents, then on the class path. */
  @Nullable ClassOutline find(ClassLoader loader, String name) {
    ClassSource latest = rewrittenClasses.of(loader).latestSource;
    byte[] classFile = latest == null ? null : latest.read(name);
    for (ClassLoader at = loader;
        classFile == null && at != null && !JdkClasses.isJdkLoader(at);
        at = at.getParent()) {
      classFile = search(at, name);
    }
    classFile = classFile != null ? classFile : search(systemLoader, name);
    try {
      return classFile == null ? null : ClassOutline.read(classFile);
    } catch (IllegalArgumentException damaged) {
      return null;
    }
  }

  private byte @Nullable [] search(ClassLoader loader, String name) {
    LoaderRecords records = rewrittenClasses.of(loader);
    for (URL url : SearchPaths.of(loader)) {
      byte[] classFile = sourceAt(records, url).read(name);
      if (classFile != null) {
        return classFile;
      }
    }
    for (ClassSource source : records.sources.values()) {
      byte[] classFile = source.read(name);
      if (classFile != null) {
        return classFile;
      }
    }
    return null;
  }

  /**
   * Uses only the URL's path and protocol. Its other methods call its handler, and keeping the URL
   * could keep the loader alive.
   */
  private static ClassSource sourceAt(LoaderRecords records, URL url) {
    String path = String.valueOf(url.getPath());
    ClassSource source = records.sources.get(path);
    if (source == null) {
      source = new CodeLocation(url.getProtocol(), path);
      if (records.sources.size() < MAX_SOURCES) {
        records.sources.put(path, source);
      }
    }
    return source;
  }
}
