import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { listCompanyAudit } from '../../company/company-audit.ts';
import {
  createCompanySecret,
  deleteCompanySecret,
  describeCompanySecret,
  listCompanySecrets,
  openCompanySecret,
  updateCompanySecret,
} from '../../company/company-secrets.ts';
import {
  companyAuditEntry,
  companyAuditQuery,
  companyError,
  companyListQuery,
  companyPageOf,
  companyReadQuery,
  companySecret,
  createCompanySecretInput,
  openedCompanySecret,
  updateCompanySecretInput,
} from '../../contract/company.ts';
import { invalid } from '../../contract/errors.ts';
import { timestamp } from '../../contract/primitives.ts';
import type { Core } from '../../core/core.ts';
import type { App } from '../route-kit.ts';
import { refuseCrossOrigin } from '../same-origin.ts';

const tags = ['Company secrets'];
const failures = { '4xx': companyError, '5xx': companyError };
const bySlug = z.object({ slug: z.string() });

const passphraseHeaders = z.looseObject({
  masterpwd: z.string().optional().describe('The passphrase of a protected secret'),
  'masterpwd-encoded': z
    .string()
    .optional()
    .describe('The same, percent-encoded: keeps outer spaces, in any script'),
});

function passphraseIn({
  masterpwd,
  'masterpwd-encoded': encoded,
}: z.output<typeof passphraseHeaders>): string | undefined {
  try {
    if (encoded !== undefined) return decodeURIComponent(encoded);
  } catch {
    throw invalid('masterpwd-encoded', 'must be percent-encoded UTF-8');
  }
  if (!masterpwd) return undefined;
  // Node reads a header as Latin-1. curl sends UTF-8, and browsers do send Latin-1.
  const bytes = Buffer.from(masterpwd, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : masterpwd;
}

export function companyRoutes(app: App, core: Core): void {
  app.post(
    '/secrets',
    {
      schema: {
        operationId: 'create_company_secret',
        tags,
        summary: 'Create a company secret',
        description: 'Scope `write`. The slug is unique within the company and never changes.',
        body: createCompanySecretInput,
        headers: passphraseHeaders,
        response: { 201: companySecret, ...failures },
      },
    },
    async ({ caller, body, headers }, reply) =>
      reply.status(201).send(await createCompanySecret(core, caller, body, passphraseIn(headers))),
  );

  app.get(
    '/secrets',
    {
      schema: {
        operationId: 'list_company_secrets',
        tags,
        summary: 'List company secrets',
        description: 'Scope `read`. In order of slug, without values.',
        querystring: companyListQuery,
        response: { 200: companyPageOf(companySecret), ...failures },
      },
    },
    ({ caller, query }) => listCompanySecrets(core, caller, query),
  );

  app.get(
    '/secrets/:slug',
    {
      exposeHeadRoute: false,
      // A reveal on GET: a link from another site must not set it off.
      onRequest: async (request) =>
        request.caller.token ? undefined : refuseCrossOrigin(core.config, request),
      schema: {
        operationId: 'open_company_secret',
        tags,
        summary: 'Read a company secret with its value',
        description: 'Scope `reveal`. Audited and rate-limited. An expired secret answers 410.',
        params: bySlug,
        querystring: companyReadQuery,
        headers: passphraseHeaders,
        response: { 200: openedCompanySecret, ...failures },
      },
    },
    ({ caller, params, query, headers }) =>
      openCompanySecret(core, caller, params.slug, query.intent, passphraseIn(headers)),
  );

  app.get(
    '/secrets/:slug/metadata',
    {
      schema: {
        operationId: 'describe_company_secret',
        tags,
        summary: 'Read a company secret without its value',
        description: 'Scope `read`. Opens nothing, so it works on protected and expired secrets.',
        params: bySlug,
        response: { 200: companySecret, ...failures },
      },
    },
    ({ caller, params }) => describeCompanySecret(core, caller, params.slug),
  );

  app.put(
    '/secrets/:slug',
    {
      schema: {
        operationId: 'update_company_secret',
        tags,
        summary: 'Change a company secret',
        description:
          'Scope `write`. Any member may. Changing a protected value or its passphrase needs the current one.',
        params: bySlug,
        body: updateCompanySecretInput,
        headers: passphraseHeaders,
        response: { 200: companySecret, ...failures },
      },
    },
    ({ caller, params, body, headers }) =>
      updateCompanySecret(core, caller, params.slug, body, passphraseIn(headers)),
  );

  app.delete(
    '/secrets/:slug',
    {
      schema: {
        operationId: 'delete_company_secret',
        tags,
        summary: 'Delete a company secret',
        description: 'Scope `write`. Any member may. Its audit events stay.',
        params: bySlug,
        response: { 200: z.object({ message: z.string(), deletedAt: timestamp }), ...failures },
      },
    },
    async ({ caller, params }) => {
      await deleteCompanySecret(core, caller, params.slug);
      return { message: 'Secret deleted successfully', deletedAt: new Date().toISOString() };
    },
  );

  app.get(
    '/secrets/:slug/audit-log',
    {
      schema: {
        operationId: 'list_company_audit',
        tags,
        summary: 'List who accessed a company secret',
        description: 'Scope `admin`. Newest first.',
        params: bySlug,
        querystring: companyAuditQuery,
        response: { 200: companyPageOf(companyAuditEntry), ...failures },
      },
    },
    ({ caller, params, query }) => listCompanyAudit(core, caller, params.slug, query),
  );

  app.get(
    '/company/audit-log',
    {
      schema: {
        operationId: 'list_whole_company_audit',
        tags,
        summary: 'List who accessed any company secret',
        description: 'Scope `admin`. Newest first, and includes secrets that have been deleted.',
        querystring: companyAuditQuery,
        response: { 200: companyPageOf(companyAuditEntry), ...failures },
      },
    },
    ({ caller, query }) => listCompanyAudit(core, caller, undefined, query),
  );
}
