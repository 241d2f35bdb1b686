import type { Binding, Injection } from '../../contract/bindings.ts';
import { isExpired } from '../../contract/expiry.ts';
import type { Secret } from '../../contract/secrets.ts';
import { table } from './table.ts';

export const placeOf = ({ origin, path_prefix }: Binding): string => origin + (path_prefix ?? '');

function sentAs({ type, name, prefix }: Injection): string {
  return {
    bearer: 'as a bearer token',
    header: `in the header ${name}`,
    query: `in the parameter ${name}`,
    basic: 'by Basic authentication',
    path: `in the path after ${prefix}`,
    aws_sigv4: 'as an AWS signature',
    oauth2: 'for an OAuth access token',
  }[type];
}

function limitsOf({ methods, branches }: Binding): string {
  const writes = branches && (branches.length > 0 ? `pushes only to ${branches.join(', ')}` : 'read-only');
  return [methods?.join(', '), writes].filter(Boolean).join('; ') || 'any request';
}

export function bindingLines(bindings: Binding[]): string[] {
  const rows = bindings.map((binding) => [
    placeOf(binding),
    [binding, ...(binding.also ?? [])].map(({ field, inject }) => `${field} ${sentAs(inject)}`).join(', '),
    limitsOf(binding),
    binding.env ? `$${binding.env}` : '',
  ]);
  return table(rows, '  ');
}

const USE = {
  allow: 'can use it through its bindings',
  ask_writes: 'can use it through its bindings (asking before a request that writes)',
  ask: 'can use it through its bindings (asking each time)',
};
const SIGN = {
  allow: 'can sign with its SSH key',
  ask_writes: 'can sign with its SSH key (asking before a login)',
  ask: 'can sign with its SSH key (asking each time)',
};
const REVEAL = { allow: 'can reveal it', ask: 'must ask to reveal it', never: 'cannot reveal it' };
const WRITE = { allow: 'can change it', ask: 'must ask to change it', never: 'cannot change it' };

export function whatAgentsCanDo(secret: Secret): string {
  if (secret.archived) return 'Agents cannot find or use it while it is archived.';
  if (!secret.allow_mcp) return 'Agents cannot find or use it.';
  if (secret.has_passphrase)
    return 'Agents can find it but not use or reveal it, because it has a passphrase.';
  if (isExpired(secret)) return 'Agents can find it but not use or reveal it, because it has expired.';
  const uses = [
    secret.bindings.length > 0 && USE[secret.agent_use],
    secret.ssh_key && SIGN[secret.agent_use],
  ];
  const use = uses.filter(Boolean).join(', ') || 'have no binding to use it through';
  return `Agents ${use}, ${REVEAL[secret.agent_reveal]}, and ${WRITE[secret.agent_write]}.`;
}
