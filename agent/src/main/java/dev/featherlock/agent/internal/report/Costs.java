package dev.featherlock.agent.internal.report;

/**
 * What an uncontended acquisition and its release cost, in nanoseconds.
 *
 * @param jvm on the JVM's monitor, with no agent
 * @param check what the agent adds to one that it leaves to that monitor, or that is nested
 * @param counting what measuring adds on the agent's lock
 * @param profiling what measuring adds on the JVM's monitor
 * @param steady whether the timings agreed with each other
 */
record Costs(
    double jvm,
    double atomic,
    double reserved,
    double check,
    double counting,
    double profiling,
    boolean steady) {}
