import dev.featherlock.it.ecosystem.Shapes

class KotlinShapes : Shapes {
  private var rounds = 0

  @Synchronized override fun method(body: Runnable) = body.run()

  override fun block(lock: Any, body: Runnable) = synchronized(lock) { body.run() }

  override fun nested(outer: Any, inner: Any, body: Runnable) =
    synchronized(outer) { synchronized(inner) { body.run() } }

  override fun loop(lock: Any, body: Runnable): Int {
    for (i in 0..9) {
      synchronized(lock) {
        try {
          if (i == 0) return@synchronized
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
