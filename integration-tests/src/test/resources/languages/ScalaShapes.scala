import dev.featherlock.it.ecosystem.Shapes

class ScalaShapes extends Shapes {
  private var rounds = 0

  def method(body: Runnable): Unit = synchronized { body.run() }

  def block(lock: AnyRef, body: Runnable): Unit = lock.synchronized { body.run() }

  def nested(outer: AnyRef, inner: AnyRef, body: Runnable): Unit =
    outer.synchronized { inner.synchronized { body.run() } }

  def loop(lock: AnyRef, body: Runnable): Int = {
    var i = 0
    while (i < 9) {
      lock.synchronized {
        try {
          if (i == 2) return i
          if (i == 1) body.run()
        } finally rounds += 1
      }
      i += 1
    }
    -1
  }
}
