# Scrapes two JVMs that run with -Dfeatherlock.metrics.port=9404 and 9405.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: featherlock
    static_configs:
      - targets:
          - 127.0.0.1:9404
          - 127.0.0.1:9405
