/**
 * Locks for hierarchical data: one call covers a subtree, while finer locks below run in parallel.
 * Start at {@link dev.featherlock.multilevel.MultiLevelLock}. The package needs no agent.
 */
@NullMarked
package dev.featherlock.multilevel;

import org.jspecify.annotations.NullMarked;
