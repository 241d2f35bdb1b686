import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const CLI_STARTUP_TARGET = 2.5;

export interface CliStartupOptions {
  url: string;
  /** Needs `read` and `reveal`, and room under the rate limit for `runs` + 2 reveals. */
  token: string;
  /** `creds://<title>/<field>` takes two requests; with an id it takes one. */
  reference: string;
  runs?: number;
}

/** Medians of wall time, from spawning to exit. */
export interface CliStartup {
  nodeMs: number;
  getMs: number;
  ratio: number;
  runs: number;
}

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const WARM_UP_RUNS = 2;

async function timeNode(args: string[], env: NodeJS.ProcessEnv): Promise<number> {
  const start = performance.now();
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.resume();
  const [code] = (await once(child, 'close')) as [number | null];
  if (code !== 0) throw new Error(`node ${args.join(' ')} exited with ${code}`);
  return performance.now() - start;
}

const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1] ?? NaN;

/** Runs the built `creds get` and `node -e 0` in turns, so that both meet the same load. */
export async function measureCliStartup({
  url,
  token,
  reference,
  runs = 31,
}: CliStartupOptions): Promise<CliStartup> {
  // Nothing else is passed on: NODE_OPTIONS or NODE_EXTRA_CA_CERTS would slow both, and flatter the ratio.
  const env = { GNEXUS_CREDS_URL: url, GNEXUS_CREDS_TOKEN: token, SystemRoot: process.env.SystemRoot };
  const nodeTimes: number[] = [];
  const getTimes: number[] = [];
  for (let run = 0; run < WARM_UP_RUNS + runs; run++) {
    nodeTimes.push(await timeNode(['-e', '0'], env));
    getTimes.push(await timeNode([CLI, 'get', reference], env));
  }
  const [nodeMs, getMs] = [median(nodeTimes.slice(WARM_UP_RUNS)), median(getTimes.slice(WARM_UP_RUNS))];
  return { nodeMs, getMs, ratio: getMs / nodeMs, runs };
}
