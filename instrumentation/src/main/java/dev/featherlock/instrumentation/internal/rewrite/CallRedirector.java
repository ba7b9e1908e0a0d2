package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP_X1;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MonitorMethods;
import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.Operand;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Treatment;
import dev.featherlock.runtime.internal.monitor.Monitors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Sends {@code wait}, {@code notify}, {@code notifyAll} and {@code holdsLock} to the runtime, and
 * lets the runtime reset the lock fields in the result of {@code clone}. Each replacement takes and
 * leaves what the original did, so frames stay valid.
 */
final class CallRedirector {
  static final int EXTRA_STACK = 3;

  private static final String THREAD = "java/lang/Thread";

  private static final String HANDLE = "Ljava/lang/invoke/MethodHandle;";

  private final ClassOutline owner;
  private final RewriteContext context;

  CallRedirector(ClassOutline owner, RewriteContext context) {
    this.owner = owner;
    this.context = context;
  }

  /**
   * The instructions that need {@link #redirect}. Without a flow analysis, any receiver is assumed
   * to need it.
   */
  List<AbstractInsnNode> find(MethodNode method, @Nullable MonitorFlow flow) {
    List<AbstractInsnNode> found = new ArrayList<>();
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof MethodInsnNode call
          ? needsRedirect(call, flow)
          : hasMonitorHandle(node)) {
        found.add(node);
      }
    }
    return found;
  }

  private boolean needsRedirect(MethodInsnNode call, @Nullable MonitorFlow flow) {
    if (call.getOpcode() == INVOKESTATIC
        ? MonitorMethods.isHoldsLock(call.name, call.desc)
        : MonitorMethods.isWaitOrNotify(call.name, call.desc)) {
      int under = call.getOpcode() == INVOKESTATIC ? 0 : Type.getArgumentCount(call.desc);
      Operand lock = flow == null ? null : flow.operandAt(flow.code().indexOf(call), under);
      return context.treatment(Locked.of(lock)) != Treatment.UNTOUCHED;
    }
    // Object's clone is protected: a virtual call reaches it only on this class or a subclass.
    boolean mayReachObject =
        call.getOpcode() == INVOKESPECIAL
            || (call.getOpcode() == INVOKEVIRTUAL
                && !owner.declaresClone()
                && (call.owner.equals(Types.OBJECT) || !JdkClasses.isInJavaPackage(call.owner)));
    return context.resetsClones()
        && mayReachObject
        && !call.owner.startsWith("[")
        && MonitorMethods.isClone(call.name, call.desc);
  }

  private static boolean hasMonitorHandle(AbstractInsnNode node) {
    if (node instanceof InvokeDynamicInsnNode dynamic) {
      return redirected(dynamic.bsmArgs) != dynamic.bsmArgs;
    }
    if (node instanceof LdcInsnNode ldc && ldc.cst instanceof Handle handle) {
      return MonitorMethods.isWaitOrNotify(handle.getName(), handle.getDesc())
          || MonitorMethods.isHoldsLock(handle.getName(), handle.getDesc())
          || MonitorMethods.isClone(handle.getName(), handle.getDesc());
    }
    return node instanceof LdcInsnNode ldc && redirectedConstant(ldc.cst) != ldc.cst;
  }

  void redirect(InsnList code, AbstractInsnNode node) {
    if (node instanceof LdcInsnNode ldc && ldc.cst instanceof Handle handle) {
      // Another constant would have another type, which invokeExact would refuse.
      // handle -> handle, kind, owner, name -> handle
      InsnList after = new InsnList();
      after.add(new LdcInsnNode(handle.getTag()));
      after.add(literal(handle.getOwner()));
      after.add(new LdcInsnNode(handle.getName()));
      after.add(
          RuntimeCalls.call(
              "loaded", "(" + HANDLE + "ILjava/lang/Class;Ljava/lang/String;)" + HANDLE));
      code.insert(ldc, after);
    } else if (node instanceof LdcInsnNode ldc) {
      ldc.cst = redirectedConstant(ldc.cst);
    } else if (node instanceof InvokeDynamicInsnNode dynamic) {
      // A lambda keeps its handle, which its serialized form names. The lambda's own class is
      // rewritten when the JDK generates it.
      if (!dynamic.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")) {
        dynamic.bsmArgs = redirected(dynamic.bsmArgs);
      }
    } else {
      redirectCall(code, (MethodInsnNode) node);
    }
  }

  private void redirectCall(InsnList code, MethodInsnNode call) {
    InsnList after = new InsnList();
    if (MonitorMethods.isClone(call.name, call.desc)) {
      // original -> original, copy -> copy, original, copy, caller -> copy
      code.insertBefore(call, new InsnNode(DUP));
      after.add(new InsnNode(DUP_X1));
      after.add(
          call.getOpcode() == INVOKESPECIAL ? literal(owner.name()) : new InsnNode(ACONST_NULL));
      after.add(
          RuntimeCalls.call("cloned", "(Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Class;)V"));
    } else if (call.getOpcode() != INVOKESTATIC) {
      code.set(call, RuntimeCalls.call(call.name, withReceiver(call.desc)));
      return;
    } else if (call.owner.equals(THREAD)) {
      code.set(call, RuntimeCalls.call(call.name, call.desc));
      return;
    } else {
      // Only the runtime can tell whether the owner inherits Thread's method.
      // lock -> lock, lock -> lock, answer, owner -> answer
      code.insertBefore(call, new InsnNode(DUP));
      after.add(literal(call.owner));
      after.add(RuntimeCalls.call("holdsLockOf", "(Ljava/lang/Object;ZLjava/lang/Class;)Z"));
    }
    code.insert(call, after);
  }

  private static LdcInsnNode literal(String type) {
    return new LdcInsnNode(Type.getObjectType(type));
  }

  private static String withReceiver(String descriptor) {
    return "(Ljava/lang/Object;" + descriptor.substring(1);
  }

  /** Returns the same array if no constant changes. */
  private static Object[] redirected(Object[] constants) {
    Object[] result = constants;
    for (int i = 0; i < constants.length; i++) {
      Object changed = redirectedConstant(constants[i]);
      if (changed != constants[i]) {
        result = result == constants ? constants.clone() : result;
        result[i] = changed;
      }
    }
    return result;
  }

  /** Returns the same constant if it has no handle to a monitor's method. */
  private static Object redirectedConstant(Object constant) {
    if (constant instanceof Handle handle) {
      String name = handle.getName();
      boolean isStatic = handle.getTag() == H_INVOKESTATIC;
      if (isStatic
          ? handle.getOwner().equals(THREAD) && MonitorMethods.isHoldsLock(name, handle.getDesc())
          : MonitorMethods.isWaitOrNotify(name, handle.getDesc())) {
        String descriptor = isStatic ? handle.getDesc() : withReceiver(handle.getDesc());
        return new Handle(H_INVOKESTATIC, Monitors.FACADE, name, descriptor, false);
      }
    } else if (constant instanceof ConstantDynamic dynamic) {
      Object[] arguments = new Object[dynamic.getBootstrapMethodArgumentCount()];
      for (int i = 0; i < arguments.length; i++) {
        arguments[i] = dynamic.getBootstrapMethodArgument(i);
      }
      Object[] changed = redirected(arguments);
      if (changed != arguments) {
        return new ConstantDynamic(
            dynamic.getName(), dynamic.getDescriptor(), dynamic.getBootstrapMethod(), changed);
      }
    }
    return constant;
  }
}
