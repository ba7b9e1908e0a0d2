package dev.featherlock.benchmarks.report;

/** A picture of some measurements. */
public interface Chart {
  /** What the chart shows, with its unit. */
  String title();

  /** A self-contained SVG image that follows the reader's light or dark colour scheme. */
  String toSvg();
}
