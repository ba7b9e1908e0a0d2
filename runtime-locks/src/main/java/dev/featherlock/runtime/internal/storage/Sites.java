package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the sites. Rewritten code passes a site's number as a constant, which works at any
 * class-file version and needs neither a static initialiser nor {@code invokedynamic}.
 *
 * <p>The numbers of an unloaded class loader are used again. That is safe although the array is
 * stable: only code of that loader can have been compiled with them.
 */
public final class Sites {
  /** Passed to {@link #register} when any number will do. */
  public static final int ANY = -1;

  private static final int CHUNK_BITS = 10;
  private static final int CHUNK_MASK = (1 << CHUNK_BITS) - 1;

  @Stable private static final @Nullable Site[][] CHUNKS = new Site[4096][];

  private static final BitSet IN_USE = new BitSet();
  private static final Set<Lease> LEASES = new HashSet<>();
  private static final ReferenceQueue<ClassLoader> UNLOADED = new ReferenceQueue<>();

  private static int firstFree;
  private static volatile boolean anyHidden;

  private Sites() {}

  @ForceInline
  @SuppressWarnings("NullAway") // A number in code that can still run has its site.
  public static Site get(int number) {
    return CHUNKS[number >>> CHUNK_BITS][number & CHUNK_MASK];
  }

  /** The site whose {@link Site#mark} is in this word; null if there is none, or it is unloaded. */
  public static @Nullable Site marked(long word) {
    int number = (int) (word >>> Threads.ID_BITS) - 1;
    return number < 0 ? null : get(number);
  }

  /** Keeps the numbers below this one for those who ask for them. */
  public static synchronized void setAside(int numbers) {
    firstFree = numbers;
  }

  /**
   * Gives a number to a site in a class of the given loader; null is the boot loader.
   *
   * @param wanted the number that it gets if that is free, or {@link #ANY}
   */
  public static synchronized int register(@Nullable ClassLoader loader, Site site, int wanted) {
    for (Reference<?> gone; (gone = UNLOADED.poll()) != null; ) {
      int number = ((Lease) gone).number;
      CHUNKS[number >>> CHUNK_BITS][number & CHUNK_MASK] = null;
      IN_USE.clear(number);
      LEASES.remove(gone);
    }
    int number = wanted != ANY && !IN_USE.get(wanted) ? wanted : IN_USE.nextClearBit(firstFree);
    int chunk = number >>> CHUNK_BITS;
    if (chunk == CHUNKS.length) {
      throw new IllegalStateException("More than " + number + " synchronized methods and blocks");
    }
    if (CHUNKS[chunk] == null) {
      CHUNKS[chunk] = new Site[CHUNK_MASK + 1];
    }
    site.mark = (number + 1L) << Threads.ID_BITS;
    CHUNKS[chunk][number & CHUNK_MASK] = site;
    IN_USE.set(number);
    if (loader != null) {
      LEASES.add(new Lease(loader, number));
    }
    return number;
  }

  /** The sites in the methods of this name. It takes time in proportion to all sites. */
  public static synchronized List<Site> in(String className, String methodName) {
    List<Site> sites = new ArrayList<>();
    for (int number = IN_USE.nextSetBit(0); number >= 0; number = IN_USE.nextSetBit(number + 1)) {
      Site site = get(number);
      if (site.constructedDomain == null
          && site.methodName.equals(methodName)
          && site.className.equals(className)) {
        sites.add(site);
      }
    }
    return sites;
  }

  /** Notes that a hidden class has a site. Stack traces leave the frames of such a class out. */
  public static void noteHiddenSite() {
    anyHidden = true;
  }

  /** Whether a thread with this stack may be inside a site, or inside the runtime. */
  public static synchronized boolean mayBeAmong(StackTraceElement[] stack) {
    Map<String, List<String>> methods = new HashMap<>();
    for (StackTraceElement frame : stack) {
      String type = frame.getClassName();
      if (type.startsWith("dev.featherlock.runtime.") || type.contains(".Featherlock")) {
        return true;
      }
      methods.putIfAbsent(type, new ArrayList<>());
      methods.get(type).add(frame.getMethodName());
    }
    for (int number = IN_USE.nextSetBit(0); number >= 0; number = IN_USE.nextSetBit(number + 1)) {
      Site site = get(number);
      if (site.inApplication && site.constructedDomain == null) {
        for (String method : methods.getOrDefault(site.className, List.of())) {
          // Another agent may have moved the code to a method with a longer name.
          if (method.contains(site.methodName)) {
            return true;
          }
        }
      }
    }
    return anyHidden;
  }

  /**
   * Frees a site's number once its loader is gone. It is a phantom reference, because a finalizer
   * may still run the loader's code after weak references have been cleared.
   */
  private static final class Lease extends PhantomReference<ClassLoader> {
    final int number;

    Lease(ClassLoader loader, int number) {
      super(loader, UNLOADED);
      this.number = number;
    }
  }
}
