import dev.featherlock.it.ecosystem.Shapes;

public class EcjShapes implements Shapes {
  private int rounds;

  public synchronized void method(Runnable body) {
    body.run();
  }

  public void block(Object lock, Runnable body) {
    synchronized (lock) {
      body.run();
    }
  }

  public void nested(Object outer, Object inner, Runnable body) {
    synchronized (outer) {
      synchronized (inner) {
        body.run();
      }
    }
  }

  public int loop(Object lock, Runnable body) {
    for (int i = 0; ; i++) {
      synchronized (lock) {
        try {
          if (i == 0) continue;
          if (i == 2) return i;
          body.run();
        } finally {
          rounds++;
        }
      }
    }
  }
}
