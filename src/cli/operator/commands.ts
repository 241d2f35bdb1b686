// Commands for whoever runs the server. They use its environment and its database, not the API.
import type { Command } from 'commander';
import type { LinkOptions } from '../../identity/login-links.ts';

export function addOperatorCommands(program: Command): void {
  program.commandsGroup('Running the server:');

  program
    .command('serve')
    .description('migrate the database and serve the web app, REST and MCP')
    .action(async () => (await import('./serve.ts')).serve());

  program
    .command('login-link')
    .description('print a one-time sign-in link')
    .option('--email <address>', 'for this user, who is created if new (default: the owner)')
    .option('--admin', 'give the user the admin role')
    .option('--company <name>', 'make the user a member of this company; "" takes them out of theirs')
    .action(async (options: LinkOptions) => (await import('./login-link.ts')).loginLink(options));

  program
    .command('migrate')
    .description('bring the database up to date, and exit')
    .action(async () => (await import('./migrate.ts')).migrate());

  const audit = program.command('audit').description('check or prune the audit log');
  audit
    .command('verify')
    .description('report events that were edited, removed or reordered; exits with 1 if any were')
    .action(async () => (await import('./audit.ts')).verifyAudit());
  audit
    .command('prune')
    .description('remove events older than a year, as the server does every hour')
    .action(async () => (await import('./audit.ts')).pruneAudit());
}
