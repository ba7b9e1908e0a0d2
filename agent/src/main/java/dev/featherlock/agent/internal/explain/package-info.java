/** What the agent would do with an application, from its class files alone. */
@NullMarked
package dev.featherlock.agent.internal.explain;

import org.jspecify.annotations.NullMarked;
