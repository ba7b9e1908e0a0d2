/**
 * Locks for hierarchical data: one call covers a subtree, while finer locks below run in parallel.
 * Start at {@link dev.featherlock.multilevel.MultiLevelLock}. The package needs no agent.
 *
 * <p>This package is public API. Packages named {@code internal} may change in any release.
 */
@NullMarked
package dev.featherlock.multilevel;

import org.jspecify.annotations.NullMarked;
