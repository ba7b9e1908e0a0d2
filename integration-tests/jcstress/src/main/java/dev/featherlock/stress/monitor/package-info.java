/** Tests of {@code synchronized}, {@code wait} and {@code notify} that need the agent. */
@NullMarked
package dev.featherlock.stress.monitor;

import org.jspecify.annotations.NullMarked;
