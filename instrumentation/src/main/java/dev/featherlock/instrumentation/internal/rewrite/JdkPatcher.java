package dev.featherlock.instrumentation.internal.rewrite;

import static dev.featherlock.instrumentation.internal.rewrite.JdkPatch.CALLS;
import static dev.featherlock.instrumentation.internal.rewrite.JdkPatch.HOOKS;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ARETURN;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.F_FULL;
import static org.objectweb.asm.Opcodes.F_SAME;
import static org.objectweb.asm.Opcodes.IFEQ;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.RETURN;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes the changes that each {@link JdkPatch} stands for. */
public final class JdkPatcher {
  private static final String OBJECT = "Ljava/lang/Object;";
  private static final String STRING = "Ljava/lang/String;";
  private static final String METHOD = "Ljava/lang/reflect/Method;";
  private static final String HANDLE = "Ljava/lang/invoke/MethodHandle;";
  private static final String CONNECT =
      "(Ljava/net/ProtocolFamily;Ljava/io/FileDescriptor;Ljava/net/InetAddress;I)I";
  private static final String DEFINE_CLASS =
      "(Ljava/lang/ClassLoader;Ljava/lang/Class;Ljava/lang/String;[BLjava/security/ProtectionDomain;ZILjava/lang/Object;)Ljava/lang/Class;";

  private JdkPatcher() {}

  /** Throws if the class is not as expected. */
  public static void check(JdkPatch patch, byte[] classFile) {
    patchedMethods(patch, new ClassReader(classFile));
  }

  /** Patches the class, or throws if it is not as expected. */
  public static byte[] apply(JdkPatch patch, byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    return MethodTrees.replace(reader, patchedMethods(patch, reader)).toByteArray();
  }

  private static Map<String, MethodNode> patchedMethods(JdkPatch patch, ClassReader reader) {
    Set<String> methods = patch.methods();
    Map<String, MethodNode> patched = new HashMap<>();
    Set<String> missing = new HashSet<>(methods);
    for (MethodNode method : MethodTrees.parse(reader, methods, 0).values()) {
      if (isPatched(method)) {
        missing.remove(method.name);
      } else if (patch(patch, method)) {
        method.maxStack += 3;
        patched.put(method.name + method.desc, method);
        missing.remove(method.name);
      }
    }
    if (!missing.isEmpty() && !patch.isOptional()) {
      throw new IllegalArgumentException("this JDK has no " + missing + " of the expected form");
    }
    return patched;
  }

  /** Another agent may redefine a class with the bytes that it has captured after this one. */
  private static boolean isPatched(MethodNode method) {
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof MethodInsnNode call
          && (call.owner.equals(HOOKS) || call.owner.equals(CALLS))) {
        return true;
      }
    }
    return false;
  }

  private static boolean patch(JdkPatch patch, MethodNode method) {
    return switch (patch) {
      case HIDDEN_CLASSES -> method.desc.equals(DEFINE_CLASS) && replaceClassFile(method);
      case STACK_TO_REWRITE -> requireStack(method);
      case DEFINITIONS ->
          method.name.equals("addClass") ? confirmDefinition(method) : announceDefinition(method);
      case REDEFINITIONS -> surroundRedefinition(method);
      case FIELDS -> filterResult(method, HOOKS, "visibleFields", "[Ljava/lang/reflect/Field;", "");
      case SERIAL_VERSION -> replaceModifiers(method);
      case THREAD_STATE ->
          filterResult(
              method, HOOKS, "threadState", "Ljava/lang/Thread$State;", "Ljava/lang/Thread;", 0);
      case INTERRUPT_STATUS, VIRTUAL_INTERRUPT_STATUS ->
          filterResult(method, HOOKS, "interruptStatus", "Z", "Ljava/lang/Thread;", 0);
      case THREAD_START -> announceStart(method);
      case SECURITY_MANAGER ->
          filterResult(method, HOOKS, "securityManager", "Ljava/lang/SecurityManager;", "");
      case CONNECTIONS -> method.desc.equals(CONNECT) && announceConnection(method);
      case REFLECTION ->
          method.desc.startsWith("(" + OBJECT + "[" + OBJECT)
              && filterResult(method, CALLS, "returned", OBJECT, METHOD + OBJECT, 0, 1)
              && intercept(method);
      case METHOD_HANDLES -> filterHandle(method);
    };
  }

  private static boolean filterHandle(MethodNode method) {
    return switch (method.name) {
      case "findStatic", "findVirtual", "findSpecial" ->
          filterResult(
              method,
              CALLS,
              method.name.replace("find", "found"),
              HANDLE,
              "Ljava/lang/Class;" + STRING,
              1,
              2);
      case "bind" -> filterResult(method, CALLS, "bound", HANDLE, OBJECT + STRING, 1, 2);
      case "unreflect" -> filterResult(method, CALLS, "unreflected", HANDLE, METHOD, 1);
      default -> filterResult(method, CALLS, "unreflectedSpecial", HANDLE, METHOD, 1);
    };
  }

  /** Makes each {@code return result} a {@code return hook(result, locals...)}. */
  private static boolean filterResult(
      MethodNode method,
      String owner,
      String hook,
      String result,
      String parameters,
      int... locals) {
    boolean patched = false;
    int exit = Type.getType(result).getOpcode(IRETURN);
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (node.getOpcode() == exit && method.desc.endsWith(result)) {
        method.instructions.insertBefore(
            node, call(owner, hook, "(" + result + parameters + ")" + result, locals));
        patched = true;
      }
    }
    return patched;
  }

  /** Begins with {@code aboutToDefine(this)}. */
  private static boolean requireStack(MethodNode method) {
    method.instructions.insert(call(HOOKS, "aboutToDefine", "(Ljava/lang/ClassLoader;)V", 0));
    return true;
  }

  /** Begins with {@code aboutToPublish(this, type)}. */
  private static boolean confirmDefinition(MethodNode method) {
    String descriptor = "(Ljava/lang/ClassLoader;Ljava/lang/Class;)V";
    method.instructions.insert(call(HOOKS, "aboutToPublish", descriptor, 0, 1));
    return method.desc.equals("(Ljava/lang/Class;)V");
  }

  /** Ends with {@code defined(this)}. */
  private static boolean announceDefinition(MethodNode method) {
    boolean patched = false;
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (node.getOpcode() == RETURN) {
        method.instructions.insertBefore(
            node, call(HOOKS, "defined", "(Ljava/lang/ClassLoader;)V", 0));
        patched = true;
      }
    }
    return patched;
  }

  /**
   * Surrounds the call of the native method.
   *
   * <pre>
   *   Object token = aboutToRedefine(classes);
   *   try { CALL } catch (ClassFormatError refusal) { throw notRedefined(refusal); }
   *   redefined(token);
   * </pre>
   */
  private static boolean surroundRedefinition(MethodNode method) {
    boolean patched = false;
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (node instanceof MethodInsnNode call && call.name.equals(method.name + "0")) {
        // No frame lies between the store and the load, so none need know of this variable.
        int token = method.maxLocals++;
        InsnList before = call(HOOKS, "aboutToRedefine", "([" + OBJECT + ")" + OBJECT, 1);
        before.add(new VarInsnNode(ASTORE, token));
        method.instructions.insertBefore(call, before);
        method.instructions.insert(call, call(HOOKS, "redefined", "(" + OBJECT + ")V", token));
        translateRefusal(method, call);
        patched = true;
      }
    }
    return patched;
  }

  private static void translateRefusal(MethodNode method, MethodInsnNode call) {
    String refusal = "java/lang/ClassFormatError";
    TryCatchBlockNode block =
        new TryCatchBlockNode(new LabelNode(), new LabelNode(), new LabelNode(), refusal);
    InsnList code = method.instructions;
    code.insertBefore(call, block.start);
    code.insert(call, block.end);
    code.add(block.handler);
    code.add(new FrameNode(F_FULL, 0, new Object[0], 1, new Object[] {refusal}));
    code.add(call(HOOKS, "notRedefined", "(L" + refusal + ";)Ljava/lang/Throwable;"));
    code.add(new InsnNode(ATHROW));
    method.tryCatchBlocks.add(0, block);
  }

  /** Begins with {@code bytes = classToDefine(loader, bytes, flags)}. */
  private static boolean replaceClassFile(MethodNode method) {
    InsnList prologue = call(HOOKS, "classToDefine", "(Ljava/lang/ClassLoader;[BI)[B", 1, 4);
    prologue.insertBefore(prologue.getLast(), new VarInsnNode(ILOAD, 7));
    prologue.add(new VarInsnNode(ASTORE, 4));
    method.instructions.insert(prologue);
    return true;
  }

  /** Begins with {@code if (intercepts(this, object)) return invoke(this, object, arguments)}. */
  private static boolean intercept(MethodNode method) {
    return returnEarly(
        method,
        call(CALLS, "intercepts", "(" + METHOD + OBJECT + ")Z", 0, 1),
        call(CALLS, "invoke", "(" + METHOD + OBJECT + "[" + OBJECT + ")" + OBJECT, 0, 1, 2));
  }

  /** Begins with {@code aboutToStart(this)}. */
  private static boolean announceStart(MethodNode method) {
    method.instructions.insert(call(HOOKS, "aboutToStart", "(Ljava/lang/Thread;)V", 0));
    return true;
  }

  /** Begins with {@code aboutToConnect(port)}. */
  private static boolean announceConnection(MethodNode method) {
    InsnList prologue = call(HOOKS, "aboutToConnect", "(I)V");
    prologue.insert(new VarInsnNode(ILOAD, 3));
    method.instructions.insert(prologue);
    return true;
  }

  private static boolean returnEarly(MethodNode method, InsnList condition, InsnList result) {
    LabelNode original = new LabelNode();
    InsnList prologue = new InsnList();
    prologue.add(condition);
    prologue.add(new JumpInsnNode(IFEQ, original));
    prologue.add(result);
    prologue.add(new InsnNode(ARETURN));
    prologue.add(original);
    prologue.add(new FrameNode(F_SAME, 0, null, 0, null));
    prologue.add(new InsnNode(NOP));
    method.instructions.insert(prologue);
    return true;
  }

  private static boolean replaceModifiers(MethodNode method) {
    boolean patched = false;
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (node instanceof MethodInsnNode call
          && call.owner.equals("java/lang/reflect/Member")
          && call.name.equals("getModifiers")) {
        method.instructions.set(
            call,
            new MethodInsnNode(
                INVOKESTATIC, HOOKS, "compiledModifiers", "(Ljava/lang/reflect/Member;)I", false));
        patched = true;
      }
    }
    return patched;
  }

  private static InsnList call(String owner, String name, String descriptor, int... locals) {
    InsnList code = new InsnList();
    for (int local : locals) {
      code.add(new VarInsnNode(ALOAD, local));
    }
    code.add(new MethodInsnNode(INVOKESTATIC, owner, name, descriptor, false));
    return code;
  }
}
