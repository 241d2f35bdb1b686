import { setTimeout as sleep } from 'node:timers/promises';

export interface Run {
  quick: boolean;
  seed: number;
  /** Runs when the part ends, however it ends, last added first. */
  defer(cleanUp: () => unknown): void;
}

export type Part = (run: Run) => Promise<void>;

const PART_TIMEOUT_MINUTES = 15;
const totals = { passed: 0, failed: 0, skipped: 0 };

function fail(name: string, error: unknown): void {
  totals.failed += 1;
  const cause = error instanceof Error ? error.message : String(error);
  console.log(`  FAIL  ${name}\n${cause.slice(0, 6000).replace(/^/gm, '          ')}`);
}

/** Passes unless `work` throws. A text that it returns is printed as what was seen. */
export async function check(name: string, work: () => Promise<unknown>): Promise<void> {
  try {
    const seen = await work();
    totals.passed += 1;
    console.log(`  ok    ${name}${typeof seen === 'string' ? ` (${seen})` : ''}`);
  } catch (error) {
    fail(name, error);
  }
}

/** CI installs every outside tool, so there a missing one is a failure. */
export function skipForLackOf(packages: string, name: string): void {
  const advice = `Install it first. On Debian or Ubuntu: apt-get install ${packages}`;
  if (process.env.CI === 'true') return fail(name, `A tool is missing. ${advice}`);
  totals.skipped += 1;
  console.log(`\n  SKIPPED, NOT CHECKED: ${name}\n  A tool is missing. ${advice}\n`);
}

export async function runPart(name: string, part: Part, options: Omit<Run, 'defer'>): Promise<void> {
  console.log(name);
  const started = performance.now();
  const cleanUps: (() => unknown)[] = [];
  const cleanUp = async (): Promise<void> => {
    for (const step of cleanUps.splice(0).reverse())
      await (async () => step())().catch((error: unknown) => fail('cleaning up', error));
  };
  const overdue = sleep(PART_TIMEOUT_MINUTES * 60_000, undefined, { ref: false }).then(() => {
    throw new Error(`It was still running after ${PART_TIMEOUT_MINUTES} minutes.`);
  });
  await Promise.race([part({ ...options, defer: (step) => cleanUps.push(step) }), overdue]).catch(
    (error: unknown) => fail(`${name} runs to its end`, error),
  );
  await cleanUp();
  console.log(`        ${((performance.now() - started) / 1000).toFixed(1)} s`);
}

/** Prints the closing line, and returns whether nothing failed. */
export function summarise(): boolean {
  const { passed, failed, skipped } = totals;
  console.log(`\n${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
  return failed === 0;
}
