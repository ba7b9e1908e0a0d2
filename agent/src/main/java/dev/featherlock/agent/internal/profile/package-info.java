/**
 * Finds who waits for whom, at every kind of lock. Nothing here is loaded unless it is measured.
 */
@NullMarked
package dev.featherlock.agent.internal.profile;

import org.jspecify.annotations.NullMarked;
