/* ROUNDS has a digit for each of two or three threads: how often it acquires the lock. */

#if ROUNDS > 99
#define THREADS 3
#else
#define THREADS 2
#endif
#define me (_pid + 1)
#define MY_ROUNDS ((me == THREADS -> ROUNDS : (me + 1 == THREADS -> ROUNDS / 10 : ROUNDS / 100)) % 10)
