/** Markdown tables, SVG charts, and the marked places in a document that receive them. */
@NullMarked
package dev.featherlock.benchmarks.report;

import org.jspecify.annotations.NullMarked;
