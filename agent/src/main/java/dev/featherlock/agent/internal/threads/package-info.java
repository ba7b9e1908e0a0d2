/** The agent's own threads. */
@NullMarked
package dev.featherlock.agent.internal.threads;

import org.jspecify.annotations.NullMarked;
