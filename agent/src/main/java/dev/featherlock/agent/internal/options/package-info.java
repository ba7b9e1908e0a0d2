/** The user's options, and the log. */
@NullMarked
package dev.featherlock.agent.internal.options;

import org.jspecify.annotations.NullMarked;
