import { listEvents, listSecretEvents } from '../../audit/list-events.ts';
import { verifyOwnChain } from '../../audit/verify.ts';
import { auditEvent, auditQuery, chainReport } from '../../contract/audit.ts';
import { pageOf } from '../../contract/primitives.ts';
import type { Core } from '../../core/core.ts';
import { byId, failures, type App } from '../route-kit.ts';

const tags = ['Audit'];

export function auditRoutes(app: App, core: Core): void {
  app.get(
    '/audit-events',
    {
      schema: {
        operationId: 'list_audit_events',
        tags,
        summary: 'List your audit events',
        description: 'Scope `admin`. Newest first, kept for a year.',
        querystring: auditQuery,
        response: { 200: pageOf(auditEvent), ...failures },
      },
    },
    ({ caller, query }) => listEvents(core, caller, query),
  );

  app.get(
    '/audit-events/verification',
    {
      schema: {
        operationId: 'verify_audit_chain',
        tags,
        summary: 'Verify your audit chain',
        description: 'Scope `admin`. Reports events that were edited, removed or reordered in the database.',
        response: { 200: chainReport, ...failures },
      },
    },
    ({ caller }) => verifyOwnChain(core, caller),
  );

  app.get(
    '/secrets/:id/audit-events',
    {
      schema: {
        operationId: 'list_secret_audit_events',
        tags,
        summary: 'List the audit events of a secret',
        description: 'Scope `admin`. Works after the secret is deleted.',
        params: byId,
        querystring: auditQuery,
        response: { 200: pageOf(auditEvent), ...failures },
      },
    },
    ({ caller, params, query }) => listSecretEvents(core, caller, params.id, query),
  );
}
