package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.eligibility.Scope;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the classes that are excluded by way of an interface. */
final class Exclusions {
  private static final String PROXY = "java/lang/reflect/Proxy";

  private Exclusions() {}

  /**
   * Whether the class implements an interface that a pattern names exactly, or is a proxy for any
   * excluded one. Excluding a framework's package does not exclude the other classes that implement
   * its interfaces.
   */
  static boolean coverThroughInterface(Weaver weaver, ClassLoader loader, ClassOutline outline) {
    Scope scope = weaver.options().scope();
    boolean proxy = PROXY.equals(outline.superName());
    if (scope.exclude().isEmpty() || !(proxy || scope.excludesAnyByName())) {
      return false;
    }
    Set<String> seen = new HashSet<>();
    Deque<String> left = new ArrayDeque<>(outline.interfaces());
    for (String name; (name = left.poll()) != null; ) {
      if (!JdkClasses.isInJavaPackage(name) && seen.add(name)) {
        String binary = name.replace('/', '.');
        if (proxy ? scope.excludes(binary) : scope.excludesByName(binary)) {
          return true;
        }
        left.addAll(interfacesOf(weaver, loader, name));
      }
    }
    return false;
  }

  private static List<String> interfacesOf(Weaver weaver, ClassLoader loader, String name) {
    ClassRecord record = weaver.rewrittenClasses().visibleFrom(loader, name);
    if (record != null) {
      return record.interfaces();
    }
    ClassOutline outline = weaver.jdk().outline(name);
    outline = outline != null ? outline : weaver.unloaded().find(loader, name);
    return outline == null ? List.of() : outline.interfaces();
  }
}
