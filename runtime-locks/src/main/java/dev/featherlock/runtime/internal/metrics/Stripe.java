package dev.featherlock.runtime.internal.metrics;

import dev.featherlock.runtime.internal.metrics.Jam.Wait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Threads;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A share of the {@link Jams}, in a hash table that grows and shrinks with them. Callers hold its
 * monitor, but for {@link #find} and {@link #isEmpty}, which then at worst miss a jam.
 */
final class Stripe {
  /** The low bits of a hash pick the stripe, and the others the bucket. */
  static final int BITS = 7;

  private static final int FEWEST_BUCKETS = 4;

  private volatile @Nullable Jam[] buckets = new Jam[FEWEST_BUCKETS];
  private int size;

  /** The waits of platform threads, which are few beside those of virtual threads. */
  private @Nullable Wait platformWaits;

  boolean isEmpty() {
    return size == 0;
  }

  @Nullable Jam find(Object lock, int hash) {
    Jam jam = chainOf(hash);
    while (jam != null && jam.lock != lock) {
      jam = jam.next;
    }
    return jam;
  }

  /** The first of the jams that have this hash's bucket. */
  @Nullable Jam chainOf(int hash) {
    @Nullable Jam[] table = buckets;
    return table[indexOf(hash, table)];
  }

  /** Any one jam, chosen by a random number. */
  @Nullable Jam pick(int random) {
    @Nullable Jam[] table = buckets;
    for (int i = 0; i < table.length; i++) {
      Jam first = table[(random + i) & (table.length - 1)];
      if (first != null) {
        int length = 0;
        for (Jam jam = first; jam != null; jam = jam.next) {
          length++;
        }
        Jam picked = first;
        for (int skip = (random >>> Short.SIZE) % length; skip > 0 && picked != null; skip--) {
          picked = picked.next;
        }
        return picked;
      }
    }
    return null;
  }

  /** If this throws, nothing has been added. */
  void add(Jam jam) {
    if (size >= buckets.length) {
      resize(2 * buckets.length);
    } else if (buckets.length > FEWEST_BUCKETS && size < buckets.length / 8) {
      // Here, and not in remove, which must not allocate.
      resize(Math.max(FEWEST_BUCKETS, 4 * Integer.highestOneBit(size)));
    }
    link(jam, buckets);
    size++;
  }

  void remove(Jam jam) {
    @Nullable Jam[] table = buckets;
    int index = indexOf(jam.hash, table);
    if (table[index] == jam) {
      table[index] = jam.next;
    }
    for (Jam before = table[index]; before != null; before = before.next) {
      before.next = before.next == jam ? jam.next : before.next;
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
    for (Jam first : buckets) {
      for (Jam jam = first; jam != null; jam = jam.next) {
        jam.list(into);
      }
    }
  }

  void listPlatformThreads(Set<Long> ids) {
    for (Wait wait = platformWaits; wait != null; wait = wait.nextInStripe) {
      ids.add(Threads.idOf(wait.thread));
    }
  }

  private void resize(int length) {
    @Nullable Jam[] table = new Jam[length];
    for (Jam first : buckets) {
      for (Jam jam = first; jam != null; ) {
        Jam next = jam.next;
        link(jam, table);
        jam = next;
      }
    }
    buckets = table;
  }

  private static void link(Jam jam, @Nullable Jam[] table) {
    int index = indexOf(jam.hash, table);
    jam.next = table[index];
    table[index] = jam;
  }

  private static int indexOf(int hash, @Nullable Jam[] table) {
    return (hash >>> BITS) & (table.length - 1);
  }
}
