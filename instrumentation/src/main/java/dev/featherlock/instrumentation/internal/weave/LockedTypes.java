package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.Operand;
import dev.featherlock.instrumentation.internal.flow.Region;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Counts the synchronized methods and blocks of class files, by the declared type of the lock. */
final class LockedTypes {
  /** Sites by the internal name of the type whose instances they lock. */
  final Map<String, Integer> instances = new HashMap<>();

  /** Sites by the internal name of the class whose {@code Class} object they lock. */
  final Map<String, Integer> classLocks = new HashMap<>();

  void add(ClassOutline outline, byte[] classFile) {
    for (MethodOutline method : outline.methods()) {
      if (method.isSynchronized()) {
        (method.isStatic() ? classLocks : instances).merge(outline.name(), 1, Integer::sum);
      }
    }
    if (!outline.uses(MethodOutline.BLOCK)) {
      return;
    }
    ClassNode type = new ClassNode();
    new ClassReader(classFile).accept(type, ClassReader.EXPAND_FRAMES);
    for (MethodNode method : type.methods) {
      if (outline.methods().stream().anyMatch(listed -> hasBlock(listed, method))) {
        addBlocks(outline.name(), method);
      }
    }
  }

  private static boolean hasBlock(MethodOutline listed, MethodNode method) {
    return listed.uses(MethodOutline.BLOCK) && listed.signature().equals(method.name + method.desc);
  }

  private void addBlocks(String owner, MethodNode method) {
    MonitorFlow flow;
    try {
      flow = MonitorFlow.of(owner, method);
    } catch (UnstructuredException | RuntimeException unsuited) {
      // The weaver will fail on this method too, and report it.
      return;
    }
    for (Region region : flow.regions()) {
      Operand lock = flow.lockOf(region);
      Type literal = lock.literal();
      if (literal != null) {
        classLocks.merge(literal.getInternalName(), 1, Integer::sum);
      } else {
        instances.merge(lock.typeName(), 1, Integer::sum);
      }
    }
  }
}
