package dev.featherlock.benchmarks.workloads;

import dev.featherlock.benchmarks.probe.Crew;
import java.util.concurrent.Future;
import org.apache.commons.pool.BasePoolableObjectFactory;
import org.apache.commons.pool.impl.GenericObjectPool;

/** Two threads that borrow from one Commons Pool, whose lock is truly contended. */
final class Pool implements Workload {
  private static final int CAPACITY = 4;
  private static final int LOANS = 5_000;

  private final Crew partner = new Crew(1);
  private final GenericObjectPool<Resource> pool = new GenericObjectPool<>(new Factory(), CAPACITY);

  @Override
  public long round() throws Exception {
    Future<Long> theirs = partner.start(0, this::borrowRepeatedly);
    return borrowRepeatedly() + theirs.get();
  }

  /** Returns {@link #LOANS}, unless the pool lent one resource twice. */
  private long borrowRepeatedly() throws Exception {
    long borrowersSeen = 0;
    for (int loan = 0; loan < LOANS; loan++) {
      Resource resource = pool.borrowObject();
      borrowersSeen += ++resource.borrowers;
      resource.borrowers--;
      pool.returnObject(resource);
    }
    return borrowersSeen;
  }

  private static final class Resource {
    int borrowers;
  }

  private static final class Factory extends BasePoolableObjectFactory<Resource> {
    @Override
    public Resource makeObject() {
      return new Resource();
    }
  }
}
