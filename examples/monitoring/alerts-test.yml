# promtool test rules alerts-test.yml
rule_files:
  - alerts.yml

tests:
  - interval: 1m
    input_series:
      - {series: 'featherlock_blocked_seconds_sum{job="j", instance="a", class="Hot"}', values: 0+60x30}
      - {series: 'featherlock_blocked_seconds_sum{job="j", instance="b", class="Hot"}', values: 0+180x30}
      - {series: 'featherlock_blocked_seconds_sum{job="j", instance="a", class="Calm"}', values: 0+40x30}
      - {series: 'featherlock_blocked_seconds_sum{job="j", instance="b", class="Calm"}', values: 0+40x30}
      - {series: 'featherlock_blocked_seconds_bucket{job="j", class="Hot", le="1.0"}', values: 0+90x30}
      - {series: 'featherlock_blocked_seconds_bucket{job="j", class="Hot", le="2.5"}', values: 0+100x30}
      - {series: 'featherlock_blocked_seconds_bucket{job="j", class="Hot", le="+Inf"}', values: 0+100x30}
      - {series: 'featherlock_blocked_seconds_bucket{job="j", class="Calm", le="1.0"}', values: 0+100x30}
      - {series: 'featherlock_blocked_seconds_bucket{job="j", class="Calm", le="+Inf"}', values: 0+100x30}
      - {series: 'featherlock_revocations_total{job="j", instance="a", class="Hot"}', values: 0+90000x30}
      - {series: 'featherlock_revocations_total{job="j", instance="a", class="Calm"}', values: 0+600x30}
      - {series: 'featherlock_classes_total{job="j", instance="a", outcome="failed"}', values: 2+0x30}
      - {series: 'featherlock_classes_total{job="j", instance="b", outcome="failed"}', values: 0+0x30}
      - {series: 'featherlock_blocked_longest_seconds{job="j", instance="a", class="Hot"}', values: 0x23 30+60x6}
      - {series: 'featherlock_blocked_longest_seconds{job="j", instance="a", class="Calm"}', values: 1+0x30}
      - {series: 'featherlock_deadlocked_threads{job="j", instance="a", class="Hot"}', values: 0x23 2+0x6}
      - {series: 'featherlock_deadlocked_threads{job="j", instance="a", class="Calm"}', values: 0+0x30}
    alert_rule_test:
      - eval_time: 25m
        alertname: LockStall
        exp_alerts:
          - exp_labels: {job: j, instance: a, class: Hot, severity: critical}
            exp_annotations:
              summary: A thread on a has waited 1m 30s for Hot. The live report names the holder.
      - eval_time: 25m
        alertname: Deadlock
        exp_alerts:
          - exp_labels: {job: j, instance: a, class: Hot, severity: critical}
            exp_annotations:
              summary: Threads on a are deadlocked on Hot.
      - eval_time: 25m
        alertname: ThreadsBlockedOnLock
        exp_alerts:
          - exp_labels: {job: j, class: Hot, severity: warning}
            exp_annotations:
              summary: On average 2 threads of each JVM are blocked on Hot.
      - eval_time: 25m
        alertname: LongLockWaits
        exp_alerts:
          - exp_labels: {job: j, class: Hot, severity: warning}
            exp_annotations:
              summary: One in a hundred contended acquisitions of Hot takes over a second.
      - eval_time: 25m
        alertname: FrequentRevocations
        exp_alerts:
          - exp_labels: {job: j, instance: a, class: Hot, severity: info}
            exp_annotations:
              summary: Reserved locks of Hot keep changing threads on a.
      - eval_time: 25m
        alertname: ClassesNotRewritten
        exp_alerts:
          - exp_labels: {job: j, instance: a, outcome: failed, severity: info}
            exp_annotations:
              summary: Featherlock could not rewrite 2 classes on a. Its log names them.
