#!/usr/bin/env node
import { Command } from 'commander';
import { VERSION } from '../config/package-info.ts';
import { OperatorError } from '../contract/errors.ts';
import { addOperatorCommands } from './operator/commands.ts';

const program = new Command('gnexus-creds').version(VERSION);
addOperatorCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof OperatorError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
