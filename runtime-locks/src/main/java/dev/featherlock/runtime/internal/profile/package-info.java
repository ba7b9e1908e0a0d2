/**
 * Records acquisitions and waits. It is loaded only while measuring, and knows no algorithm.
 *
 * <p>Each source of waits has an adapter, which tells the one {@link WaitRecorder}. That adds to
 * the counters in the {@link CounterRegistry}, of which {@link Snapshots} makes the copies that
 * every output reads. {@link Profile} connects them.
 */
@NullMarked
package dev.featherlock.runtime.internal.profile;

import org.jspecify.annotations.NullMarked;
