#!/usr/bin/env node
import { get } from './commands/get.ts';
import { systemCode } from './failure.ts';
import { reportFailure } from './terminal/output.ts';

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error) => {
  if (systemCode(error) !== 'EPIPE') reportFailure(error, {});
});

const args = process.argv.slice(2);
const [command, target, field, ...rest] = args;

// Scripts call `get` again and again, so without options it skips loading the option parser.
if (command === 'get' && target && rest.length === 0 && !args.some((argument) => argument.startsWith('-'))) {
  await get(target, field, {}).catch((error: unknown) => reportFailure(error, {}));
} else {
  await (await import('./program.ts')).runProgram(args);
}
