package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ACC_TRANSIENT;
import static org.objectweb.asm.Opcodes.V1_6;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import dev.featherlock.instrumentation.internal.rewrite.MethodRewriter.Effort;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Conversion;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.MethodNode;

/**
 * Rewrites one class. Only the methods that concern monitors are parsed; the rest are copied as
 * bytes. If a method cannot be rewritten, it is read again and tried with a simpler {@link Effort}.
 */
public final class ClassRewriter {
  private final ClassReader reader;
  private final ClassOutline outline;
  private final RewriteContext context;
  private final MethodRewriter rewriter;
  private final Map<String, Effort> efforts = new HashMap<>();
  private final Map<String, MethodNode> changed = new HashMap<>();
  private final Map<String, String> fallbacks = new TreeMap<>();
  private @Nullable RuntimeException error;

  private ClassRewriter(byte[] classFile, ClassOutline outline, RewriteContext context) {
    this.reader = new ClassReader(classFile);
    this.outline = outline;
    this.context = context;
    rewriter = new MethodRewriter(outline, context);
  }

  /**
   * Rewrites a class.
   *
   * @param methods those of the class's methods to look at
   * @throws RuntimeException if some method can't be made safe even with the least effort
   */
  public static Rewritten rewrite(
      byte[] classFile, ClassOutline outline, List<MethodOutline> methods, RewriteContext context) {
    return new ClassRewriter(classFile, outline, context).rewrite(methods);
  }

  private Rewritten rewrite(List<MethodOutline> methods) {
    Map<String, MethodOutline> bySignature = new HashMap<>();
    for (MethodOutline method : methods) {
      bySignature.put(method.signature(), method);
    }
    Map<String, MethodNode> parsed = parse(bySignature.keySet());
    for (MethodOutline method : methods) {
      rewriteMethod(method, parsed, Effort.FULL);
    }
    while (true) {
      Set<String> converted = new HashSet<>();
      for (MethodOutline method : methods) {
        MethodNode result = changed.get(method.signature());
        if (result != null
            && (result.access & ACC_SYNCHRONIZED) == 0
            && context.conversion(method) != Conversion.KEEP) {
          converted.add(method.signature());
        }
      }
      boolean addsFields = !outline.hasLockFields() && context.addsFields();
      try {
        byte[] result = changed.isEmpty() && !addsFields ? null : write(addsFields);
        return new Rewritten(result, converted, addsFields, fallbacks, error);
      } catch (MethodTooLargeException tooLarge) {
        MethodOutline method = bySignature.get(tooLarge.getMethodName() + tooLarge.getDescriptor());
        if (method == null) {
          throw tooLarge;
        }
        retry(method, "it is at the size limit of 65,535 bytes");
      }
    }
  }

  private void rewriteMethod(MethodOutline method, Map<String, MethodNode> parsed, Effort effort) {
    String signature = method.signature();
    efforts.put(signature, effort);
    changed.remove(signature);
    MethodNode original = parsed.get(signature);
    if (original == null) {
      return;
    }
    try {
      MethodNode result = rewriter.rewrite(original, method, effort);
      if (result != null) {
        changed.put(signature, result);
      }
    } catch (UnstructuredException unsuited) {
      retry(method, String.valueOf(unsuited.getMessage()));
    } catch (RuntimeException unexpected) {
      error = unexpected;
      retry(method, unexpected.toString());
    }
  }

  private void retry(MethodOutline method, String why) {
    Effort tried = efforts.get(method.signature());
    if (tried == Effort.SHORT_GUARDS) {
      throw new IllegalArgumentException("method " + method.name() + " cannot be changed: " + why);
    }
    fallbacks.putIfAbsent(method.signature(), why);
    rewriteMethod(
        method,
        parse(Set.of(method.signature())),
        tried == Effort.FULL ? Effort.GUARDS : Effort.SHORT_GUARDS);
  }

  private Map<String, MethodNode> parse(Set<String> signatures) {
    // The JDK's methods only get guards, which need no frames, so their frames can stay compressed.
    return MethodTrees.parse(reader, signatures, context.isJdk() ? 0 : ClassReader.EXPAND_FRAMES);
  }

  private byte[] write(boolean addsFields) {
    ClassWriter writer = MethodTrees.replace(reader, addsFields ? withReservations() : changed);
    if (addsFields) {
      addField(writer, Domain.WORD_FIELD, "J");
      addField(writer, Domain.FLAGS_FIELD, "I");
      addField(writer, Domain.MODE_FIELD, "I");
      if (context.isMeasuring()) {
        addField(writer, Domain.LAST_HOLDER_FIELD, "J");
      }
    }
    return writer.toByteArray();
  }

  /**
   * Returns the changed methods, and the constructors to which reserving at allocation could be
   * added.
   */
  private Map<String, MethodNode> withReservations() {
    Map<String, MethodNode> methods = new HashMap<>(changed);
    int site = context.constructorSite(Sites.ANY);
    boolean withFrames = outline.majorVersion() >= V1_6;
    for (Map.Entry<String, MethodNode> parsed : parse(Set.of(Constructors.NAME)).entrySet()) {
      MethodNode constructor = changed.getOrDefault(parsed.getKey(), parsed.getValue());
      if (site >= 0 && Constructors.addReservation(outline.name(), constructor, site, withFrames)) {
        methods.put(parsed.getKey(), constructor);
      }
    }
    return methods;
  }

  /** A private transient field is in neither the serialized form nor the serialVersionUID. */
  private static void addField(ClassWriter writer, String name, String descriptor) {
    writer
        .visitField(ACC_PRIVATE | ACC_TRANSIENT | ACC_SYNTHETIC, name, descriptor, null, null)
        .visitEnd();
  }
}
