// npm run bench -- [--scale 0.1] [--seconds 3] [scenario…]
import { availableParallelism, cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { footprint } from './footprint.ts';
import { gateway } from './gateway.ts';
import { growth } from './growth.ts';
import { passwordReport } from './password-report.ts';
import { popup } from './popup.ts';
import { reveals } from './reveals.ts';
import { logins, searches } from './searches.ts';
import { stopEveryStore } from './store.ts';
import { printHeading, summarise, type Settings } from './table.ts';

const SCENARIOS: Record<string, (settings: Settings) => Promise<void>> = {
  reveal: reveals,
  search: searches,
  logins,
  popup,
  growth,
  passwords: passwordReport,
  footprint,
  gateway,
};

const { values, positionals } = parseArgs({
  options: { scale: { type: 'string', default: '1' }, seconds: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const settings = { scale: Number(values.scale), seconds: Number(values.seconds) };
const { scale, seconds } = settings;
if (
  positionals.some((name) => !(name in SCENARIOS)) ||
  !(scale >= 0.1 && scale <= 2 && seconds > 0 && seconds <= 60)
) {
  const names = Object.keys(SCENARIOS).join('|');
  console.error(`Usage: npm run bench -- [--scale 0.1 to 2] [--seconds up to 60] [${names}]…`);
  process.exit(2);
}

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}, ` +
    `load average ${loadavg()[0]?.toFixed(2)} at the start, scale ${scale}\n`,
);
printHeading();
for (const [name, scenario] of Object.entries(SCENARIOS)) {
  if (positionals.length === 0 || positionals.includes(name))
    await scenario(settings).finally(stopEveryStore);
}
process.exit(summarise() ? 0 : 1);
