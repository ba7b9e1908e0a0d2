# The thresholds are starting points. alerts-test.yml shows when each rule fires.
groups:
  - name: featherlock
    rules:
      - alert: LockStall
        expr: featherlock_blocked_longest_seconds > 10
        labels:
          severity: critical
        annotations:
          summary: A thread on {{ $labels.instance }} has waited {{ $value | humanizeDuration }} for {{ $labels.class }}. The live report names the holder.

      - alert: Deadlock
        expr: featherlock_deadlocked_threads > 0
        labels:
          severity: critical
        annotations:
          summary: Threads on {{ $labels.instance }} are deadlocked on {{ $labels.class }}.

      - alert: ThreadsBlockedOnLock
        # Seconds blocked per second is the mean number of blocked threads.
        expr: avg by (job, class) (rate(featherlock_blocked_seconds_sum[5m])) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: On average {{ $value | humanize }} threads of each JVM are blocked on {{ $labels.class }}.

      - alert: LongLockWaits
        expr: >
          histogram_quantile(0.99, sum by (job, class, le) (rate(featherlock_blocked_seconds_bucket[5m]))) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: One in a hundred contended acquisitions of {{ $labels.class }} takes over a second.

      - alert: FrequentRevocations
        expr: sum by (job, instance, class) (rate(featherlock_revocations_total[5m])) > 1000
        for: 15m
        labels:
          severity: info
        annotations:
          summary: Reserved locks of {{ $labels.class }} keep changing threads on {{ $labels.instance }}.

      - alert: ClassesNotRewritten
        expr: featherlock_classes_total{outcome="failed"} > 0
        labels:
          severity: info
        annotations:
          summary: Featherlock could not rewrite {{ $value }} classes on {{ $labels.instance }}. Its log names them.
