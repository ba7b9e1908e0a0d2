(ns shapes)

(deftype ClojureShapes []
  dev.featherlock.it.ecosystem.Shapes
  (method [this body] (locking this (.run body)))
  (block [_ lock body] (locking lock (.run body)))
  (nested [_ outer inner body] (locking outer (locking inner (.run body))))
  (loop [_ lock body]
    (loop [i 0]
      (if (locking lock (try (when (== i 1) (.run body)) (== i 2) (finally (Thread/onSpinWait))))
        i
        (recur (inc i))))))
