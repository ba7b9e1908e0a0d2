/** The report: what the counters say, as a page, as JSON and as text. */
@NullMarked
package dev.featherlock.agent.internal.report;

import org.jspecify.annotations.NullMarked;
