import dev.featherlock.it.ecosystem.Shapes

class GroovyShapes implements Shapes {
  private int rounds

  synchronized void method(Runnable body) { body.run() }

  void block(Object lock, Runnable body) {
    synchronized (lock) { body.run() }
  }

  @groovy.transform.CompileStatic
  void nested(Object outer, Object inner, Runnable body) {
    synchronized (outer) {
      synchronized (inner) { body.run() }
    }
  }

  int loop(Object lock, Runnable body) {
    for (int i = 0; i < 9; i++) {
      synchronized (lock) {
        try {
          if (i == 0) continue
          if (i == 2) return i
          body.run()
        } finally {
          rounds++
        }
      }
    }
    return -1
  }
}
