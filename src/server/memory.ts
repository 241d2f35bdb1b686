// A busy server is faster with a large young generation, and an idle one should be small. V8 alone gives memory back
// at a time of its own choosing.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import type { Logger } from '../core/log.ts';

/** Shrinking also drops optimised code, so a short pause must not count as idle. */
const CHECK_EVERY_MS = 15_000;
/** The share of its time that an idle server may spend working. */
const IDLE_UTILISATION = 0.02;
const WORTH_RELEASING_BYTES = 8 * 1024 * 1024;

/** Loading code is no reason to grow. Call this first, and `releaseMemoryWhenIdle` once the server runs. */
export function startSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}

/** A session inside the process opens no port. Its collection also shrinks the heap. */
async function shrinkHeap(): Promise<void> {
  if (!process.features.inspector) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  // Not from inside the inspector's own callback.
  await nextTurn();
  session.disconnect();
}

export function releaseMemoryWhenIdle(log: Logger): void {
  setFlagsFromString('--semi-space-growth-factor=2');
  // Left alone, V8 lets garbage reach three times the live heap, which a long export would show.
  setFlagsFromString('--heap-growing-percent=50');
  let settled = process.memoryUsage.rss();
  let since = performance.eventLoopUtilization();

  async function check(): Promise<void> {
    const isIdle = performance.eventLoopUtilization(since).utilization < IDLE_UTILISATION;
    const resident = process.memoryUsage.rss();
    settled = Math.min(settled, resident);
    if (isIdle && resident - settled > WORTH_RELEASING_BYTES) {
      await shrinkHeap();
      settled = process.memoryUsage.rss();
    }
    since = performance.eventLoopUtilization();
  }
  const warn = (err: unknown): void => log.warn({ err }, 'idle memory could not be released');
  setInterval(() => void check().catch(warn), CHECK_EVERY_MS).unref();
}
