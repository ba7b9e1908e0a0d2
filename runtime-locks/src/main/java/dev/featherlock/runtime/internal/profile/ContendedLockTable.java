package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.profile.ContendedLock.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One stripe of the locks that threads are waiting for, in a hash table that grows and shrinks with
 * them. Callers hold its monitor, but for {@link #find} and {@link #isEmpty}, which then at worst
 * miss a lock.
 */
final class ContendedLockTable {
  /** The low bits of a hash pick the stripe, and the others the bucket. */
  static final int STRIPE_BITS = 7;

  private static final int FEWEST_BUCKETS = 4;

  private volatile @Nullable ContendedLock[] buckets = new ContendedLock[FEWEST_BUCKETS];
  private int size;

  /** The waits of platform threads, which are few beside those of virtual threads. */
  private @Nullable Wait platformWaits;

  boolean isEmpty() {
    return size == 0;
  }

  @Nullable ContendedLock find(Object lock, int hash) {
    ContendedLock contended = chainOf(hash);
    while (contended != null && contended.lock != lock) {
      contended = contended.next;
    }
    return contended;
  }

  /** The first of the locks that have this hash's bucket. */
  @Nullable ContendedLock chainOf(int hash) {
    @Nullable ContendedLock[] table = buckets;
    return table[indexOf(hash, table)];
  }

  /** Any one lock, chosen by a random number. */
  @Nullable ContendedLock pick(int random) {
    @Nullable ContendedLock[] table = buckets;
    for (int i = 0; i < table.length; i++) {
      ContendedLock first = table[(random + i) & (table.length - 1)];
      if (first != null) {
        int length = 0;
        for (ContendedLock contended = first; contended != null; contended = contended.next) {
          length++;
        }
        ContendedLock picked = first;
        for (int skip = (random >>> Short.SIZE) % length; skip > 0 && picked != null; skip--) {
          picked = picked.next;
        }
        return picked;
      }
    }
    return null;
  }

  /** If this throws, nothing has been added. */
  void add(ContendedLock contended) {
    if (size >= buckets.length) {
      resize(2 * buckets.length);
    } else if (buckets.length > FEWEST_BUCKETS && size < buckets.length / 8) {
      // The table shrinks here because remove must not allocate.
      resize(Math.max(FEWEST_BUCKETS, 4 * Integer.highestOneBit(size)));
    }
    link(contended, buckets);
    size++;
  }

  void remove(ContendedLock contended) {
    @Nullable ContendedLock[] table = buckets;
    int index = indexOf(contended.hash, table);
    if (table[index] == contended) {
      table[index] = contended.next;
    }
    for (ContendedLock before = table[index]; before != null; before = before.next) {
      before.next = before.next == contended ? contended.next : before.next;
    }
    size--;
  }

  void add(Wait wait) {
    if (!Carriers.isVirtual(wait.thread)) {
      wait.nextInStripe = platformWaits;
      if (platformWaits != null) {
        platformWaits.previousInStripe = wait;
      }
      platformWaits = wait;
    }
  }

  void remove(Wait wait) {
    if (wait.nextInStripe != null) {
      wait.nextInStripe.previousInStripe = wait.previousInStripe;
    }
    if (wait.previousInStripe != null) {
      wait.previousInStripe.nextInStripe = wait.nextInStripe;
    } else if (platformWaits == wait) {
      platformWaits = wait.nextInStripe;
    }
  }

  void list(List<Blocked> into) {
    for (ContendedLock first : buckets) {
      for (ContendedLock contended = first; contended != null; contended = contended.next) {
        contended.list(into);
      }
    }
  }

  void listPlatformThreads(Set<Long> ids) {
    for (Wait wait = platformWaits; wait != null; wait = wait.nextInStripe) {
      ids.add(Threads.idOf(wait.thread));
    }
  }

  private void resize(int length) {
    @Nullable ContendedLock[] table = new ContendedLock[length];
    for (ContendedLock first : buckets) {
      for (ContendedLock contended = first; contended != null; ) {
        ContendedLock next = contended.next;
        link(contended, table);
        contended = next;
      }
    }
    buckets = table;
  }

  private static void link(ContendedLock contended, @Nullable ContendedLock[] table) {
    int index = indexOf(contended.hash, table);
    contended.next = table[index];
    table[index] = contended;
  }

  private static int indexOf(int hash, @Nullable ContendedLock[] table) {
    return (hash >>> STRIPE_BITS) & (table.length - 1);
  }
}
